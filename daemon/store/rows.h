/* rows.h: loads the fleet and its alarms from the tables (load.c), and saves them (save.c). */
#ifndef ROWS_H
#define ROWS_H
#include "alarm/alarms.h"
#include "store/lots.h"

/* Fills an empty fleet and alarm list. Returns 0, or -1 if the rows cannot be read or do not fit
 * together. */
int rows_load(struct database *db, struct alarms *alarms, struct diag *err);

/* Moves what has changed into a batch, and empties the journal. Units that have only new readings
 * are deferred: a few of them are taken each time, and more if they have waited since before
 * `overdue`. Returns true if another batch is due at once. */
bool rows_save(struct alarms *alarms, struct lots *lots, int64_t now, int64_t overdue,
               struct batch *batch);

/* The time of the oldest reading that rows_save has deferred, or FOREVER if there is none. */
int64_t rows_unsaved_since(const struct fleet *fleet);

#endif
