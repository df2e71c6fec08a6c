#include "forecast/batch.h"

#include <stdio.h>
#include <string.h>

#include "model/forecast.h"
#include "model/wear.h"
#include "store/history/series.h"

enum {
    MAX_PEERS = 40,       /* A prior is learned from at most this many lasers. */
    MAX_CANDIDATES = 200, /* At most this many histories are read to find them. */
};

/* The bounds on the expected rise in a laser's life, as a fraction of its first current. */
#define MIN_RELATIVE_SPAN 0.05
#define MAX_RELATIVE_SPAN 1.0

/* The flags `rising` and `accelerating` have hysteresis, so that their warnings do not flap. A flag
 * is set above FORECAST_RISING or ACCELERATING_SET, and stays set above FLAG_KEEP. */
#define ACCELERATING_SET 0.9
#define FLAG_KEEP 0.3

/* The lasers of a group from which its priors are learned. Nothing here depends on an override. */
struct peers {
    size_t n; /* 0 if there are too few to learn from. */
    struct trend trends[MAX_PEERS];
    double births[MAX_PEERS];
    double relative_span; /* The mean over the peers, or NAN if n is 0. */
};

/* The working memory of a batch, which is too large for a thread's stack. */
struct workspace {
    const struct forecast_batch *batch;
    struct series *series;
    sample_list samples;

    /* The present group. */
    struct peers peers;

    /* The present design life within that group. */
    struct bank peer_banks[MAX_PEERS];
    struct prior prior;
    double life; /* The time scale of the prior, in hours. */

    /* The present task. */
    struct trend trend;
    struct bank bank;
    struct forecast forecast;
};

struct peer_group *forecast_batch_group(struct forecast_batch *batch, const char *model,
                                        const char *laser, enum kind kind, bool age_known)
{
    char name[512];

    snprintf(name, sizeof name, "%d %d %.200s\n%.300s", (int)kind, age_known, model, laser);

    struct peer_group *group = table_get(&batch->groups_by_name, name);

    if (!group) {
        group = ARENA_NEW(&batch->arena, struct peer_group, 1);
        group->kind = kind;
        VEC_PUSH(batch->groups, group);
        table_put(&batch->groups_by_name, arena_strdup(&batch->arena, name), group);
    }
    return group;
}

/* Returns false if the store could not be read. */
static bool read_trend(struct workspace *w, const struct forecast_task *task, struct trend *trend)
{
    if (!series_read(w->series, task->unit_key, task->laser, task->first_seen, w->batch->now,
                     &w->samples))
        return false;
    trend_build(w->samples.at, w->samples.n, trend);
    return true;
}

/* If only the readings show a swap, the install date is the old unit's. The new unit's age then
 * counts from the swap. */
static double birth_of(const struct forecast_task *task, const struct trend *trend)
{
    return trend->swapped && !isnan(task->birth) ? trend->first : task->birth;
}

/* Completes the stated limits with guesses from the baseline current. */
static void complete_limits(double limits[LIMITS], const double stated[LIMITS], double baseline,
                            enum kind kind)
{
    memcpy(limits, stated, LIMITS * sizeof *limits);
    wear_guess_limits(limits, baseline, kind == KIND_EDFA);
}

/* Returns how far a laser's current rises in its life, as a fraction of the current when new. */
static double relative_span(const double stated[LIMITS], const struct trend *trend, enum kind kind)
{
    double limits[LIMITS];

    complete_limits(limits, stated, trend->start.current, kind);

    double rise = limits[LIMIT_MAX] / limits[LIMIT_BOL] - 1;

    return fmin(fmax(rise, MIN_RELATIVE_SPAN), MAX_RELATIVE_SPAN);
}

/* Reads the trends of the group's peers. The candidates are evenly spaced among its tasks. */
static void read_peers(struct workspace *w, const struct peer_group *group)
{
    struct peers *peers = &w->peers;
    size_t candidates = MIN(group->tasks.n, MAX_CANDIDATES);
    double sum_of_spans = 0;

    peers->n = 0;
    for (size_t i = 0; i < candidates && peers->n < MAX_PEERS; i++) {
        const struct forecast_task *task = &group->tasks.at[i * group->tasks.n / candidates];
        struct trend *trend = &peers->trends[peers->n];

        if (!read_trend(w, task, trend) || trend->n < 2)
            continue;
        sum_of_spans += relative_span(task->peer_limits, trend, group->kind);
        peers->births[peers->n++] = birth_of(task, trend);
    }

    /* The laser to be forecast may be among them, and it does not count as its own peer. */
    if (peers->n < PRIOR_MIN_PEERS + 1)
        peers->n = 0;
    peers->relative_span = peers->n > 0 ? sum_of_spans / (double)peers->n : NAN;
}

static double peer_span(const struct peers *peers, const struct trend *trend)
{
    return peers->relative_span * trend->start.current;
}

