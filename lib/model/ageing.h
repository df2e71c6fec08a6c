/* ageing.h: estimates a laser's ageing ratio from its readings.
 *
 * The ratio is the current that the laser draws, divided by the current that it needed when it was
 * first seen, both at the same load and temperature (Merkle 2010). docs/ageing.md has the method.
 */
#ifndef AGEING_H
#define AGEING_H
#include "model/response.h"
#include "model/sample.h"

/* One sample that was kept. */
struct ageing_point {
    double hours;
    double log_ratio;

    /* The logarithm of the current, corrected for the temperature alone. */
    double log_current;

    /* The conditions as they were read, and without their meters' noise. */
    struct operating_point read, smoothed;

    /* If the current stepped just before this point, these give the step's size as a logarithm, the
     * part of it that the conditions do not explain, and the variance of that part. Else all are 0.
     */
    double step, unexplained, step_variance;
};

/* A zeroed estimate is empty. */
struct ageing {
    struct ageing_point *points;
    size_t n;

    double ratio; /* The ratio now. */

    /* What the laser needed when it was first seen, in its own unit of current. */
    double first_current;  /* At the conditions of that time. */
    double baseline;       /* At the present load and the mean temperature of the last year. */
    double latest_current; /* At the conditions of the last point. */

    struct response response;
    double noise;      /* The standard deviation of one log ratio. */
    double slow_noise; /* The same, raised to allow for noise that lasts for days. */
    double resolution; /* The smallest change in a log ratio that the readings can show. */

    /* Without a thermometer, the weather and the seasons can move the log ratio this far. */
    double weather, season;

    bool takes_load;         /* The laser is a pump, whose load may change in small steps. */
    bool unmeasured_weather; /* The laser is uncooled, and has no thermometer. */
    bool season_unknown; /* Such a laser has not been seen for long enough to know its summer. */
};

/* Makes the estimate from samples that are in order of time and about a day or more apart. It frees
 * what *ageing held before. */
void ageing_estimate(const struct sample *samples, size_t n, enum laser_class class,
                     const struct response *prior, struct ageing *ageing);

void ageing_free(struct ageing *ageing);

/* Returns the largest rise of the log ratio, from a point to the last one, that need not be wear.
 * Such a rise may come from errors in the correction, from joining steps, or from the weather and
 * the seasons. The margin does not allow for the noise of single points. */
double ageing_margin(const struct ageing *ageing, size_t from);

/* Returns what steps may have added to the log ratio. Some steps are too small to
 * find, and the others hide the wear of their time. */
double ageing_hidden_steps(const struct ageing *ageing);

/* Returns false if the ratio is mostly weather and season, and so means nothing. */
bool ageing_is_known(const struct ageing *ageing);

#endif
