/* clock.h: the two times that the daemon uses, in milliseconds. For the loop's thread only. */
#ifndef CLOCK_H
#define CLOCK_H
#include <stdint.h>

struct event;

/* For timers and durations. It goes on while the machine is suspended. */
int64_t clock_monotonic(void);

/* For history: UTC, shielded from steps of the system's clock. */
void clock_start(int64_t not_before);
int64_t clock_now(void);

/* Sets a timer to go off after `delay`. */
void clock_arm(struct event *timer, int64_t delay);

/* The same, but cheaper where very many timers have one of a few delays. */
void clock_arm_common(struct event *timer, int64_t delay);

#endif
