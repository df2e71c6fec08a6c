/* rows.h: loads the fleet and its alarms from the tables, and saves them. load.c and save_fleet.c
 * are the only files outside fleet/ that see the fleet's private structs. */
#ifndef ROWS_H
#define ROWS_H
#include "alarm/alarms.h"
#include "store/lots.h"

/* Fills an empty fleet and alarm list. Returns 0, or -1 if the rows cannot be read or do not fit
 * together. */
int rows_load(struct database *db, struct alarms *alarms, struct diag *err);

/* Moves the fleet's journal into a batch. `overdue` is as for journal_collect. Returns true if
 * another batch is due at once. */
bool rows_save_fleet(struct fleet *fleet, struct lots *lots, int64_t now, int64_t overdue,
                     struct batch *batch);

/* Adds the changed alarms, shelves and outboxes to the batch that holds their audit events. */
void rows_save_alarms(struct alarms *alarms, struct batch *batch);

#endif
