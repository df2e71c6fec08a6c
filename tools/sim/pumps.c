#include "sim/pumps.h"

#include "base/alloc.h"
#include "base/random.h"
#include "base/units.h"

#define DESIGN_LIFE (10 * HOURS_PER_YEAR)
#define SPAN (PUMP_MAX - PUMP_BOL)
#define READING_INTERVAL (HOURS_PER_YEAR / 12)

enum {
    MAX_PEERS = 20,      /* The prior is learned from at most this many pumps. */
    MAX_READINGS = 1200, /* The longest study lasts 100 years. */
};

struct predictor {
    struct sample samples[MAX_READINGS];
    struct peers peers;
};

struct pump pump_new(uint64_t seed, double installed, double fit)
{
    struct pump pump = { .seed = random_next(&seed), .installed = installed, .removed = INFINITY };

    pump.life = DESIGN_LIFE * exp(0.3 * random_normal(&seed));
    pump.exponent = random_between(&seed, 0.4, 0.8);

    double random_failure_age = -log(1 - random_between(&seed, 0, 1)) * 1e9 / fit;

    pump.fails = installed + fmin(pump.life, random_failure_age);
    return pump;
}

double pump_reaches(const struct pump *pump, double current)
{
    return pump->installed + pump->life * pow((current - PUMP_BOL) / SPAN, 1 / pump->exponent);
}

struct predictor *predictor_new(void)
{
    return xcalloc(1, sizeof(struct predictor));
}

void predictor_free(struct predictor *predictor)
{
    peers_clear(&predictor->peers);
    free(predictor);
}

/* The forecast never sees the true curve, but only a reading a month, with 1 mA of noise and
 * rounded to whole mA. */
static struct laser_record read_pump(struct predictor *predictor, const struct pump *pump,
                                     double threshold, double now)
{
    static const struct lit_clock always_lit;
    double hours_in_service = fmin(now, pump->removed) - pump->installed;
    size_t n = MIN((size_t)(hours_in_service / READING_INTERVAL) + 1, MAX_READINGS);
    uint64_t seed = pump->seed;

    for (size_t i = 0; i < n; i++) {
        double age = (double)i * READING_INTERVAL;
        double current = PUMP_BOL + SPAN * pow(age / pump->life, pump->exponent);

        predictor->samples[i] = (struct sample){ .hours = pump->installed + age,
                                                 .current = round(current + random_normal(&seed)),
                                                 .temperature = NAN,
                                                 .output_power = NAN,
                                                 .input_power = NAN };
    }
    return (struct laser_record){ .samples = predictor->samples,
                                  .n = n,
                                  .clock = &always_lit,
                                  .kind = KIND_EDFA,
                                  .installed = pump->installed,
                                  .stated = { PUMP_BOL, threshold, PUMP_MAX },
                                  .design_life = DESIGN_LIFE };
}

void predictor_learn(struct predictor *predictor, const struct pump *pumps, size_t n, double now)
{
    struct peers *peers = &predictor->peers;

    peers_clear(peers);
    for (const struct pump *pump = pumps; pump < pumps + n && peers->n_sampled < MAX_PEERS;
         pump++) {
        struct laser_record record = read_pump(predictor, pump, NAN, now);

        peers_add(peers, &record);
    }
    peers_learn(peers, KIND_EDFA, DESIGN_LIFE);
}

double predictor_due(struct predictor *predictor, const struct pump *pump, double threshold,
                     double now)
{
    struct laser_record record = read_pump(predictor, pump, threshold, now);
    struct assessment assessment = { .forecast = laser_forecast_none() };
    const struct laser_forecast *forecast = &assessment.forecast;

    assess(&record, &predictor->peers, &assessment);
    return forecast->rising ? forecast->crossing[0][QUANTILE_05] - now : INFINITY;
}
