/* urgent.h: the devices of one agent that must be read between its scheduled polls.
 *
 * A device is urgent after a trap or a replacement, and when a laser near its limit is due to be
 * read again. All times are monotonic. */
#ifndef URGENT_H
#define URGENT_H
#include "fleet/fleet.h"

/* A device whose currents are due again before the agent's next reading of all currents. */
struct reread {
    struct device *device;
    int64_t due;
};

/* A zeroed struct is empty. */
struct urgent {
    VEC(struct device *) devices;
    bool all;    /* The states of all devices are urgent. */
    int64_t due; /* When to start reading, if anything is urgent. */
    VEC(struct reread) rereads;
};

bool urgent_is_pending(const struct urgent *urgent);
bool urgent_has(const struct urgent *urgent, const struct device *device);

/* A NULL device stands for all devices. */
void urgent_add(struct urgent *urgent, struct device *device, int64_t now);

/* Takes the next device to read by itself. Returns NULL if one walk of all states is needed, or
 * costs less. */
struct device *urgent_take_one(struct urgent *urgent);

/* Call this when a walk of all states starts. The rereads stay. */
void urgent_clear(struct urgent *urgent);

/* Plans a reread. An earlier one of the same device must have been cancelled. */
void urgent_plan_reread(struct urgent *urgent, struct device *device, int64_t due);

/* A NULL device stands for all devices. */
void urgent_cancel_reread(struct urgent *urgent, const struct device *device);

/* Makes a few of the rereads that are due urgent. They never add up to a walk of the whole table.
 */
void urgent_promote_rereads(struct urgent *urgent, int64_t now);

void urgent_free(struct urgent *urgent);

#endif
