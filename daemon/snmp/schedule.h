/* schedule.h: when one agent's next poll is due, and what it reads. Times are monotonic. */
#ifndef SCHEDULE_H
#define SCHEDULE_H
#include "config/config.h"

struct schedule {
    int64_t due, currents_due;
    double phase;  /* in [0, 1): its place in each interval, so that agents are spread over it */
    int64_t delay; /* of its first poll */
    bool started;  /* that poll is done */
};

/* For the agent at `position` among `count` that start together, with `devices` in all. */
struct schedule schedule_new(const struct poll_settings *poll, size_t position, size_t count,
                             size_t devices, int64_t now);

/* Brings a schedule within intervals that may have been shortened. */
void schedule_fit(struct schedule *schedule, const struct poll_settings *poll, int64_t now);

/* The time from one poll to the next. */
int64_t schedule_period(const struct poll_settings *poll);

/* Polls that fall due within one tick start together, and share their system calls. */
int64_t schedule_start(const struct schedule *schedule, const struct poll_settings *poll);

bool schedule_wants_currents(const struct schedule *schedule);

/* The poll that is due has read the currents, or has failed part of the way through them. */
void schedule_currents_read(struct schedule *schedule, const struct poll_settings *poll,
                            bool whole);

/* Sets the next poll, backing off from an agent that has missed several. Returns how many turns
 * passed while this one ran. */
int64_t schedule_advance(struct schedule *schedule, const struct poll_settings *poll,
                         unsigned misses, int64_t now);

#endif
