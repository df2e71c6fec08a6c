/* notice.h: what a trap says about an agent's devices, by the agent's profiles. */
#ifndef NOTICE_H
#define NOTICE_H
#include "profile/survey.h"

struct trap {
    struct oid oid;
    LIST(const struct binding) bindings;
};

struct notice {
    const struct trap_layout *layout; /* NULL if no profile lists the trap */
    struct device *device;            /* NULL if the trap does not show which one it means */
    struct observation observation;   /* of the state and the end of life, where it gives them */
};

/* True if one of the profiles lists the trap as being about the end of life. */
bool notice_is_about_life(struct profile_list profiles, struct oid trap);

/* The observation points to the notice's `device`. */
void notice_read(const struct survey *survey, const struct trap *trap, struct notice *out);

#endif
