/* target.h: the insides of the poller. A target is the poller's state for one agent.
 *
 * poller.c keeps the timers and follows the config, target.c runs one agent's polls, urgent.c keeps
 * track of what must be read between the scheduled polls, and traps.c listens for traps. */
#ifndef TARGET_H
#define TARGET_H
#include "base/timer_heap.h"
#include "profile/discovery.h"
#include "snmp/poller.h"
#include "snmp/schedule.h"
#include "snmp/urgent.h"
#include "snmp/walk.h"

/* The result of a finished walk that waits for the store to catch up. */
struct held_walk {
    bool aborted;
    unsigned dropped_tiers;
    char *error;
};

/* All times are monotonic. */
struct target {
    struct poller *poller;
    struct agent *agent;
    const struct agent_config *config;
    struct peer *peer;
    struct schedule schedule;
    int64_t wakes_at; /* May be NEVER. The target's other entries in the timer heap are obsolete. */

    /* What has been learned about the agent. */
    struct habits habits;
    struct discovery discovery;
    int64_t detected_at;     /* When the profiles were last detected, or NEVER. */
    int64_t unmatched_since; /* The first detection since the last reload or restart, or NEVER. */
    struct usm trap_usm;     /* The keys and the clock of the agent's SNMPv3 traps. */
    char *full_poll_error; /* Of the last poll of the currents. It outlasts polls of the states. */
    bool discovered;       /* The agent has been read in full, so its traps can be understood. */

    bool reconfigured; /* A reload has changed what a poll would find, so a poll is due at once. */
    unsigned extra_tiers; /* Tiers to add to the next poll. */
    struct urgent urgent;

    /* The poll that is running. */
    struct walk *walk;
    struct held_walk *held;
    struct walk_table table;
    struct config *table_config; /* The table's columns belong to this config, which is held. */
    struct detector *detector;   /* NULL unless the walk is a stage of detecting profiles. */
    struct device *focus;        /* The poll reads only this device, unless this is NULL. */
    int64_t started;
    unsigned tiers;
    bool previewed; /* The fleet has had the states, while the currents were still coming. */
    bool detection_answered; /* The agent has answered in an earlier stage. */
    bool unscheduled;        /* The poll was started by an urgent request. */
};

struct poller {
    struct event_base *base;
    struct fleet *fleet;
    struct store *store;
    const struct config *config; /* The config that the targets follow. */
    struct network network;
    VEC(struct target *) targets; /* By agent_index. NULL for an agent that is not polled. */
    struct traps *traps;          /* NULL unless traps are configured. */

    /* The heap breaks ties by the agent's index. Polls that start together therefore visit their
     * devices in the order in which those lie in memory. */
    timer_heap timers;
    struct event *timer;

    /* A heartbeat shows whether the daemon itself has stood still. */
    struct event *heartbeat;
    int64_t last_heartbeat;

    struct poller_health health;
    int64_t lag_minute; /* The present minute, counted on the monotonic clock. */
    int64_t lag_this_minute;
    int64_t lag_last_minute;
};

/* The caller must set the schedule, and then call target_arm. */
struct target *target_new(struct poller *poller, struct agent *agent);
void target_free(struct target *target);

/* Returns true while a poll is running, or while its result waits. */
bool target_is_busy(const struct target *target);

/* Abandons the poll that is running, and all that is known of the agent's address and engine. */
void target_reconnect(struct target *target);

/* Sets the timer for the target's next poll, which target_wake then starts. */
void target_arm(struct target *target);
void target_wake(struct target *target);

/* Has the device read as soon as the agent is free. A NULL device stands for the states of all. */
void target_poll_now(struct target *target, struct device *device);

/* Has the device's currents read as soon as the agent's other rereads allow. */
void target_reread_now(struct target *target, struct device *device);

void poller_wake_at(struct target *target, int64_t time);

/* Records how late a scheduled poll has started. */
void poller_record_lag(struct poller *poller, int64_t now, int64_t lag);

/* Tells the fleet if the daemon has stood still. Call this before passing on an answer. */
void poller_check_stall(struct poller *poller);

#endif
