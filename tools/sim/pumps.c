#include "sim/pumps.h"

#include "base/alloc.h"
#include "base/random.h"
#include "base/units.h"

#define DESIGN_LIFE (10 * HOURS_PER_YEAR)
#define SPAN (PUMP_MAX - PUMP_BOL)
#define READING_INTERVAL (HOURS_PER_YEAR / 12)

enum { MOST_PEERS = 20, MOST_READINGS = 1200 };

struct seer {
    struct sample samples[MOST_READINGS];
    struct trend trend;
    struct bank banks[MOST_PEERS];
    struct prior prior;
    struct forecast forecast;
};

struct pump pump_new(uint64_t seed, double born, double fit)
{
    struct pump pump = { .seed = random_next(&seed), .born = born, .removed = INFINITY };

    pump.life = DESIGN_LIFE * exp(0.3 * random_normal(&seed));
    pump.power = random_between(&seed, 0.4, 0.8);
    pump.fails = born + fmin(pump.life, -log(1 - random_between(&seed, 0, 1)) * 1e9 / fit);
    return pump;
}

double pump_reaches(const struct pump *pump, double current)
{
    return pump->born + pump->life * pow((current - PUMP_BOL) / SPAN, 1 / pump->power);
}

struct seer *seer_new(void)
{
    return xcalloc(1, sizeof(struct seer));
}

/* The forecast sees only these: whole mA, with noise, once a month. */
static void read_pump(struct seer *seer, const struct pump *pump, double now)
{
    size_t n = MIN((size_t)((fmin(now, pump->removed) - pump->born) / READING_INTERVAL) + 1,
                   MOST_READINGS);
    uint64_t seed = pump->seed;

    for (size_t i = 0; i < n; i++) {
        double age = (double)i * READING_INTERVAL;

        seer->samples[i] = (struct sample){
            pump->born + age,
            round(PUMP_BOL + SPAN * pow(age / pump->life, pump->power) + random_normal(&seed)),
            { NAN, NAN }
        };
    }
    trend_build(seer->samples, n, &seer->trend);
}

void seer_learn(struct seer *seer, const struct pump *pumps, size_t n, double now)
{
    const struct bank *banks[MOST_PEERS];
    size_t peers = 0;

    for (const struct pump *pump = pumps; pump < pumps + n && peers < MOST_PEERS; pump++) {
        read_pump(seer, pump, now);
        if (seer->trend.n < 2)
            continue;
        bank_run(&seer->trend, pump->born, DESIGN_LIFE, SPAN, &seer->banks[peers]);
        banks[peers] = &seer->banks[peers];
        peers++;
    }
    prior_learn(banks, peers, &seer->prior);
}

double seer_due(struct seer *seer, const struct pump *pump, double threshold, double now)
{
    double times[QUANTILES];

    read_pump(seer, pump, now);
    if (!forecast_possible(&seer->trend, &seer->prior))
        return INFINITY;
    bank_run(&seer->trend, pump->born, DESIGN_LIFE, SPAN, &seer->banks[0]);
    forecast_make(&seer->trend, &seer->banks[0], &seer->prior, DESIGN_LIFE, SPAN, &seer->forecast);
    forecast_crossing(&seer->forecast, threshold, times);
    return seer->forecast.rising > FORECAST_RISING ? times[QUANTILE_05] - now : INFINITY;
}
