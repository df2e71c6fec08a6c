/* rows.h: the fleet and its alarms, to and from the tables. */
#ifndef ROWS_H
#define ROWS_H
#include "alarm/alarms.h"
#include "store/writer.h"

/* Empties the journals into a batch. Units that have only new readings are taken a few at a time,
 * but all of those that have waited since before `overdue`. */
void rows_save(struct alarms *alarms, int64_t overdue, struct batch *batch);

int rows_load(struct database *db, struct alarms *alarms, struct diag *err);

/* A history_reader, whose context is a struct database. */
int rows_read_history(void *db, const struct unit *unit, int64_t from, int64_t to,
                      struct timeline *out);

#endif
