/* poller.h: decides when each agent is asked what, and hands the answers to the fleet. */
#ifndef POLLER_H
#define POLLER_H
#include "fleet/fleet.h"

struct event_base;
struct poller;

struct trap_counts {
    uint64_t used, unlisted;     /* from an agent, and in its profiles or not */
    uint64_t unmatched, refused; /* from no one agent; with the wrong credentials */
    uint64_t dropped;            /* unread, in a flood */
};

struct poller_health {
    struct trap_counts traps;
    uint64_t polls, failed_polls, overruns, requests, timeouts;
    int64_t lag; /* the most that a poll started late in the last minute or two */
};

struct poll_listener {
    /* Called after the fleet has taken a trap or a poll, answered or not. */
    void (*heard)(void *context, struct agent *agent);
    bool (*has_room)(void *context); /* for new devices */
    void *context;
};

struct poller *poller_new(struct event_base *base, struct fleet *fleet,
                          struct poll_listener listener, struct diag *err);
void poller_free(struct poller *poller);

/* Follows the fleet's config. The one before it must last until this returns. An agent that is
 * reached and read as before keeps its schedule; any other is read in full at once. */
void poller_configure(struct poller *poller);

/* Has the device read now, not at its next turn. */
void poller_poll_now(struct poller *poller, struct device *device);

struct poller_health poller_health(const struct poller *poller);

#endif
