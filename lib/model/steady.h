/* steady.h: a clock for timestamps in the history. It follows the system clock, but not its steps.
 *
 * The steady clock never runs backwards. It closes a difference by slewing, at most 1% fast or
 * slow. It steps only forwards, and only after the system clock has stayed far ahead for an hour.
 * All times are in milliseconds. */
#ifndef STEADY_H
#define STEADY_H
#include <stdint.h>

struct steady {
    int64_t offset;      /* The steady time less the monotonic time. */
    int64_t adjusted;    /* The monotonic time up to which slewing has been applied. */
    int64_t ahead_since; /* The monotonic time since when the system clock is far ahead, or -1. */
};

/* Starts at the system time, or at `not_before` if that is later. */
struct steady steady_start(int64_t monotonic, int64_t system, int64_t not_before);

/* Returns the steady time, given the present readings of the monotonic and the system clock. */
int64_t steady_read(struct steady *steady, int64_t monotonic, int64_t system);

#endif
