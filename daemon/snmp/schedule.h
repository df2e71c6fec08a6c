/* schedule.h: when one agent's next poll is due, and what it reads. Times are monotonic. */
#ifndef SCHEDULE_H
#define SCHEDULE_H
#include "config/config.h"

struct schedule {
    int64_t due;          /* When the next poll is due. */
    int64_t currents_due; /* The first poll that is due at or after this time reads the currents. */
    double phase;  /* The agent's place in each interval, in [0, 1). It spreads the agents out. */
    int64_t delay; /* How long the first poll was put off. */
    bool started;  /* The first poll is over. */
};

/* Returns the schedule of the agent at `position` among `count` agents that start together.
 * `devices` is the number of devices that those agents have in all. */
struct schedule schedule_new(const struct poll_settings *poll, size_t position, size_t count,
                             size_t devices, int64_t now);

/* Brings the due times forward if a reload has shortened the intervals. */
void schedule_fit(struct schedule *schedule, const struct poll_settings *poll, int64_t now);

/* Returns the time from one poll to the next. */
int64_t schedule_period(const struct poll_settings *poll);

/* Returns when to start the next poll. The due time is rounded up to a tick, so that the polls of
 * many agents start together and share their system calls. */
int64_t schedule_start(const struct schedule *schedule, const struct poll_settings *poll);

/* Returns true if the poll that is due must read the currents as well as the states. */
bool schedule_wants_currents(const struct schedule *schedule);

/* Records that the poll that is due has read the currents. `whole` is false if it failed part of
 * the way through them, and then they may be read again sooner. */
void schedule_currents_read(struct schedule *schedule, const struct poll_settings *poll,
                            bool whole);

/* Returns how many periods lie between two polls of an agent that has missed this many polls in a
 * row. That is 1 up to the poll at which the agent becomes unreachable, and then 2, 4 and 8. */
int64_t schedule_back_off(const struct poll_settings *poll, unsigned misses);

/* Sets the due time of the next poll, with any back-off. Returns how many polls were skipped
 * because this one was still running. */
int64_t schedule_advance(struct schedule *schedule, const struct poll_settings *poll,
                         unsigned misses, int64_t now);

#endif
