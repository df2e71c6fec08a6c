#include "model/margin.h"

#include "base/alloc.h"
#include "model/stats.h"

/* A margin allows for this many standard deviations of the errors. */
#define MARGIN_Z 3.0

/* No smaller rise of the ratio is taken for wear. */
#define MIN_RISE 0.01

/* A season takes at least this long to do what it can. */
#define SEASON_HOURS (16 * 7 * 24.0)

/* If only the input is measured, more input may mean more channels. A current that is proportional
 * to the load then rises by this much for each dB. */
#define MAX_LOAD_PER_DB (M_LN10 / 10)

/* A step of this multiple of the noise can hide in that noise. Pumps may rebalance in any
 * amplifier, which allows for one such step. If the load is not fully measured, channels and fibre
 * repairs bring that to the second figure. Their sum is kept within the bounds. */
#define HIDDEN_STEP_TO_NOISE 4.0
#define HIDDEN_STEPS_UNMEASURED 3.0
#define MIN_HIDDEN_STEPS 0.02
#define MAX_HIDDEN_STEPS 0.055

/* The lag of the smoothed load is measured over this many points. */
enum { LAG_POINTS = 3 };

/* Returns how much more current the last few readings of the load call for than the smoothed load
 * does. The smoothed load lags behind a quick run of small additions. */
static double load_lag(const struct ageing *ageing)
{
    struct response load = { .mean = { [TERM_OUTPUT] = ageing->response.mean[TERM_OUTPUT],
                                       [TERM_INPUT] = ageing->response.mean[TERM_INPUT] } };
    struct line lag = { 0 };

    for (size_t i = ageing->n - MIN(ageing->n, LAG_POINTS); i < ageing->n; i++)
        line_add(&lag, 0,
                 response_effect(&load, &ageing->points[i].read) -
                     response_effect(&load, &ageing->points[i].smoothed));
    return fmax(lag.mean_y, 0);
}

/* Returns the variance that the joins add to the rise since a point. Sets the drift, which is how
 * far each term of the response has moved between the steps. */
static double follow_since(const struct ageing *ageing, size_t from, double drift[TERMS])
{
    struct operating_point before =
        response_gradient(&ageing->response, &ageing->points[from].smoothed);
    double variance = 0;

    for (size_t i = from + 1; i < ageing->n; i++) {
        const struct ageing_point *point = &ageing->points[i];
        struct operating_point here = response_gradient(&ageing->response, &point->smoothed);

        variance += point->step_variance;
        for (enum term term = 0; term < TERMS && point->step_variance == 0; term++)
            drift[term] += here.value[term] - before.value[term];
        before = here;
    }
    return variance;
}

double margin_since(const struct ageing *ageing, size_t from)
{
    const struct response *response = &ageing->response;
    const struct meters *meters = &ageing->meters;
    double hours = ageing->points[ageing->n - 1].hours - ageing->points[from].hours;
    double drift[TERMS] = { 0 };
    double joins = follow_since(ageing, from, drift);
    double margin = ageing->resolution + load_lag(ageing) + meters->weather +
                    meters->season * fmin(hours / SEASON_HOURS, 1);

    for (enum term term = 0; term < TERMS; term++)
        margin += 2 * response_meter_error(response, term, drift[term] / 2);

    if (meters->is_pump && !meters->has_output)
        margin += MAX_LOAD_PER_DB * fmax(drift[TERM_INPUT], 0);

    double error = MARGIN_Z * sqrt(joins + response_variance(response, drift));

    /* A lighter load cannot have raised the current. So at worst, the correction for that load was
     * not called for at all. */
    if (drift[TERM_OUTPUT] < 0 && drift[TERM_INPUT] >= 0) {
        double correction = -response->mean[TERM_OUTPUT] * drift[TERM_OUTPUT] -
                            response->mean[TERM_INPUT] * drift[TERM_INPUT];

        drift[TERM_OUTPUT] = 0;
        drift[TERM_INPUT] = 0;
        error = fmin(error, fmax(correction, 0) +
                                MARGIN_Z * sqrt(joins + response_variance(response, drift)));
    }
    return margin + error;
}

static double hidden_steps(const struct ageing *ageing)
{
    double steps = ageing->meters.load_unmeasured ? HIDDEN_STEPS_UNMEASURED : 1;
    double sum = steps * HIDDEN_STEP_TO_NOISE * ageing->noise;

    return ageing->meters.is_pump ? fmin(fmax(sum, MIN_HIDDEN_STEPS), MAX_HIDDEN_STEPS) : 0;
}

/* Wear shows only between the steps. The rise of a line through k points has 12 / k times the
 * variance of one point. */
static double error_between_steps(const struct ageing *ageing)
{
    double steps = 0;

    for (size_t i = 1; i < ageing->n; i++)
        steps += ageing->points[i].step_variance > 0;

    double stretch = (double)ageing->n / (steps + 1);

    return MARGIN_Z * ageing->slow_noise * sqrt(steps * 12 / stretch);
}

double margin_of_ratio(const struct ageing *ageing)
{
    return fmax(MIN_RISE,
                margin_since(ageing, 0) + hidden_steps(ageing) + error_between_steps(ageing));
}
