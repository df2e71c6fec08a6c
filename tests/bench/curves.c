#include "curves.h"

#include "base/random.h"
#include "base/units.h"

/* The parameters of one laser's curve. */
struct law {
    double power;                 /* The exponent of the power law. */
    double fast_share, fast_rate; /* The size and the rate of the saturating part. */
    double onset;                 /* The fraction of its life at which wear-out begins. */
};

/* Returns the wear after the fraction `used` of a life: 0 when new, and about 1 at the end. */
static double worn(enum shape shape, const struct law *law, double used)
{
    double late = fmax(used - law->onset, 0) / (1 - law->onset);

    switch (shape) {
    case SHAPE_SATURATING:
        return law->fast_share * -expm1(-law->fast_rate * used) + (1 - law->fast_share) * used;
    case SHAPE_WEAR_OUT:
        return 0.75 * pow(used, law->power) + 0.25 * late * late;
    case SHAPE_KNEE:
        return 0.4 * used + 0.6 * pow(fmax(used - law->onset - 0.1, 0) / (0.9 - law->onset), 3);
    case SHAPE_RUNAWAY:
        return expm1(law->fast_rate / 4 * used) / expm1(law->fast_rate / 4);
    default:
        return pow(used, law->power);
    }
}

static void simulate_random_walk(uint64_t *seed, struct history *history)
{
    double step = 0.76 * exp(0.2 * random_normal(seed));
    double current = 100;

    for (int i = 0; i < 20 || current < 111; i++) {
        double noise = i > 0 ? 0.03 * random_normal(seed) : 0;
        struct sample sample = { .hours = 380.0 * i,
                                 .current = current + noise,
                                 .temperature = NAN,
                                 .output_power = NAN,
                                 .input_power = NAN };

        VEC_PUSH(history->samples, sample);
        VEC_PUSH(history->truth, current);
        VEC_PUSH(history->load_factor, 1);
        current += fmax(step + 0.2 * random_normal(seed), 0);
    }
}

void curves_simulate(enum shape shape, uint64_t seed, struct history *history)
{
    if (shape == SHAPE_WANDERING) {
        simulate_random_walk(&seed, history);
        return;
    }

    struct law law = { .power = random_between(&seed, 0.4, 0.8) };

    law.fast_share = random_between(&seed, 0.3, 0.6);
    law.fast_rate = random_between(&seed, 5, 15);
    law.onset = random_between(&seed, 0.4, 0.8);

    double life = 10 * HOURS_PER_YEAR * exp(0.3 * random_normal(&seed));
    double level = 550 + 3 * random_normal(&seed);
    double season = random_between(&seed, 0, 1);
    double per_kelvin = random_between(&seed, 5e-4, 15e-4);
    double per_db = random_between(&seed, 0.02, 0.03);
    double load = 0;
    double before = 0;

    for (int day = 0; 24.0 * day < 1.5 * life && level < 700; day++) {
        double hours = 24.0 * day;
        double now = worn(shape, &law, hours / life);
        double temperature =
            8 * sin(2 * M_PI * (hours / HOURS_PER_YEAR + season)) + 2 * random_normal(&seed);

        level += 120 * (now - before) + 2 * sqrt(now - before) * random_normal(&seed);
        before = now;

        /* The load changes about once a year. */
        if (random_between(&seed, 0, 365) < 1)
            load = random_between(&seed, -1, 1);

        double factor = 1 + per_db * (load + 0.1 * load * load);
        struct sample sample = { .hours = hours,
                                 .current = round(level * exp(temperature * per_kelvin) * factor +
                                                  random_normal(&seed)) };

        sample.temperature = 35 + temperature + 0.5 * random_normal(&seed);
        sample.output_power = 17 + load + 0.02 * random_normal(&seed);
        sample.input_power = NAN;
        VEC_PUSH(history->samples, sample);
        VEC_PUSH(history->truth, level);
        VEC_PUSH(history->load_factor, factor);
    }
}

void curves_free(struct history *history)
{
    VEC_FREE(history->samples);
    VEC_FREE(history->truth);
    VEC_FREE(history->load_factor);
}
