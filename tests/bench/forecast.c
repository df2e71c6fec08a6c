/* Scores the forecast on simulated fleets, beside a least-squares line.
 * Run it with `make bench-forecast`. An argument chooses another seed. */
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "ageing.h"
#include "base/units.h"
#include "model/forecast.h"

#define LIFE (10 * HOURS_PER_YEAR)

enum { UNITS = 240, MAX_PEERS = 30 };

struct trial {
    const char *name;
    enum curve curve;
    size_t fleet; /* The number of units that share a prior. */
    double span;
    double limits[3]; /* Each limit is scored. Those that are not used are 0. */
};

struct unit {
    struct history history;
    struct trend trend;
    struct bank bank;
    size_t seen; /* The number of samples that the trend was built from. */
};

struct setting {
    double share; /* The fraction of the time to the crossing that has been observed. */
    double birth; /* NAN if the forecast is not given the install date. */
    bool old_peers;
};

struct score {
    VEC(double) errors, line_errors, widths;
    double covered; /* The number of crossings within the 90% interval. */
    double early;   /* The number of crossings before the 5% bound. */
    double seconds;
};

static double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, size_t n)
{
    if (!n)
        return NAN;
    qsort(values, n, sizeof *values, compare);
    return values[n / 2];
}

/* Returns the true first-passage time, interpolated between samples, or NAN if there is none. */
static double crossing_of(const struct history *history, double limit)
{
    for (size_t i = 1; i < history->truth.n; i++) {
        double before = history->truth.at[i - 1];
        double now = history->truth.at[i];

        if (now >= limit)
            return history->samples.at[i].hours -
                   history->samples.at[1].hours * (now - limit) / (now - before);
    }
    return NAN;
}

static size_t samples_until(const struct history *history, double hours)
{
    size_t n = 2;

    while (n < history->samples.n && history->samples.at[n].hours <= hours)
        n++;
    return n;
}

/* Returns when the least-squares line through the first n samples reaches the limit. */
static double line_crossing(const struct history *history, size_t n, double limit)
{
    double t = 0, y = 0, tt = 0, ty = 0; /* These are means. */
    double count = (double)n;

    for (const struct sample *s = history->samples.at; s < history->samples.at + n; s++) {
        t += s->hours / count;
        y += s->current / count;
        tt += s->hours * s->hours / count;
        ty += s->hours * s->current / count;
    }
    return ty > t * y ? t + (limit - y) * (tt - t * t) / (ty - t * y) : INFINITY;
}

static void observe(struct unit *unit, size_t n)
{
    struct sample *copy = xcalloc(n, sizeof *copy);

    memcpy(copy, unit->history.samples.at, n * sizeof *copy);
    unit->seen = n;
    trend_build(copy, n, &unit->trend);
    free(copy);
}

/* Learns from the units as far as they have been observed, and returns the time scale. */
static double learn(const struct trial *trial, const struct setting *setting, struct unit *units,
                    struct prior *prior)
{
    const struct bank *banks[MAX_PEERS];
    double slopes[MAX_PEERS];

    for (size_t i = 0; i < trial->fleet; i++)
        slopes[i] = forecast_mean_slope(&units[i].trend, trial->span);

    double life = forecast_life(slopes, trial->fleet, LIFE);

    for (size_t i = 0; i < trial->fleet; i++) {
        bank_run(&units[i].trend, setting->birth, life, trial->span, &units[i].bank);
        banks[i] = &units[i].bank;
    }
    empirical_bayes_learn(banks, trial->fleet, prior);
    return life;
}

static void score_unit(struct unit *unit, const struct trial *trial, const struct setting *setting,
                       const struct prior *prior, double life, double limit, struct score *score)
{
    static struct forecast forecast;
    double truth = crossing_of(&unit->history, limit);
    double start = cpu_seconds();
    double times[QUANTILES];

    if (isnan(truth))
        return;
    observe(unit, samples_until(&unit->history, setting->share * truth));
    /* The forecast holds for the present load, so the limit is moved with that load. */
    limit *= unit->history.load_factor.at[unit->seen - 1];
    bank_run(&unit->trend, setting->birth, life, trial->span, &unit->bank);
    forecast_make(&unit->trend, &unit->bank, prior, life, trial->span, &forecast);
    forecast_crossing(&forecast, limit, times);
    score->seconds += cpu_seconds() - start;
    VEC_PUSH(score->errors, fabs(times[QUANTILE_50] / truth - 1));
    VEC_PUSH(score->line_errors,
             fabs(line_crossing(&unit->history, unit->seen, limit) / truth - 1));
    VEC_PUSH(score->widths, isinf(times[QUANTILE_05])
                                ? INFINITY
                                : (times[QUANTILE_95] - times[QUANTILE_05]) / truth);
    if (truth < times[QUANTILE_05])
        score->early++;
    else if (truth <= times[QUANTILE_95])
        score->covered++;
}

