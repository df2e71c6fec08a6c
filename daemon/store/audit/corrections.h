/* corrections.h: the corrections of the clock, as the audit trail records them.
 *
 * A correction changes the times in rows, but an event keeps the time that it was written with. So
 * a query that holds a row against an event must use one of these SQL functions:
 *
 *   corrected(EVENT, TIME)      The time after all corrections that came later than that event id.
 *   corrected_day(EVENT, DAY)   The same for a day since 1970. */
#ifndef CORRECTIONS_H
#define CORRECTIONS_H
#include "model/clock_correction.h"
#include "store/batch.h"

/* No clock gives a later time. The bound keeps an edited file from causing an overflow. */
#define MAX_CLOCK_TIME (20000 * YEAR)

/* Adds a step that records a correction of a history which ends at `latest`. The actor is NULL if
 * nobody was asked. */
void corrections_record(struct batch *batch, const struct clock_correction *correction,
                        int64_t latest, const char *actor);

/* Fills in the record's setbacks from the corrections on record. Returns false on an error. */
bool corrections_read_setbacks(struct database *db, struct clock_record *record);

/* Gives the connection the two functions, for the corrections that are on record now. Returns false
 * on an error. */
bool corrections_define_functions(struct database *db);

#endif
