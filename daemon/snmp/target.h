/* target.h: the poller's insides, shared by poller.c, which keeps the time, target.c, which polls
 * one agent, and traps.c, which listens. */
#ifndef TARGET_H
#define TARGET_H
#include "base/timer_heap.h"
#include "profile/discovery.h"
#include "snmp/poller.h"
#include "snmp/schedule.h"
#include "snmp/walk.h"

struct reread {
    struct device *device;
    int64_t due; /* monotonic */
};

/* What is kept of a finished walk that has to wait. */
struct held_walk {
    bool broke_off;
    char *error;
};

struct target {
    struct poller *poller;
    struct agent *agent;
    const struct agent_config *config;
    struct peer *peer;
    int64_t wakes; /* monotonic, or NEVER. Its other appointments are void. */
    struct schedule schedule;
    struct bulk_limits bulk_limits;
    struct discovery discovery;
    int64_t detected_at; /* monotonic, or 0 */
    unsigned wanted;     /* tiers to add to the next poll */
    struct usm trap_usm; /* the keys and the clock of its traps */

    /* What is to be read at once, between the scheduled polls. */
    VEC(struct device *) urgent;
    bool all_urgent;
    VEC(struct reread) rereads; /* lasers near a limit, before the next reading of all currents */
    bool discovered;            /* it has been read in full, so its traps can be understood */

    /* The poll that is running. */
    struct walk *walk;
    struct held_walk *held;
    struct walk_table table;
    unsigned tiers;
    int64_t started;
    bool extra;           /* it is not the scheduled one */
    struct device *focus; /* it reads this device alone */
};

struct poller {
    struct event_base *base;
    struct fleet *fleet;
    struct poll_listener listener;
    struct network network;
    VEC(struct target *) targets; /* at the agent's key less one; NULL if it is not polled */
    struct traps *traps;

    /* Polls that start together do so in the order in which their devices lie in memory. */
    timer_heap timers;
    struct event *timer, *pulse;
    int64_t last_pulse;
    struct poller_health health;
    int64_t lag[2], lag_minute; /* this minute's and the last one's */
};

struct target *target_new(struct poller *poller, struct agent *agent);
void target_free(struct target *target);

/* Abandons the poll that is running, and the peer. */
void target_hang_up(struct target *target);

/* Has it woken for its next poll, which target_wake then starts. */
void target_arm(struct target *target);
void target_wake(struct target *target);

/* Has the device, or every device's state if that is NULL, read as soon as the agent is free. */
void target_poll_now(struct target *target, struct device *device);

void poller_wake_at(struct target *target, int64_t time);

/* Marks agents as not heard if the daemon itself has stood still. Call before taking an answer. */
void poller_check_pulse(struct poller *poller);

#endif
