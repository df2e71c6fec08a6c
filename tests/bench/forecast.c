/* Scores the forecast on simulated fleets, beside a least-squares line.
 * Run it with `make bench-forecast`. An argument chooses another seed. */
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "base/units.h"
#include "curves.h"
#include "model/assess.h"

#define LIFE (10 * HOURS_PER_YEAR)

enum { UNITS = 240, MAX_FLEET = 40, STAGES = 4 };

/* The fractions of the time to the crossing that have been observed. */
static const double stages[STAGES] = { 0.25, 0.5, 0.75, 0.9 };

struct trial {
    const char *name;
    enum shape shape;
    size_t fleet; /* The number of units that are each other's peers. */
    double bol, max;
    double limits[4]; /* Each limit is scored. The list ends with 0. */
};

struct setting {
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

/* The forecast holds for the present load, so the limits are moved with that load. `bol` is set a
 * little low, so that the limit on the current comes before the limit on the ratio. */
static struct laser_record record_of(const struct history *history, size_t n,
                                     const struct trial *trial, const struct setting *setting,
                                     double limit)
{
    static const struct lit_clock always_lit;
    double load = history->load_factor.at[n - 1];

    return (struct laser_record){
        .samples = history->samples.at,
        .n = n,
        .clock = &always_lit,
        .kind = KIND_EDFA,
        .installed = setting->birth,
        .stated = { 0.97 * load * trial->bol, load * limit, load * trial->max },
        .design_life = LIFE,
    };
}

static void score_unit(const struct history *history, const struct trial *trial,
                       const struct setting *setting, const struct peers *peers, double limit,
                       double stage, struct score *score)
{
    struct assessment assessment = { .forecast = laser_forecast_none() };
    const float *times = assessment.forecast.crossing[0];
    double truth = crossing_of(history, limit);

    if (isnan(truth))
        return;

    size_t seen = samples_until(history, stage * truth);
    struct laser_record record = record_of(history, seen, trial, setting, limit);
    double start = cpu_seconds();

    assess(&record, peers, &assessment);
    score->seconds += cpu_seconds() - start;
    VEC_PUSH(score->errors,
             isnan(times[QUANTILE_50]) ? INFINITY : fabs(times[QUANTILE_50] / truth - 1));
    VEC_PUSH(score->line_errors, fabs(line_crossing(history, seen, limit) / truth - 1));
    VEC_PUSH(score->widths, isfinite(times[QUANTILE_05])
                                ? (times[QUANTILE_95] - times[QUANTILE_05]) / truth
                                : INFINITY);
    if (truth < times[QUANTILE_05])
        score->early++;
    else if (truth <= times[QUANTILE_95])
        score->covered++;
}

/* Learns from lasers that were observed up to a stage, or for their whole lives if that is NAN. */
static void learn(struct peers *peers, const struct history *histories, const struct trial *trial,
                  const struct setting *setting, double limit, double stage)
{
    peers_clear(peers);
    for (const struct history *history = histories; history < histories + trial->fleet; history++) {
        double observed = stage * crossing_of(history, limit);
        size_t seen = isnan(observed) ? history->samples.n : samples_until(history, observed);
        struct laser_record record = record_of(history, seen, trial, setting, limit);

        peers_add(peers, &record);
    }
    peers_learn(peers, KIND_EDFA, LIFE);
}

/* Peers are either old units with whole lives behind them, or the scored units themselves. */
static void score_fleet(const struct trial *trial, const struct setting *setting, uint64_t seed,
                        struct score scores[STAGES])
{
    static struct peers peers;
    struct history units[MAX_FLEET] = { 0 };
    struct history old_units[MAX_FLEET] = { 0 };

    for (size_t i = 0; i < trial->fleet; i++) {
        curves_simulate(trial->shape, seed + i, &units[i]);
        if (setting->old_peers)
            curves_simulate(trial->shape, seed + i + UNITS, &old_units[i]);
    }
    if (setting->old_peers)
        learn(&peers, old_units, trial, setting, trial->limits[0], NAN);
    for (const double *limit = trial->limits; *limit > 0; limit++) {
        for (size_t stage = 0; stage < STAGES; stage++) {
            if (!setting->old_peers)
                learn(&peers, units, trial, setting, *limit, stages[stage]);
            for (size_t i = 0; i < trial->fleet; i++)
                score_unit(&units[i], trial, setting, &peers, *limit, stages[stage],
                           &scores[stage]);
        }
    }
    for (size_t i = 0; i < trial->fleet; i++) {
        curves_free(&units[i]);
        curves_free(&old_units[i]);
    }
    peers_clear(&peers);
}

static void run_trial(const struct trial *trial, const struct setting *setting, uint64_t seed)
{
    struct score scores[STAGES] = { 0 };

    for (size_t first = 0; first < UNITS; first += trial->fleet)
        score_fleet(trial, setting, seed + first, scores);
    for (size_t stage = 0; stage < STAGES; stage++) {
        struct score *score = &scores[stage];
        double n = (double)score->errors.n;

        printf("%-24s %3.0f%% %7.1f %7.1f %7.0f %7.0f %7.0f %7.2f\n", trial->name,
               100 * stages[stage], 100 * stats_median(score->errors.at, score->errors.n),
               100 * stats_median(score->line_errors.at, score->line_errors.n),
               100 * score->covered / n, 100 * score->early / n,
               100 * stats_median(score->widths.at, score->widths.n), 1000 * score->seconds / n);
        fflush(stdout);
        VEC_FREE(score->errors);
        VEC_FREE(score->line_errors);
        VEC_FREE(score->widths);
    }
}

int main(int argc, char **argv)
{
    static const struct trial trials[] = {
        { "concave", SHAPE_CONCAVE, 40, 550, 671, { 620, 660, 670 } },
        { "concave, no power law", SHAPE_SATURATING, 40, 550, 671, { 620, 660, 670 } },
        { "straight, wandering", SHAPE_WANDERING, 15, 100, 111, { 110 } },
        { "late wear-out", SHAPE_WEAR_OUT, 40, 550, 671, { 620, 660, 670 } },
        { "late, sharp knee", SHAPE_KNEE, 40, 550, 671, { 620, 670 } },
        { "exponential", SHAPE_RUNAWAY, 15, 550, 671, { 670 } },
    };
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
        for (size_t i = 0; i < COUNT(trials); i++)
            run_trial(&trials[i], &setting, seed);
    }
    return 0;
}
