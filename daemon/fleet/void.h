/* void.h: removes what should never have existed.
 *
 * A void object stays in memory and keeps its row, because handles and keys must stay valid. No
 * look-up finds a void object, and no list or figure includes one. */
#ifndef VOID_H
#define VOID_H
#include "fleet/private.h"

/* The unit's other lasers may move. */
void void_laser(struct fleet *fleet, struct unit *unit, struct laser *laser);

/* If the unit is in a position, the caller must put another unit there, or make the device void. */
void void_unit(struct fleet *fleet, struct unit *unit);

/* The device must have no agent and no unit. Its alarms clear, and its id becomes free. */
void void_device(struct fleet *fleet, struct device *device, const char *actor, int64_t now);

/* Marks a replacement as void. Call void_sweep_replacements after the last one. */
void void_replacement(struct fleet *fleet, struct replacement *replacement, const char *actor,
                      int64_t now);
void void_sweep_replacements(struct fleet *fleet);

/* Takes a unit out of its position or its last position, without recording a move. */
void void_whereabouts(struct fleet *fleet, struct unit *unit);

#endif
