/* poller.h: decides when each agent is asked for what, and hands the answers to the fleet. The
 * poller also listens for the agents' traps. */
#ifndef POLLER_H
#define POLLER_H
#include "fleet/fleet.h"

struct event_base;
struct poller;
struct store;

struct trap_counts {
    uint64_t used;      /* From a known agent, and listed in one of its profiles. */
    uint64_t unlisted;  /* From a known agent, but not listed in its profiles. */
    uint64_t unmatched; /* From an address that belongs to no agent, or to several. */
    uint64_t refused;   /* Malformed, or with the wrong credentials. */
    uint64_t dropped;   /* Left unread during a flood. */
};

/* The counts are totals since the start. */
struct poller_health {
    struct trap_counts traps;
    uint64_t polls;
    uint64_t failed_polls;
    uint64_t overruns; /* Turns that were skipped because the previous poll was still running. */
    uint64_t requests;
    uint64_t timeouts;
    int64_t lag; /* The most that a poll has started late in the last minute or two. */
};

/* Starts to poll the agents in the fleet's config. The poller only asks the store whether it keeps
 * up with new devices. Returns NULL on an error. */
struct poller *poller_new(struct event_base *base, struct fleet *fleet, struct store *store,
                          struct diag *err);
void poller_free(struct poller *poller);

/* Follows the fleet's new config. The previous config must last until this returns.
 *
 * An agent with the same address, credentials and profiles is not disturbed: a walk that is under
 * way goes on. Any other agent is read in full at once. */
void poller_configure(struct poller *poller);

/* Has the device read now, and not at its next turn. */
void poller_poll_now(struct poller *poller, struct device *device);

/* Has the device read now if its latest reading is at a limit, and too few readings confirm that.
 * Call this when the device's limits have changed. */
void poller_confirm_reading(struct poller *poller, struct device *device);

struct poller_health poller_health(const struct poller *poller);

#endif
