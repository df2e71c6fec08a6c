/* ageing.h: invented histories of lasers, for scoring the forecast. None is measured. */
#ifndef AGEING_H
#define AGEING_H
#include <stdint.h>

#include "base/vec.h"
#include "model/trend.h"

enum curve {
    CURVE_CONCAVE,    /* a power law, with seasons and load steps */
    CURVE_SATURATING, /* concave, but no power law */
    CURVE_WEAR_OUT,   /* concave at first, and then ever steeper */
    CURVE_WANDERING,  /* straight, read seldom, at a rate of its own */
    CURVE_FLAT,       /* no ageing at all, with seasons and load steps */
};

/* The concave curves go from 550 mA to 670 mA in about ten years, read once a day in whole mA.
 * The wandering ones go from 100 mA to 110 mA in about 5,000 h, read every 380 h. */
struct history {
    VEC(struct sample) samples;
    VEC(double) truth; /* the current at each, at the reference temperature and load */
    VEC(double) load_factor;
};

void ageing_invent(enum curve curve, uint64_t seed, struct history *history);
void ageing_free(struct history *history);

#endif
