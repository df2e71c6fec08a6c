/* acceleration.h: what sleep does to the failure rate (Chiaraviglio et al. 2014, 2015).
 *
 * tau is the fraction of the time spent asleep or off, and f_tr is the number of cycles per hour.
 * A failure rate is in FIT, which is failures per 10^9 hours. A NAN argument gives a NAN result. */
#ifndef ACCELERATION_H
#define ACCELERATION_H
#include <stdbool.h>

#include "model/hardware.h"

/* Vendors publish neither figure. These defaults lie within the range that the papers study. */
#define DEFAULT_AF_SLEEP 0.5
#define DEFAULT_CHI 2.0

/* How a type of hardware responds to sleep. */
struct ageing_params {
    double fit;      /* The failure rate when it is always on. */
    double af_sleep; /* The failure rate when asleep, as a fraction of that when on. */
    double chi;      /* The hours of life that one cycle costs. */

    /* True where the value is a default, because the model neither states nor implies it. */
    bool fit_assumed, af_sleep_assumed, chi_assumed;
};

/* Resolves each parameter: the stated value is used first, then one that is derived from other
 * parameters, and then the default. The measured mean temperatures (in degrees Celsius, or NAN)
 * stand in for those that the model leaves out. */
struct ageing_params acceleration_params(const struct hardware *hardware, double fallback_fit,
                                         double measured_on, double measured_sleep);

/* Returns AF = 1 - (1 - af_sleep) tau + chi f_tr. Below 1, sleep lengthens life. */
double acceleration_factor(const struct ageing_params *params, double tau, double f_tr);

/* Returns the chi at which AF is 1. Hardware with a smaller chi gains life from this pattern of
 * sleep. Returns NAN if there are no cycles. */
double acceleration_break_even_chi(double af_sleep, double tau, double f_tr);

/* Returns the area of the region 0 <= af_sleep <= 1, chi >= 0 in which AF < 1. Returns NAN if there
 * are no cycles. */
double acceleration_efficient_area(double tau, double f_tr);

/* Returns the mean time to failure, in hours. */
double acceleration_lifetime(double fit);

/* Returns the probability of a failure within that time, at a constant failure rate. */
double acceleration_failure_probability(double fit, double hours);

#endif
