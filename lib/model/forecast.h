/* forecast.h: when will a laser's current reach a limit? docs/forecast.md gives the method.
 * Times are hours on the trend's own scale, and currents are in the laser's unit. */
#ifndef FORECAST_H
#define FORECAST_H
#include "model/laser_forecast.h"
#include "model/prior.h"

enum { FORECAST_PATHS = 64 };

#define FORECAST_RISING 0.8 /* from this probability on, a laser is taken to be wearing */

/* One way in which the current may go on, as a mean and a variance over time. */
struct path {
    double weight;
    size_t shape;
    double birth, worn, onset;
    double level, rate, rate_variance; /* at the last bucket; for each unit of L */
    double lag;                        /* L that the level does not yet hold */
    double knee, knee_by_rate, knee_variance, knee_held;
    double doubt, wander; /* variance of the level; and more for each unit of L */
};

struct forecast {
    struct path paths[2 * FORECAST_PATHS];
    size_t n;
    double life, span, last, watched;

    /* For the unit's present load and its mean temperature: */
    double baseline, level; /* when it was first read, and when last */

    bool provisional; /* it rests on few readings of its own */
    /* The probabilities that its own readings show wear, and that they show it speeding up. */
    double rising, accelerating;
};

/* The time scale for a group of lasers: their design life, unless they are wearing so much faster
 * that it would mislead. Each pace is a forecast_pace, and they are put in order. */
double forecast_pace(const struct trend *trend, double span);
double forecast_life(double *paces, size_t n, double design_life);

/* Whether there is enough for a forecast: three buckets, or two with a learned prior. */
bool forecast_possible(const struct trend *trend, const struct prior *prior);

/* The bank must have been run on the trend, with the same life and span. */
void forecast_make(const struct trend *trend, const struct bank *bank, const struct prior *prior,
                   double life, double span, struct forecast *forecast);

/* The times by which the limit is reached with 5, 50 and 95% probability; INFINITY for never. */
void forecast_crossing(const struct forecast *forecast, double limit, double times[QUANTILES]);

#endif
