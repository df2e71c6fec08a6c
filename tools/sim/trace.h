/* trace.h: when a simulated device sleeps, as a record that repeats. Times are whole seconds. */
#ifndef TRACE_H
#define TRACE_H
#include <stdbool.h>
#include <stdint.h>

#include "base/vec.h"

struct trace {
    int64_t length;
    bool starts_asleep;
    VEC(int64_t) flips; /* in order; after 0 and before the length */
};

/* Notes the state from a time on, which is no earlier than the last. */
void trace_set(struct trace *trace, double hours, bool asleep);

struct trace_books {
    bool asleep; /* at the end */
    double seconds_asleep;
    int64_t cycles;
};

/* From the record's start, going round as often as it takes. */
struct trace_books trace_books(const struct trace *trace, double seconds);

#endif
