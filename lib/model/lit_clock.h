/* lit_clock.h: converts between the calendar and the hours for which a laser has been lit.
 *
 * A laser wears only while it is lit. Times on the calendar are hours since 1970. */
#ifndef LIT_CLOCK_H
#define LIT_CLOCK_H
#include "base/vec.h"
#include "model/ledger.h"

/* A zeroed clock is that of a laser that is always lit. */
struct lit_clock {
    double start;       /* The midnight at which the first day begins. */
    VEC(double) rest;   /* The hours at rest from `start` to the end of each day. */
    double mean_rest;   /* The share of the time at rest, which holds before `start`. */
    double recent_rest; /* The share in the last 30 days observed, which holds from then on. */
};

/* Sets the clock from the ledgers of successive days. Time that was not observed is taken to be
 * like the time that was. */
void lit_clock_set(struct lit_clock *clock, double start, const struct ledger *days, size_t n);

/* Returns the clock's reading at a time. Only differences between readings have a meaning. */
double lit_clock_read(const struct lit_clock *clock, double hours);

/* Returns the time at which the clock shows the reading. */
double lit_clock_when(const struct lit_clock *clock, double reading);

#endif
