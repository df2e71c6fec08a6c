/* forecast.h: predicts when a laser's ageing ratio will have risen by a given amount.
 *
 * A forecast takes these steps, which docs/forecast.md describes:
 *
 *     trend_build            averages the ratio in buckets
 *     bank_run               computes the likelihood of each hypothesis about the wear
 *     empirical_bayes_learn  learns a prior from the banks of the laser's peers
 *     forecast_make          computes the posterior predictive distribution of the rise
 *     forecast_crossing      finds the quantiles of the first-passage time
 *
 * Times are the trend's hours lit. A limit is a rise of the ratio, such as 0.127. */
#ifndef FORECAST_H
#define FORECAST_H
#include "model/empirical_bayes.h"
#include "model/laser_forecast.h"

/* The number of draws from the posterior. */
enum { FORECAST_DRAWS = 64 };

/* A forecast is provisional until it has this many buckets, over this much time. */
enum { MIN_FIRM_BUCKETS = 6, MIN_FIRM_HOURS = 14 * 24 };

/* One component of the predictive mixture: a normal distribution of the current at each future
 * time. It is private to forecast.c, and uses the symbols and the units of bank.h. */
struct mixture_component {
    double weight;
    size_t shape;
    double birth;
    double onset; /* INFINITY without wear-out. */

    double rate, rate_variance;              /* As in struct hypothesis. */
    double b_intercept, b_slope, b_variance; /* As in struct hypothesis. */

    /* The state at the last bucket. */
    double last_wear;         /* L */
    double wear_lag;          /* L less the filtered L. */
    double filtered_current;  /* The filtered y. */
    double filtered_wear_out; /* The filtered K. */
    double level_variance;

    double process_noise; /* The variance that the level gains for each unit of L: q sigma^2. */
};

struct forecast {
    /* Each draw may have a second component, for wear-out that has not begun. */
    struct mixture_component components[2 * FORECAST_DRAWS];
    size_t n;

    double life, span; /* The scales of time and current. */
    double last_time;  /* The time of the last reading, in lives. */
    double observed;   /* The time from the first reading to the last, in lives. */

    bool provisional;    /* The laser has too few readings of its own to raise an alarm. */
    double rising;       /* The probability that the laser's own readings show wear. */
    double accelerating; /* The probability that they show the wear speeding up. */
};

/* Returns the mean slope from the first bucket to the last, in spans per hour. Returns 0 if the
 * current has hardly risen. */
double forecast_mean_slope(const struct trend *trend, double span);

/* Returns the time scale for a group of lasers, in hours. It is the design life, unless the median
 * of their mean slopes shows that they wear far faster. Sorts the slopes. */
double forecast_life(double *slopes, size_t n, double design_life);

/* A forecast needs three buckets, or two if the prior is learned. */
bool forecast_possible(const struct trend *trend, const struct prior *prior);

/* Makes a forecast. The bank must have been run on the trend, with the same life and span. */
void forecast_make(const struct trend *trend, const struct bank *bank, const struct prior *prior,
                   double life, double span, struct forecast *forecast);

/* Finds the times by which the current reaches the limit with 5, 50 and 95% probability. INFINITY
 * means never. A limit that is already reached gives the time of the last reading. */
void forecast_crossing(const struct forecast *forecast, double limit, double times[QUANTILES]);

#endif
