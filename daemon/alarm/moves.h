/* moves.h: lets alarms and shelves follow a device or an agent to a new id.
 *
 * An alarm keeps its own id, its times and its acknowledgement. A receiver knows an alarm by its
 * resource, so each destination that was told of the alarm gets a clear under the old resource, and
 * then a raise under the new one. */
#ifndef MOVES_H
#define MOVES_H
#include "alarm/alarms.h"

/* Takes all changes of id from the fleet's journal. Call this before any alarm is reviewed, shelved
 * or saved. */
void moves_follow(struct alarms *alarms, int64_t now);

#endif
