/* presence.h: which devices an agent lists, and whether a unit is working in each of them.
 *
 * A device is listed while its row is in the agent's tables, and present while a unit works there.
 * An OLT lists an ONU that is provisioned but unplugged, so that device is not present. A device
 * that has not been listed for the config's `retire_after` is retired. */
#ifndef PRESENCE_H
#define PRESENCE_H
#include "fleet/private.h"

struct presence_changes {
    VEC(struct unit *) departed;    /* Units that were present, and may now be elsewhere. */
    VEC(struct unit *) unconfirmed; /* Units whose position has stopped showing a serial. */
    bool needs_serials;             /* A unit has appeared, and its serial was not read. */
};

/* Finds or adds the device of each observation, except for empty cages. Returns how many
 * observations have a device. */
size_t presence_find_devices(struct fleet *fleet, struct agent *agent,
                             const struct observation *observations, size_t count);

/* Brings the presence of the agent's devices up to date, after presence_find_devices. Each
 * observation must have a device. The caller frees the lists. */
struct presence_changes presence_update(struct fleet *fleet, struct agent *agent,
                                        const struct observation *observations, size_t count,
                                        bool complete);

/* Retires the device if it has been gone for long enough, or if another shard polls it now. */
void presence_retire_if_due(struct fleet *fleet, struct device *device, int64_t now);

/* Retires the device now. It returns if it is listed again. */
void presence_retire(struct fleet *fleet, struct device *device, int64_t now);

#endif
