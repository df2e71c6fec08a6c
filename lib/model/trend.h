/* trend.h: a laser's ageing against its hours lit, averaged in a few buckets for the forecast. */
#ifndef TREND_H
#define TREND_H
#include <stddef.h>

/* The history is divided into intervals of equal length. The time at its end is divided more
 * finely, so that a recent change is not lost in a month's mean. */
enum {
    TREND_EVEN_BUCKETS = 64,
    TREND_RECENT_BUCKETS = 4,
    TREND_BUCKETS = TREND_EVEN_BUCKETS + TREND_RECENT_BUCKETS
};

struct trend_point {
    double hours; /* The hours lit since the first reading. */
    double rise;  /* The ageing ratio less 1. */
};

/* The means of the points in one interval of time. */
struct bucket {
    double n;        /* The number of points. */
    double hours;    /* The mean of their times. */
    double hours_sd; /* The standard deviation of their times. */
    double rise;
};

struct trend {
    struct bucket buckets[TREND_BUCKETS]; /* In order of time. None is empty. */
    size_t n;
    double first, last; /* The times of the first and the last point. */
};

/* Builds a trend from points that are in order of time. If there are none, trend->n is 0 and the
 * times are not set. */
void trend_build(const struct trend_point *points, size_t n, struct trend *trend);

#endif
