/* trend.h: prepares a laser's readings for the forecast.
 *
 * Outliers are dropped, and so are the readings of an earlier unit in the same position. The rest
 * are averaged in at most TREND_BUCKETS intervals of time, which bounds the cost of a forecast. */
#ifndef TREND_H
#define TREND_H
#include <stdbool.h>
#include <stddef.h>

enum { TREND_BUCKETS = 64 };

/* The quantities other than wear that move a laser's current. The load is the output power. */
enum covariate { COVARIATE_TEMPERATURE, COVARIATE_LOAD, COVARIATES };

/* A covariate that changes by no more than this cannot explain a large change in the current. */
#define SAME_LOAD 0.2        /* dB */
#define SAME_TEMPERATURE 5.0 /* kelvin */

struct sample {
    double hours; /* The time, counted from any fixed moment. */
    double current;
    double covariate[COVARIATES]; /* In degrees Celsius and dBm, or NAN if not measured. */
    double input_power;           /* In dBm, or NAN if not measured. */
};

/* The means of the samples in one interval of time. */
struct bucket {
    double n;        /* The number of samples. */
    double hours;    /* The mean of their times. */
    double hours_sd; /* The standard deviation of their times. */
    double current;

    /* The temperature is relative to the trend's mean, and the load to the latest load. A
     * covariate that was never measured is 0. */
    double covariate[COVARIATES];
};

struct trend {
    struct bucket buckets[TREND_BUCKETS]; /* In order of time. None is empty. */
    size_t n;
    double first, last;  /* The times of the first and the last sample that were kept. */
    bool swapped;        /* At `first`, the current fell as it does when a unit is swapped. */
    struct bucket start; /* The first few samples, which give the baseline current. */
};

/* Builds a trend from samples that are in order of time and about a day or more apart. The samples
 * are overwritten. If there are none, trend->n is 0 and the times are not set. */
void trend_build(struct sample *samples, size_t n, struct trend *trend);

#endif
