/* pumps.h: simulated pump lasers that age, and the daemon's forecast applied to their readings.
 * Times are in hours from the start of a run. */
#ifndef PUMPS_H
#define PUMPS_H
#include <stdint.h>

#include "model/assess.h"

/* The current in mA of a new pump, and of a pump at the end of its life (Merkle 2010). */
#define PUMP_BOL 550.0
#define PUMP_MAX 670.0

struct pump {
    uint64_t seed; /* Seeds the noise of the readings. */
    double installed;
    double removed;  /* INFINITY while the pump is in service. */
    double life;     /* The age at which the current reaches PUMP_MAX. */
    double exponent; /* The current rises with the age raised to this power. */
    double fails;    /* The time of failure: the end of life, or an earlier random failure. */
};

/* Draws a pump whose random failures have the rate `fit`. The same seed gives the same pump. */
struct pump pump_new(uint64_t seed, double installed, double fit);

/* Returns the time at which the pump's true current reaches a value in mA. */
double pump_reaches(const struct pump *pump, double current);

/* Holds the learned prior, and the working memory for forecasts. */
struct predictor;

/* Returns a predictor that has learned nothing yet. */
struct predictor *predictor_new(void);
void predictor_free(struct predictor *predictor);

/* Learns the prior from the readings that the first few of these pumps have given up to `now`. */
void predictor_learn(struct predictor *predictor, const struct pump *pumps, size_t n, double now);

/* Returns the hours until the pump is due, which is the 5% quantile of its time to the threshold,
 * as in the daemon's plan. Returns INFINITY if no rise can be forecast. */
double predictor_due(struct predictor *predictor, const struct pump *pump, double threshold,
                     double now);

#endif
