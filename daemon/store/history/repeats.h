/* repeats.h: remembers which stored rows an import has repeated unchanged.
 *
 * A repeated row is not stored again, so it stays in the lot of the import that first gave it. If
 * that import is undone, the row must pass to the import that repeated it. Repeated rows come in
 * long runs, so the table `import_repeats` holds only the first and the last key of each run. */
#ifndef REPEATS_H
#define REPEATS_H
#include "store/history/revise.h"

/* An SQL expression for the name under which a staged reading is stored. The rows of a laser that
 * has been renamed keep the laser's first name. */
#define STAGED_LASER_SQL                                                                           \
    "ifnull((SELECT l.name FROM lasers l"                                                          \
    "        WHERE l.unit = new_placements.unit AND renamed_to = laser), laser)"

/* These numbers are stored in the database. */
enum repeated { REPEATED_SPANS, REPEATED_READINGS };

/* Records the runs of the attached stage, whose rows have just been copied. `written` is how many
 * of them were new or different. Returns false on an error. */
bool repeats_record(struct database *db, enum repeated rows, int64_t import, int64_t written);

/* Passes each row of the import to the first later import that repeated the row. */
void repeats_hand_over(struct revision *revision, enum sealed kind, int64_t import);

#endif
