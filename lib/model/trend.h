/* trend.h: a laser's readings, cleaned and boiled down to a few buckets of time. */
#ifndef TREND_H
#define TREND_H
#include <stdbool.h>
#include <stddef.h>

enum { TREND_BUCKETS = 64 };
enum covariate { COVARIATE_TEMPERATURE, COVARIATE_LOAD, COVARIATES };

/* Changes too small to move a current much. */
#define SAME_LOAD 0.2   /* dB */
#define SAME_WARMTH 5.0 /* kelvin */

struct sample {
    double hours; /* from any fixed moment */
    double current;
    double covariate[COVARIATES]; /* Celsius and dBm out; NAN if not measured */
};

struct bucket {
    double n, hours, spread; /* count, mean time, and the times' standard deviation */
    double current;
    double covariate[COVARIATES]; /* less the mean temperature, and less the present load */
};

struct trend {
    struct bucket buckets[TREND_BUCKETS];
    size_t n;
    double first, last;  /* times of the samples that it rests on */
    bool renewed;        /* the current fell as it does when a unit is swapped, at `first` */
    struct bucket start; /* the first few samples */
};

/* The samples are in order of time, about a day apart or more, and are overwritten. Drops lone
 * wild readings, and all that came before a swap. */
void trend_build(struct sample *samples, size_t n, struct trend *trend);

#endif
