/* poller.h: decides when each agent is asked what, and hands the answers to the fleet. */
#ifndef POLLER_H
#define POLLER_H
#include "fleet/fleet.h"

struct event_base;
struct poller;

struct poller_health {
    uint64_t polls, failed_polls, overruns, requests, timeouts;
    int64_t lag; /* the most that a poll started late in the last minute or two */
};

/* Called after the fleet has taken a poll, answered or not. */
typedef void poll_listener(void *context, struct agent *agent);

struct poller *poller_new(struct event_base *base, struct fleet *fleet, poll_listener *listener,
                          void *context);
void poller_free(struct poller *poller);

/* Follows the fleet's config. The one before it must last until this returns. An agent that is
 * reached and read as before keeps its schedule; any other is read in full at once. */
void poller_configure(struct poller *poller);

struct poller_health poller_health(const struct poller *poller);

#endif
