/* reliability.h: counting failures (Winzer and Duelk 2007). */
#ifndef RELIABILITY_H
#define RELIABILITY_H
#include "model/hardware.h"

enum { ENOUGH_FAILURES = 100 }; /* fewer are weak evidence */

struct field_fit {
    double fit, low, high; /* NAN without hours */
};

/* With the exact two-sided Poisson bounds. */
struct field_fit reliability_field_fit(double failures, double unit_hours, double confidence);

/* The fewest spares that cover a Poisson demand of this mean with that probability. */
double reliability_spares(double demand, double service_level);

/* That more than `spare` of the channels fail, if each does with probability p. */
double reliability_redundant(double p, unsigned working, unsigned spare);

/* That a device fails within the time, with no repair. Under redundancy the FIT is a channel's. */
double reliability_failure_probability(const struct hardware *hardware, double fit, double hours);

#endif
