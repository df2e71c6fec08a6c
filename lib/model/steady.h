/* steady.h: a clock for timestamps in the history. It follows the system clock, but not its steps.
 *
 * The steady clock never steps and never runs backwards. It closes a small difference by slewing,
 * at most 1% fast or slow. It only reports a large difference, which clock_verdict.h judges. All
 * times are in milliseconds. */
#ifndef STEADY_H
#define STEADY_H
#include <stdbool.h>

#include "base/units.h"

/* A large difference that ends sooner than this was a glitch. */
#define STEADY_SETTLING_TIME (20 * SECOND)

/* How the system clock differs from the steady clock. */
struct steady_offset {
    int64_t lead;    /* The system time less the steady time. */
    bool far;        /* The lead is too large for slewing. */
    int64_t held;    /* For how long the system clock has been far off in this direction. */
    bool was_behind; /* The system clock has been far behind since the two last agreed. */
};

struct steady {
    int64_t offset;              /* The steady time less the monotonic time. */
    int64_t adjusted;            /* The monotonic time up to which slewing has been applied. */
    int64_t far_since;           /* The monotonic time from which `system.held` counts. */
    struct steady_offset system; /* As of the latest reading. */
};

/* Starts at the system time, or at `not_before` if that is later. A difference at the start counts
 * as settled. */
struct steady steady_start(int64_t monotonic, int64_t system, int64_t not_before);

/* Returns the steady time, given the present readings of the monotonic and the system clock. */
int64_t steady_read(struct steady *steady, int64_t monotonic, int64_t system);

#endif
