/* names.h: what the operator calls each position on the equipment.
 *
 * A name is unique within its agent, and is never the key of another device of that agent. So
 * "AGENT:NAME" always finds the device that has the name. */
#ifndef NAMES_H
#define NAMES_H
#include "fleet/private.h"

/* Returns true if the device's name is `reported`, or was made unique from it. */
bool names_match(const struct device *device, const char *reported);

/* Gives the devices the names that a complete poll has reported. Each observation's device must be
 * known. A unit without a serial moves with its name, because some agents number their interfaces
 * anew at a restart. */
void names_observe(struct fleet *fleet, struct agent *agent, const struct observation *observations,
                   size_t count, int64_t now);

#endif
