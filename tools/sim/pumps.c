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
    struct trend trend;
    struct bank banks[MAX_PEERS];
    struct prior prior;
    struct forecast forecast;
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

/* Builds the trend from the pump's readings. The forecast never sees the true curve, but only a
 * reading a month, with 1 mA of noise and rounded to whole mA. */
static void read_pump(struct predictor *predictor, const struct pump *pump, double now)
{
    double hours_in_service = fmin(now, pump->removed) - pump->installed;
    size_t n = MIN((size_t)(hours_in_service / READING_INTERVAL) + 1, MAX_READINGS);
    uint64_t seed = pump->seed;

    for (size_t i = 0; i < n; i++) {
        double age = (double)i * READING_INTERVAL;
        double current = PUMP_BOL + SPAN * pow(age / pump->life, pump->exponent);

        predictor->samples[i] = (struct sample){ .hours = pump->installed + age,
                                                 .current = round(current + random_normal(&seed)),
                                                 .covariate = { NAN, NAN } };
    }
    trend_build(predictor->samples, n, &predictor->trend);
}

void predictor_learn(struct predictor *predictor, const struct pump *pumps, size_t n, double now)
{
    const struct bank *banks[MAX_PEERS];
    size_t peers = 0;

    for (const struct pump *pump = pumps; pump < pumps + n && peers < MAX_PEERS; pump++) {
        read_pump(predictor, pump, now);
        if (predictor->trend.n < 2)
            continue;
        bank_run(&predictor->trend, pump->installed, DESIGN_LIFE, SPAN, &predictor->banks[peers]);
        banks[peers] = &predictor->banks[peers];
        peers++;
    }
    empirical_bayes_learn(banks, peers, &predictor->prior);
}

double predictor_due(struct predictor *predictor, const struct pump *pump, double threshold,
                     double now)
{
    double times[QUANTILES];

    read_pump(predictor, pump, now);
    if (!forecast_possible(&predictor->trend, &predictor->prior))
        return INFINITY;
    bank_run(&predictor->trend, pump->installed, DESIGN_LIFE, SPAN, &predictor->banks[0]);
    forecast_make(&predictor->trend, &predictor->banks[0], &predictor->prior, DESIGN_LIFE, SPAN,
                  &predictor->forecast);
    forecast_crossing(&predictor->forecast, threshold, times);
    return predictor->forecast.rising > FORECAST_RISING ? times[QUANTILE_05] - now : INFINITY;
}