/* Learns a prior from the peers, on the time scale that follows from one design life. */
static void learn_prior(struct workspace *w, double design_life)
{
    const struct peers *peers = &w->peers;
    const struct bank *banks[MAX_PEERS];
    double slopes[MAX_PEERS];

    for (size_t i = 0; i < peers->n; i++)
        slopes[i] = forecast_mean_slope(&peers->trends[i], peer_span(peers, &peers->trends[i]));
    w->life = forecast_life(slopes, peers->n, design_life);
    for (size_t i = 0; i < peers->n; i++) {
        const struct trend *trend = &peers->trends[i];

        bank_run(trend, peers->births[i], w->life, peer_span(peers, trend), &w->peer_banks[i]);
        banks[i] = &w->peer_banks[i];
    }
    empirical_bayes_learn(banks, peers->n, &w->prior);
}

/* Makes w->forecast from w->trend. A learned prior holds only for the scales that it was learned
 * with. Under the vague prior, the laser's own settings give the scales. */
static void fit_task(struct workspace *w, const struct forecast_task *task, enum kind kind)
{
    const struct trend *trend = &w->trend;
    double span;
    double life;

    if (w->prior.learned) {
        span = peer_span(&w->peers, trend);
        life = w->life;
    } else {
        span = relative_span(task->stated, trend, kind) * trend->start.current;

        double slope = forecast_mean_slope(trend, span);

        life = forecast_life(&slope, 1, task->design_life);
    }
    bank_run(trend, birth_of(task, trend), life, span, &w->bank);
    forecast_make(trend, &w->bank, &w->prior, life, span, &w->forecast);
}

/* Returns what the fleet keeps of a forecast. task->forecast must still be the previous one. */
static struct laser_forecast summarise(const struct forecast *forecast,
                                       const struct forecast_task *task, enum kind kind)
{
    const struct laser_forecast *previous = &task->forecast;
    struct laser_forecast result = {
        .baseline = (float)forecast->baseline,
        .level = (float)forecast->level,
        .threshold = (float)task->stated[LIMIT_THRESHOLD],
        .provisional = forecast->provisional,
    };
    double limits[LIMITS];

    complete_limits(limits, task->stated, forecast->baseline, kind);
    for (enum limit limit = LIMIT_THRESHOLD; limit < LIMITS; limit++) {
        double times[QUANTILES];

        forecast_crossing(forecast, limits[limit], times);
        for (enum quantile q = 0; q < QUANTILES; q++)
            result.crossing[limit - LIMIT_THRESHOLD][q] = (float)times[q];
    }

    double accelerating_above = previous->accelerating ? FLAG_KEEP : ACCELERATING_SET;
    double rising_above = previous->rising ? FLAG_KEEP : FORECAST_RISING;

    result.accelerating = forecast->accelerating > accelerating_above;
    result.rising = forecast->rising > rising_above || result.accelerating;
    return result;
}

static void run_task(struct workspace *w, struct forecast_task *task, enum kind kind)
{
    task->done = read_trend(w, task, &w->trend);
    if (!task->done || !forecast_possible(&w->trend, &w->prior)) {
        task->forecast = laser_forecast_none();
        return;
    }
    fit_task(w, task, kind);
    task->forecast = summarise(&w->forecast, task, kind);
}

/* Returns the shortest design life above `after` among the wanted tasks, or else NAN. */
static double next_design_life(const struct peer_group *group, double after)
{
    double next = NAN;

    VEC_EACH (task, group->tasks)
        if (task->wanted && task->design_life > after)
            next = fmin(next, task->design_life);
    return next;
}

/* The design life sets the time scale of the prior, and a device may override it. The prior is
 * therefore learned once for each design life, always from the same peers. */
static void run_group(struct workspace *w, struct peer_group *group)
{
    const struct job *job = &w->batch->job;
    double design_life = next_design_life(group, -INFINITY);

    if (isnan(design_life) || job->cancelled)
        return;
    read_peers(w, group);
    while (!isnan(design_life) && !job->cancelled) {
        learn_prior(w, design_life);
        VEC_EACH (task, group->tasks)
            if (task->wanted && task->design_life == design_life && !job->cancelled)
                run_task(w, task, group->kind);
        design_life = next_design_life(group, design_life);
    }
}

void forecast_batch_run(struct job *job)
{
    struct forecast_batch *batch = (struct forecast_batch *)job;

    if (batch->groups.n == 0)
        return;

    struct workspace *w = xcalloc(1, sizeof *w);

    w->batch = batch;
    w->series = series_open(batch->database);
    if (w->series) {
        VEC_EACH (group, batch->groups)
            run_group(w, *group);
    }
    series_close(w->series);
    VEC_FREE(w->samples);
    free(w);
}

void forecast_batch_free(struct forecast_batch *batch)
{
    VEC_EACH (group, batch->groups)
        VEC_FREE((*group)->tasks);
    VEC_FREE(batch->groups);
    table_free(&batch->groups_by_name);
    arena_free(&batch->arena);
}
