/* clock.h: the daemon's two clocks and its timers, in milliseconds. Use them only from the event
 * loop's thread. */
#ifndef CLOCK_H
#define CLOCK_H
#include <stdint.h>

#include "model/steady.h"

struct event;

/* Returns a monotonic time for timers and durations. It advances during a system suspend too. */
int64_t clock_monotonic(void);

/* Starts the clock of clock_now at the system time, or at not_before if that is later. */
void clock_start(int64_t not_before);

/* Returns UTC for the history. Until the next clock_start it never runs backwards, and it does not
 * follow a step of the system clock. */
int64_t clock_now(void);

/* Returns how the system clock differed at the latest call of clock_now. */
struct steady_offset clock_system_offset(void);

/* Sets a timer to fire after `delay`. A negative delay counts as 0. */
void clock_arm(struct event *timer, int64_t delay);

/* Sets a timer with one of libevent's common timeouts, which is cheaper when very many timers
 * share a few delays. The delay must not be negative. */
void clock_arm_common(struct event *timer, int64_t delay);

#endif
