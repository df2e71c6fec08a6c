/* ageing.h: simulated histories of lasers, for scoring the forecast. None of them is measured. */
#ifndef AGEING_H
#define AGEING_H
#include <stdint.h>

#include "base/vec.h"
#include "model/trend.h"

enum curve {
    CURVE_CONCAVE,    /* A power law, with seasons and load steps. */
    CURVE_SATURATING, /* Concave, but not a power law. */
    CURVE_WEAR_OUT,   /* Concave at first, and then ever steeper. */
    CURVE_WANDERING,  /* A random walk with drift, which is seldom read. */
    CURVE_FLAT,       /* No ageing at all, with seasons and load steps. */
};

/* The concave curves go from 550 mA to 670 mA in about ten years, and are read once a day in whole
 * mA. The random walks go from 100 mA to 110 mA in about 5,000 h, and are read every 380 h. The
 * three vectors have the same length. */
struct history {
    VEC(struct sample) samples;
    VEC(double) truth;       /* The current without noise, at the reference temperature and load. */
    VEC(double) load_factor; /* The factor by which the load multiplies the current. */
};

/* Fills an empty history. The same seed gives the same history. */
void ageing_simulate(enum curve curve, uint64_t seed, struct history *history);

/* Leaves the history empty. */
void ageing_free(struct history *history);

#endif
