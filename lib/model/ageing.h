/* ageing.h: estimates a laser's ageing ratio from its readings.
 *
 * The ratio is the current that the laser draws, divided by the current that it needed when it was
 * first seen, both at the same load and temperature (Merkle 2010). docs/ageing.md has the method.
 */
#ifndef AGEING_H
#define AGEING_H
#include "model/meters.h"

/* One sample that was kept. */
struct ageing_point {
    double hours;
    double log_ratio;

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
    double latest_current; /* At the conditions of the last point, and after any steps. */

    struct meters meters;
    struct response response;
    double noise;      /* The standard deviation of one log ratio. */
    double slow_noise; /* The same, raised to allow for noise that lasts for days. */
    double resolution; /* The smallest change in a log ratio that the readings can show. */
};

/* Makes the estimate from samples that are in order of time and about a day or more apart. It frees
 * what *ageing held before. */
void ageing_estimate(const struct sample *samples, size_t n, enum laser_class class,
                     const struct response *prior, struct ageing *ageing);

void ageing_free(struct ageing *ageing);

/* Returns false if the ratio is mostly weather and season, and so means nothing. */
bool ageing_is_known(const struct ageing *ageing);

#endif
