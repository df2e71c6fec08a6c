/* source.h: answers the fleet's questions about stored history. */
#ifndef HISTORY_SOURCE_H
#define HISTORY_SOURCE_H
#include "fleet/fleet.h"
#include "store/database.h"

/* The connection must belong to the loop's thread, and last while the fleet uses the source. */
struct history_source history_source_on(struct database *db);

#endif
