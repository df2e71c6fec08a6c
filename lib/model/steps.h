/* steps.h: finds the outliers and the steps in a series of log currents, and joins the series
 * across its steps.
 *
 * Wear is gradual. A change that comes within a day or two is therefore an event, such as added
 * channels, a fibre repair or pumps that rebalance. A run of large changes is no step, since that
 * is how a laser fails. */
#ifndef STEPS_H
#define STEPS_H
#include <stdbool.h>
#include <stddef.h>

/* The arrays have n elements each, in order of time. */
struct level_series {
    size_t n;
    const double *hours;
    double *level;     /* The log current. */
    double noise;      /* The standard deviation of one level. */
    double resolution; /* The change that one digit of the current makes, or 0. */
    double weather;    /* A change of up to this much may be weather that is not measured. */
};

/* Returns the standard deviation of one level, from the changes between successive levels. It does
 * not use series->noise. */
double steps_noise(const struct level_series *series);

/* Returns the noise that independent levels would need for the means of a few days to differ as
 * much as they do. It is at least series->noise. */
double steps_slow_noise(const struct level_series *series);

/* Marks the levels that stand apart from their neighbours on both sides. */
void steps_find_outliers(const struct level_series *series, bool *outlier);

/* Sets step[i] where the series steps between i - 1 and i. `may_recur` says that steps may be
 * common, as they are in an amplifier. The levels are overwritten. */
void steps_find(const struct level_series *series, bool may_recur, bool *step);

/* Marks the levels that lie within a ramp that has ended. A ramp is a large change within a few
 * weeks. It has ended if the series was calm before it, and has been calm since for some time. */
void steps_find_ended_ramps(const struct level_series *series, bool *in_ramp);

/* Returns the size of the step between i - 1 and i, less the wear of that time. */
double steps_size(const struct level_series *series, const bool *step, size_t i, double *variance);

#endif
