#include "forecast/batch.h"

#include <stdio.h>
#include <string.h>

#include "model/forecast.h"
#include "model/wear.h"
#include "store/history/series.h"

enum { MOST_PEERS = 40, MOST_TRIED = 200 };

/* Too large for a thread's stack. */
struct bench {
    struct forecast_batch *tasks;
    struct series *series;
    sample_list samples;
    struct trend trends[MOST_PEERS], trend;
    struct bank banks[MOST_PEERS];
    struct prior prior;
    struct forecast forecast;
    double span_share, life; /* of the group, if its prior is learned */
};

struct peer_group *forecast_batch_group(struct forecast_batch *tasks, const char *model,
                                        const char *laser, enum kind kind, bool age_known)
{
    char name[512];

    snprintf(name, sizeof name, "%d %d %.200s\n%.300s", (int)kind, age_known, model, laser);

    struct peer_group *group = table_get(&tasks->groups_by_name, name);

    if (!group) {
        group = ARENA_NEW(&tasks->arena, struct peer_group, 1);
        group->kind = kind;
        VEC_PUSH(tasks->groups, group);
        table_put(&tasks->groups_by_name, arena_strdup(&tasks->arena, name), group);
    }
    return group;
}

static bool read_trend(struct bench *b, const struct forecast_task *task, struct trend *trend)
{
    if (!series_read(b->series, task->unit_key, task->laser, task->first_seen, b->tasks->now,
                     &b->samples))
        return false;
    trend_build(b->samples.at, b->samples.n, trend);
    return true;
}

/* After a swap that only the readings show, the install date is the old unit's. */
static double birth_of(const struct forecast_task *task, const struct trend *trend)
{
    return trend->renewed && !isnan(task->birth) ? trend->first : task->birth;
}

/* How far a laser's current rises in its life, as a share of what it began with. */
static double span_share(const struct peer_group *group, const struct forecast_task *task,
                         const struct trend *trend)
{
    double limits[LIMITS];

    memcpy(limits, task->stated, sizeof limits);
    wear_guess_limits(limits, trend->start.current, group->kind == KIND_EDFA);
    return fmin(fmax(limits[LIMIT_MAX] / limits[LIMIT_BOL] - 1, 0.05), 1);
}

static void learn(struct bench *b, const struct peer_group *group, double design_life)
{
    const struct forecast_task *peers[MOST_PEERS];
    const struct bank *banks[MOST_PEERS];
    double paces[MOST_PEERS], shares = 0;
    size_t n = 0, tried = MIN(group->tasks.n, MOST_TRIED);

    for (size_t i = 0; i < tried && n < MOST_PEERS; i++) {
        peers[n] = &group->tasks.at[i * group->tasks.n / tried];
        if (read_trend(b, peers[n], &b->trends[n]) && b->trends[n].n >= 2) {
            shares += span_share(group, peers[n], &b->trends[n]);
            n++;
        }
    }
    /* The laser itself is among them. */
    n = n > PRIOR_LEAST_PEERS ? n : 0;
    b->span_share = n ? shares / (double)n : NAN;
    for (size_t i = 0; i < n; i++)
        paces[i] = forecast_pace(&b->trends[i], b->span_share * b->trends[i].start.current);
    b->life = forecast_life(paces, n, design_life);
    for (size_t i = 0; i < n; i++) {
        bank_run(&b->trends[i], birth_of(peers[i], &b->trends[i]), b->life,
                 b->span_share * b->trends[i].start.current, &b->banks[i]);
        banks[i] = &b->banks[i];
    }
    prior_learn(banks, n, &b->prior);
}

static void forecast_one(struct bench *b, const struct peer_group *group,
                         struct forecast_task *task)
{
    struct trend *trend = &b->trend;
    struct forecast *forecast = &b->forecast;
    struct laser_forecast before = task->forecast;

    task->done = read_trend(b, task, trend);
    task->forecast = laser_forecast_none();
    if (!task->done || !forecast_possible(trend, &b->prior))
        return;

    double span =
        (b->prior.learned ? b->span_share : span_share(group, task, trend)) * trend->start.current;
    double pace = forecast_pace(trend, span),
           life = b->prior.learned ? b->life : forecast_life(&pace, 1, task->design_life);
    double limits[LIMITS], times[QUANTILES];

    bank_run(trend, birth_of(task, trend), life, span, &b->banks[0]);
    forecast_make(trend, &b->banks[0], &b->prior, life, span, forecast);
    memcpy(limits, task->stated, sizeof limits);
    wear_guess_limits(limits, forecast->baseline, group->kind == KIND_EDFA);
    for (enum limit limit = LIMIT_THRESHOLD; limit < LIMITS; limit++) {
        forecast_crossing(forecast, limits[limit], times);
        for (enum quantile q = 0; q < QUANTILES; q++)
            task->forecast.crossing[limit - LIMIT_THRESHOLD][q] = (float)times[q];
    }
    task->forecast.baseline = (float)forecast->baseline;
    task->forecast.threshold = (float)task->stated[LIMIT_THRESHOLD];
    task->forecast.level = (float)forecast->level;
    task->forecast.provisional = forecast->provisional;
    /* What was believed is not given up at the first doubt, or its warning would come and go. */
    task->forecast.accelerating = forecast->accelerating > (before.accelerating ? 0.3 : 0.9);
    task->forecast.rising =
        forecast->rising > (before.rising ? 0.3 : FORECAST_RISING) || task->forecast.accelerating;
}

void forecast_batch_run(struct job *job)
{
    struct bench *b = xcalloc(1, sizeof *b);

    b->tasks = (struct forecast_batch *)job;
    b->series = b->tasks->groups.n ? series_open(b->tasks->database) : NULL;
    for (size_t i = 0; b->series && i < b->tasks->groups.n; i++) {
        struct peer_group *group = b->tasks->groups.at[i];
        bool learned = false;

        VEC_EACH (task, group->tasks) {
            if (!task->wanted || job->cancelled)
                continue;
            if (!learned)
                learn(b, group, task->design_life);
            learned = true;
            forecast_one(b, group, task);
        }
    }
    series_close(b->series);
    VEC_FREE(b->samples);
    free(b);
}

void forecast_batch_free(struct forecast_batch *tasks)
{
    VEC_EACH (group, tasks->groups)
        VEC_FREE((*group)->tasks);
    VEC_FREE(tasks->groups);
    table_free(&tasks->groups_by_name);
    arena_free(&tasks->arena);
}