/* Peers are either old units with whole lives behind them, or the scored units themselves. */
static void score_fleet(const struct trial *trial, const struct setting *setting, uint64_t seed,
                        double limit, struct unit *units, struct score *score)
{
    static struct prior prior;

    for (size_t i = 0; i < trial->fleet; i++) {
        struct history *history = &units[i].history;

        ageing_simulate(trial->curve, seed + i + (setting->old_peers ? UNITS : 0), history);

        double crossing = crossing_of(history, limit);
        double observed = setting->share * (isnan(crossing) ? LIFE : crossing);

        observe(&units[i],
                setting->old_peers ? history->samples.n : samples_until(history, observed));
        ageing_free(history);
    }

    double life = learn(trial, setting, units, &prior);

    for (size_t i = 0; i < trial->fleet; i++) {
        ageing_simulate(trial->curve, seed + i, &units[i].history);
        score_unit(&units[i], trial, setting, &prior, life, limit, score);
        ageing_free(&units[i].history);
    }
}

static void run_trial(const struct trial *trial, const struct setting *setting, uint64_t seed,
                      struct unit *units)
{
    struct score score = { 0 };

    for (size_t first = 0; first < UNITS; first += trial->fleet)
        for (size_t i = 0; i < COUNT(trial->limits) && trial->limits[i] > 0; i++)
            score_fleet(trial, setting, seed + first, trial->limits[i], units, &score);

    double n = (double)score.errors.n;

    printf("%-24s %3.0f%% %7.1f %7.1f %7.0f %7.0f %7.0f %7.2f\n", trial->name, 100 * setting->share,
           100 * median(score.errors.at, score.errors.n),
           100 * median(score.line_errors.at, score.line_errors.n), 100 * score.covered / n,
           100 * score.early / n, 100 * median(score.widths.at, score.widths.n),
           1000 * score.seconds / n);
    VEC_FREE(score.errors);
    VEC_FREE(score.line_errors);
    VEC_FREE(score.widths);
}

int main(int argc, char **argv)
{
    static const struct trial trials[] = {
        { "concave", CURVE_CONCAVE, MAX_PEERS, 120, { 620, 660, 670 } },
        { "concave, no power law", CURVE_SATURATING, MAX_PEERS, 120, { 620, 660, 670 } },
        { "late wear-out", CURVE_WEAR_OUT, MAX_PEERS, 120, { 620, 660, 670 } },
        { "straight, wandering", CURVE_WANDERING, 15, 10, { 110 } },
    };
    struct unit *units = xcalloc(MAX_PEERS, sizeof *units);
    uint64_t seed = 1000003 * (argc > 1 ? strtoull(argv[1], NULL, 10) : 1);

    printf("Simulated fleets of %d units. Errors and widths are medians, in %% of the true "
           "crossing time.\n",
           UNITS);
    for (int variant = 0; variant < 4; variant++) {
        struct setting setting = { .birth = variant % 2 ? NAN : 0, .old_peers = variant < 2 };

        printf("\nPeers %s; install date %s\n",
               setting.old_peers ? "with whole lives" : "no older than the unit",
               variant % 2 ? "unknown" : "known");
        printf("%-24s %4s %7s %7s %7s %7s %7s %7s\n", "curves", "at", "error", "line's", "covers",
               "early", "width", "ms");
        for (size_t i = 0; i < 3 * COUNT(trials); i++) {
            setting.share = (double)(i % 3 + 1) / 4;
            run_trial(&trials[i / 3], &setting, seed, units);
        }
    }
    free(units);
    return 0;
}
