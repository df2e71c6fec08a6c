/* reliability.h: failure rates from field data, spares, and redundancy (Winzer and Duelk 2007). */
#ifndef RELIABILITY_H
#define RELIABILITY_H
#include "model/hardware.h"

/* A rate that is estimated from fewer failures than this is weak evidence. */
enum { ENOUGH_FAILURES = 100 };

/* A failure rate and its confidence interval, in FIT. All are NAN if no time was observed. */
struct field_fit {
    double fit, low, high;
};

/* Estimates a failure rate, with the exact two-sided Poisson interval. `confidence` is a fraction,
 * such as 0.99. */
struct field_fit reliability_field_fit(double failures, double unit_hours, double confidence);

/* Returns the fewest spares that cover a Poisson demand with the probability `service_level`.
 * `demand` is the mean number of units that are needed. */
double reliability_spares(double demand, double service_level);

/* Returns the probability that more than `spare` out of working + spare channels fail, if each
 * fails independently with probability p. */
double reliability_redundant(double p, unsigned working, unsigned spare);

/* Returns the probability that a device fails within that time, with no repair. If the model has
 * redundant channels, `fit` is the rate of one channel. */
double reliability_failure_probability(const struct hardware *hardware, double fit, double hours);

#endif
