/* pumps.h: simulated pumps that age, and what the forecast makes of their readings.
 * Times are hours from the start of a run. */
#ifndef PUMPS_H
#define PUMPS_H
#include <stdint.h>

#include "model/forecast.h"

#define PUMP_BOL 550.0
#define PUMP_MAX 670.0

struct pump {
    uint64_t seed;
    double born, removed;
    double life, power; /* it reaches the maximum at that age, rising as its age to that power */
    double fails;       /* then, or sooner by chance */
};

/* The same seed gives the same pump. */
struct pump pump_new(uint64_t seed, double born, double fit);
double pump_reaches(const struct pump *pump, double current); /* when */

struct seer;

struct seer *seer_new(void);

/* Learns from the readings that these pumps have given so far. */
void seer_learn(struct seer *seer, const struct pump *pumps, size_t n, double now);

/* Hours until the cautious date for the threshold, as the daemon would plan; or INFINITY. */
double seer_due(struct seer *seer, const struct pump *pump, double threshold, double now);

#endif
