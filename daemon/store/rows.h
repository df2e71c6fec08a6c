/* rows.h: loads the fleet and its alarms from the tables, and saves them. load.c and the save_
 * files are the only files outside fleet/ that see the fleet's private structs. */
#ifndef ROWS_H
#define ROWS_H
#include "alarm/alarms.h"
#include "fleet/journal.h"
#include "store/lots.h"

/* Fills an empty fleet and alarm list. Returns 0, or -1 if the rows cannot be read or do not fit
 * together. */
int rows_load(struct database *db, struct alarms *alarms, struct diag *err);

/* Moves the fleet's journal into a batch. `overdue` is as for journal_collect. Returns true if
 * another batch is due at once. */
bool rows_save_fleet(struct fleet *fleet, struct lots *lots, int64_t now, int64_t overdue,
                     struct batch *batch);

/* These are parts of rows_save_fleet. The first comes before the journal's history is saved, and
 * the other two come after that. */
void rows_remove_placements(const struct journal *journal, struct batch *batch);
void rows_save_undo(const struct journal *journal, int64_t now, struct batch *batch);
void rows_save_import(const struct journal *journal, struct lots *lots, int64_t now,
                      struct batch *batch);

/* Adds the changed alarms, shelves and outboxes to the batch that holds their audit events. */
void rows_save_alarms(struct alarms *alarms, struct batch *batch);

#endif
