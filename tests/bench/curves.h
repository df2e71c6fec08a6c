/* curves.h: simulated histories of lasers, for scoring the forecast. None of them is measured. */
#ifndef CURVES_H
#define CURVES_H
#include <stdint.h>

#include "base/vec.h"
#include "model/sample.h"

enum shape {
    SHAPE_CONCAVE,    /* A power law, with seasons and load steps. */
    SHAPE_SATURATING, /* Concave, but not a power law. */
    SHAPE_WEAR_OUT,   /* Concave at first, and then ever steeper. */
    SHAPE_WANDERING,  /* A random walk with drift, which is seldom read. */
    SHAPE_KNEE,       /* Straight at first, and then a sharp knee in the second half of life. */
    SHAPE_RUNAWAY,    /* Exponential from the start. */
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
void curves_simulate(enum shape shape, uint64_t seed, struct history *history);

/* Leaves the history empty. */
void curves_free(struct history *history);

#endif
