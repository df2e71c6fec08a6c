/* clock_rows.h: keeps the clock's record in the tables `clock` and `clock_jumps`. */
#ifndef CLOCK_ROWS_H
#define CLOCK_ROWS_H
#include "model/clock_record.h"
#include "store/batch.h"

struct clock_rows {
    struct clock_record record;
    bool jumps_dirty;
};

/* Fills in zeroed rows. If a wrong clock has dated the history, this first corrects the whole store
 * in one transaction, so call it before anything else is loaded. `accepted_by` is the operator who
 * vouches for the system clock, or NULL. A correction that cannot be written is logged and left.
 * Returns 0, or -1 if the record cannot be read. */
int clock_rows_open(struct clock_rows *rows, struct database *db, int64_t system,
                    const char *accepted_by, struct diag *err);

/* Adds the record to a batch whose history reaches to `now`. An empty batch stays empty, unless the
 * jumps have changed. */
void clock_rows_save(struct clock_rows *rows, int64_t now, struct batch *batch);

#endif
