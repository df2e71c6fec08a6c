/* rows.h: the fleet and its alarms, to and from the tables. */
#ifndef ROWS_H
#define ROWS_H
#include "alarm/alarms.h"
#include "store/retention.h"

/* Empties the journals into a batch. Units that have only new readings are taken a few at a time,
 * and faster if they have waited since before `overdue`. True if another batch is due at once. */
bool rows_save(struct alarms *alarms, struct keeping *keeping, int64_t now, int64_t overdue,
               struct batch *batch);

int rows_load(struct database *db, struct alarms *alarms, struct diag *err);

#endif
