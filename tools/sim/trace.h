/* trace.h: a record of when a simulated device sleeps. The record repeats after its end. */
#ifndef TRACE_H
#define TRACE_H
#include <stdbool.h>
#include <stdint.h>

#include "base/vec.h"

struct trace {
    int64_t length; /* In seconds. */
    bool starts_asleep;
    VEC(int64_t) changes; /* The seconds at which the state changes: ascending, in (0, length). */
};

/* Records the state from a time on. The time must not be earlier than that of the last call. */
void trace_set(struct trace *trace, double hours, bool asleep);

struct sleep_totals {
    bool asleep; /* The state at the end of the interval. */
    double seconds_asleep;
    int64_t cycles; /* The number of times that the device fell asleep. */
};

/* Sums up the interval from 0 to `seconds`, and repeats the trace as often as necessary. */
struct sleep_totals trace_totals(const struct trace *trace, double seconds);

#endif
