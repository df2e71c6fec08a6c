#include "model/forecast.h"

#include <stdlib.h>

#include "base/alloc.h"

#define LAW_DOUBT 0.12 /* of the predicted rise */
/* The saturating shapes' range is itself such doubt. What is left for them is the gap between one
 * shape and the next, as a variance for each span of rise. */
#define SHAPE_DOUBT 0.002
#define HORIZON 20.0      /* lives; a crossing beyond it is never */
#define TELLING_RISE 0.03 /* spans */
#define SURPRISING_PACE 6.0
#define SURE 4.0 /* standard deviations */

enum { SETTLED_BUCKETS = 6, SETTLED_HOURS = 14 * 24, BISECTIONS = 5 };

/* Spans an hour, from the first bucket to the last. */
double forecast_pace(const struct trend *trend, double span)
{
    if (trend->n < 2)
        return 0;

    const struct bucket *first = trend->buckets, *last = first + trend->n - 1;
    double rise = (last->current - first->current) / span;

    return rise > TELLING_RISE ? rise / (last->hours - first->hours) : 0;
}

static int compare_paces(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Wear is fastest at first, so a pace of a few spans a life is no surprise. */
double forecast_life(double *paces, size_t n, double design_life)
{
    qsort(paces, n, sizeof *paces, compare_paces);
    return n && paces[n / 2] * design_life > SURPRISING_PACE ? 1 / paces[n / 2] : design_life;
}

bool forecast_possible(const struct trend *trend, const struct prior *prior)
{
    return trend->n >= (prior->learned ? 2 : 3);
}

static struct path path_of(const struct bank *bank, const struct belief *b, double weight)
{
    const struct cell_fit *fit = &bank->cells[b->age][b->shape][b->ratio];
    double worn = bank->worn[b->age][b->shape];

    return (struct path){
        .weight = weight,
        .birth = bank->birth[b->age],
        .shape = b->shape,
        .worn = worn,
        .onset = b->onset < 0 ? INFINITY : bank->onset[b->onset],
        .level = fit->current.held,
        .rate = b->rate,
        .rate_variance = b->rate_variance,
        .lag = worn - fit->wear.held,
        .knee = b->knee,
        .knee_by_rate = b->knee_by_rate,
        .knee_variance = b->knee_variance,
        .knee_held = b->onset < 0 ? 0 : fit->knee[b->onset].held,
        .doubt = b->noise * fit->doubt,
        .wander = b->noise * bank_ratio(b->ratio),
    };
}

struct normal {
    double mean, variance;
};

static struct normal path_at(const struct path *p, double time)
{
    double more = MAX(bank_wear(p->shape, time - p->birth) - p->worn, 0),
           past_onset = MAX(time - p->onset, 0);
    double bend = past_onset * past_onset - p->knee_held,
           by_rate = more + p->lag - p->knee_by_rate * bend;
    double rise = p->rate * more + (p->knee - p->knee_by_rate * p->rate) * bend;
    double law = p->shape < POWERS ? LAW_DOUBT * LAW_DOUBT * rise * rise : SHAPE_DOUBT * fabs(rise);

    return (struct normal){ p->level + p->rate * by_rate + p->knee * bend,
                            p->doubt + p->wander * more + p->rate_variance * by_rate * by_rate +
                                p->knee_variance * bend * bend + law };
}

/* Wear-out that has not begun leaves no trace in the readings, so a share of each straight path is
 * bent from now on, or from a little later. */
static void add_future_wear_out(struct forecast *f, double share)
{
    static const double delays[] = { 0, 0.1, 0.25 }; /* of its age */

    for (size_t i = 0, n = f->n; i < n; i++) {
        struct path *straight = &f->paths[i], *bent = &f->paths[f->n];
        double age = f->last - straight->birth,
               scale = prior_knee_scale(straight->rate * straight->worn, age);

        if (isfinite(straight->onset))
            continue;
        *bent = *straight;
        bent->weight *= share;
        straight->weight -= bent->weight;
        bent->onset = f->last + delays[i % COUNT(delays)] * age;
        bent->knee =
            straight->rate > 0 ? scale * MIN(straight->rate * straight->worn / 0.05, 1) : 0;
        bent->knee_variance = pow(0.4 * bent->knee, 2);
        f->n++;
    }
}

/* Draws evenly from the beliefs, so that the cost of a crossing does not grow with the grid. */
static void draw_paths(const struct bank *bank, const struct belief *beliefs, size_t n,
                       struct forecast *f)
{
    double reached = 0.5;

    f->n = 0;
    for (size_t i = 0; i < n && f->n < FORECAST_PATHS; i++) {
        double before = floor(reached);

        reached += beliefs[i].weight * FORECAST_PATHS;
        if (floor(reached) > before)
            f->paths[f->n++] =
                path_of(bank, &beliefs[i], (floor(reached) - before) / FORECAST_PATHS);
    }
}

static void describe(const struct trend *trend, const struct bank *bank,
                     const struct belief *beliefs, size_t n, struct forecast *f)
{
    double rising = 0, accelerating = 0, correction = 0;

    for (const struct belief *b = beliefs; b < beliefs + n; b++) {
        const struct cell_fit *fit = &bank->cells[b->age][b->shape][b->ratio];
        double own = fit->wear.with_current / sqrt(b->noise * fit->wear.with_itself + 1e-300);

        rising += own > SURE ? b->weight : 0;
        for (enum covariate c = 0; c < COVARIATES; c++)
            correction += b->weight * (fit->by_current[c] - b->rate * fit->by_wear[c]) *
                          trend->start.covariate[c];
        if (b->onset < 0)
            continue;

        /* It is quickening if its slope has doubled since the onset, and that has
         * come to matter. */
        double knee = b->knee - b->knee_by_rate * b->rate,
               since = bank->last - bank->onset[b->onset];
        double age = bank->onset[b->onset] - bank->birth[b->age];
        double then =
            b->rate * (bank_wear(b->shape, age) - bank_wear(b->shape, 0.9 * age)) / (0.1 * age);

        accelerating += 2 * knee * since > 1.5 * then && knee * since * since > 0.05 &&
                                knee > SURE * sqrt(b->knee_variance)
                            ? b->weight
                            : 0;
    }
    f->baseline = trend->start.current - f->span * correction;
    f->level = 0;
    for (size_t i = 0; i < f->n; i++)
        f->level += f->paths[i].weight * f->span * path_at(&f->paths[i], f->last).mean;
    f->provisional = trend->n < SETTLED_BUCKETS || trend->last - trend->first < SETTLED_HOURS;
    f->accelerating = f->provisional ? 0 : accelerating;
    f->rising = rising;
}

void forecast_make(const struct trend *trend, const struct bank *bank, const struct prior *prior,
                   double life, double span, struct forecast *f)
{
    struct belief *beliefs = xrealloc(NULL, MOST_BELIEFS, sizeof *beliefs);
    size_t n = prior_weigh(prior, bank, beliefs);

    f->life = life;
    f->span = span;
    f->last = trend->last / life;
    f->watched = (trend->last - trend->first) / life;
    draw_paths(bank, beliefs, n, f);
    add_future_wear_out(f, prior->wear_out);
    describe(trend, bank, beliefs, n, f);
    free(beliefs);
}

static double chance_over(const struct forecast *f, double limit, double ahead)
{
    double chance = 0;

    for (const struct path *p = f->paths; p < f->paths + f->n; p++) {
        struct normal at = path_at(p, f->last + ahead);

        chance += p->weight * normal_below((at.mean - limit) / sqrt(at.variance));
    }
    return chance;
}

/* Steps ahead by doubling until each probability is passed, and then narrows that step down. */
void forecast_crossing(const struct forecast *f, double limit, double times[QUANTILES])
{
    static const double probabilities[QUANTILES] = { 0.05, 0.5, 0.95 };
    double near = 0, far = 0, near_chance = 0, far_chance = chance_over(f, limit /= f->span, 0);

    for (enum quantile which = 0; which < QUANTILES; which++) {
        double wanted = probabilities[which];

        while (far_chance < wanted && far < HORIZON) {
            near = far;
            near_chance = far_chance;
            far = far > 0 ? 2 * far : f->watched / 4;
            far_chance = chance_over(f, limit, far);
        }

        double high = far, high_chance = far_chance;

        for (int i = 0; i < BISECTIONS && far > 0 && far_chance >= wanted; i++) {
            double middle = (near + high) / 2, chance = chance_over(f, limit, middle);

            *(chance < wanted ? &near : &high) = middle;
            *(chance < wanted ? &near_chance : &high_chance) = chance;
        }

        double ahead =
            far > 0 ? near + (high - near) * (wanted - near_chance) / (high_chance - near_chance)
                    : 0;

        times[which] = far_chance < wanted ? INFINITY : (f->last + ahead) * f->life;
    }
}
