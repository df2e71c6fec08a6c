/* acceleration.h: what sleeping does to the failure rate (Chiaraviglio et al. 2014, 2015).
 * tau is the share of time asleep or off, f_tr the cycles an hour. NAN in gives NAN out. */
#ifndef ACCELERATION_H
#define ACCELERATION_H
#include <stdbool.h>

#include "model/hardware.h"

/* Vendors publish neither figure. These lie within the range that the papers study. */
#define DEFAULT_AF_SLEEP 0.5
#define DEFAULT_CHI 2.0

/* How a type of hardware responds to sleep. */
struct ageing_params {
    double fit, af_sleep, chi;
    bool fit_assumed, af_sleep_assumed, chi_assumed;
};

/* Takes each figure as stated, else derived from others, else assumed. The measured mean
 * temperatures (Celsius, or NAN) stand in for those that the model leaves out. */
struct ageing_params acceleration_params(const struct hardware *hardware, double fallback_fit,
                                         double measured_on, double measured_sleep);

double acceleration_factor(const struct ageing_params *params, double tau, double f_tr);

/* Hardware with a smaller chi gains life from this pattern of sleep. NAN without cycles. */
double acceleration_break_even_chi(double af_sleep, double tau, double f_tr);

/* The area in which AF < 1, over 0 <= AF_sleep <= 1 and chi >= 0. NAN without cycles. */
double acceleration_efficient_area(double tau, double f_tr);

double acceleration_lifetime(double fit); /* mean hours to failure */
double acceleration_failure_probability(double fit, double hours);

#endif
