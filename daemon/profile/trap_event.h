/* trap_event.h: what a trap says about an agent's devices, by the agent's profiles. */
#ifndef TRAP_EVENT_H
#define TRAP_EVENT_H
#include "profile/discovery.h"

struct trap {
    struct oid oid;
    LIST(const struct binding) bindings;
};

struct trap_event {
    const struct trap_layout *layout; /* NULL if no profile lists the trap */
    struct device *device;            /* NULL if the trap does not show which one it means */
    struct observation observation;   /* of the state and the end of life, where it gives them */
};

/* True if one of the profiles lists the trap as being about the end of life. */
bool trap_event_is_about_life(struct profile_list profiles, struct oid trap);

/* The observation points to the notice's `device`. */
void trap_event_read(const struct discovery *discovery, const struct trap *trap,
                     struct trap_event *out);

#endif
