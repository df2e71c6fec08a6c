/* network.h: simulated lasers in a busy network, for scoring the alarms. None of them is measured.
 *
 * The physics differs on purpose from what the estimator assumes. A current is the sum of a
 * threshold current and a drive current, which follow temperature and wear at different rates. The
 * pump power is not linear in the output. The noise is correlated and has outliers, the meters
 * drift, readings go missing, and every laser meets several kinds of event. */
#ifndef NETWORK_H
#define NETWORK_H
#include <stdbool.h>
#include <stdint.h>

#include "base/vec.h"
#include "model/hardware.h"
#include "model/kind.h"
#include "model/sample.h"

/* A type of equipment, and what it reports. */
struct equipment {
    const char *name;
    double resolution;    /* mA */
    double growing_share; /* The share of the amplifiers that gain a channel every few weeks. */
    enum kind kind;
    bool has_temperature, has_output, has_input;
};

enum fate {
    FATE_HEALTHY, /* The laser wears by about 2% in three years, and never nears a limit. */
    FATE_DUE,     /* The ageing ratio reaches its limit within 180 days of the last reading. */
    FATE_SUDDEN,  /* The current runs away, and the laser dies three days after the last reading. */
    FATE_FADING,  /* The current is held constant, and the output has fallen by 1 to 3 dB. */
};

struct network_laser {
    VEC(struct sample) samples; /* One a day from hour 0, but for gaps. */
    double limits[LIMITS];      /* The data sheet's limits. */
};

/* Fills an empty laser. The same seed gives the same laser. The caller frees the samples. */
void network_simulate(const struct equipment *equipment, enum fate fate, int days, uint64_t seed,
                      struct network_laser *laser);

#endif
