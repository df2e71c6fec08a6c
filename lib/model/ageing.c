#include "model/ageing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/units.h"
#include "model/smooth.h"
#include "model/stats.h"
#include "model/steps.h"

/* No reading is taken to be more precise than this, relative to its size. */
#define MIN_NOISE 2e-4

/* The slow response is fitted to the changes between means over this time. */
#define BLOCK_HOURS (14 * 24.0)

/* The meters show the response to the weather if the temperature scatters by three times a
 * thermometer's error, and one digit of the current is within the noise. The response to a season
 * may differ from it by the last share. */
#define MIN_WEATHER_KELVIN 1.5
#define MAX_DIGIT_TO_NOISE 1.5
#define WEATHER_TO_SEASON_SD 0.1

/* The first and the present level come from lines through so many points that they have about this
 * standard error. */
#define LEVEL_ERROR 0.0015

/* The ratio of a laser whose seasons are unknown means nothing if it scatters this much. */
#define MAX_NOISE_WITHOUT_SEASON 0.01

/* Without a thermometer, a step must exceed the weather by this many digits. Rounding can add one
 * on each side. */
#define WEATHER_DIGITS 2.0

/* Samples that are this far apart may show a whole failure as two rises of at least this size. */
#define SPARSE_HOURS (2.5 * 24)
#define SPARSE_RISE 0.05

/* A shorter line gives the present level if it is higher by this many standard errors, and also by
 * the second figure, which is more than hidden steps can make. */
#define BEND_Z 4.0
#define MIN_BEND 0.055

/* The shortest of those lines has this many points. */
enum { MIN_LEVEL_POINTS = 4 };

/* The working state of one estimate. All arrays have n elements. */
struct work {
    size_t n;
    struct response_node *nodes; /* The samples. */
    bool *step;
    double *hours, *level; /* The storage of a struct level_series. */
    const struct meters *meters;
};

/* Sets the levels to the log currents less the response. */
static void correct_levels(const struct work *work, const struct response *response)
{
    for (size_t i = 0; i < work->n; i++)
        work->level[i] =
            work->nodes[i].log_current - response_effect(response, &work->nodes[i].point);
}

/* Corrects the levels, and returns them as a series whose noise has been measured. */
static struct level_series corrected_series(const struct work *work,
                                            const struct response *response)
{
    struct level_series series = { .n = work->n, .hours = work->hours, .level = work->level };
    double mean = 0;

    correct_levels(work, response);
    for (size_t i = 0; i < work->n; i++) {
        work->hours[i] = work->nodes[i].hours;
        mean += work->nodes[i].log_current / (double)work->n;
    }

    /* Rounding to the resolution has the standard deviation of a uniform distribution. */
    series.resolution = work->meters->resolution / exp(mean);
    if (work->meters->is_uncooled && !work->meters->has_temperature)
        series.weather = work->meters->weather + WEATHER_DIGITS * series.resolution;
    series.noise = fmax(steps_noise(&series), fmax(series.resolution / sqrt(12), MIN_NOISE));
    return series;
}

/* Returns how much the corrected current changes from day to day. The root keeps a few large steps
 * from outweighing many small changes. */
static double roughness(const struct work *work, const struct response *response)
{
    double sum = 0;

    correct_levels(work, response);
    for (size_t i = 1; i < work->n; i++)
        sum += sqrt(fabs(work->level[i] - work->level[i - 1]));
    return sum;
}

/* A power meter may flicker between two digits while the load stands still. To follow such a meter
 * from day to day would only add its flicker to the current. */
static struct response fit_daily_response(const struct work *work, const struct response *prior)
{
    struct response daily = response_fit(prior, work->nodes, work->n, MIN_NOISE, false);

    for (enum term term = TERM_OUTPUT; term <= TERM_INPUT; term++) {
        struct response without = daily;

        without.mean[term] = 0;
        if (roughness(work, &without) < roughness(work, &daily))
            daily = without;
    }
    return daily;
}

/* Drops the nodes that `find` marks in the corrected series. */
static void drop_nodes(struct work *work, const struct response *daily,
                       void (*find)(const struct level_series *series, bool *marks))
{
    struct level_series series = corrected_series(work, daily);
    bool *marks = xcalloc(work->n, sizeof *marks);
    size_t kept = 0;

    find(&series, marks);
    for (size_t i = 0; i < series.n; i++)
        if (!marks[i])
            work->nodes[kept++] = work->nodes[i];
    work->n = kept;
    free(marks);
}

static bool is_sparse_rise(const struct level_series *series, size_t i)
{
    double least = fmax(SPARSE_RISE, 2 * series->resolution);

    return series->hours[i] - series->hours[i - 1] >= SPARSE_HOURS &&
           series->level[i] - series->level[i - 1] > least;
}

/* Weekly readings cannot show that a rise came within a day. Two large rises in a row that the load
 * does not explain are therefore taken for a ramp, and not for two steps. */
static void keep_sparse_ramps(struct work *work, const struct response *daily)
{
    struct level_series series = corrected_series(work, daily);

    for (size_t i = 2; i < series.n; i++)
        if (is_sparse_rise(&series, i - 1) && is_sparse_rise(&series, i))
            work->step[i - 1] = work->step[i] = false;
}

/* A step shows in the corrected current if the load does not explain it, and in the current itself
 * if the load does. Returns the noise of the corrected readings. */
static double find_steps(struct work *work, const struct response *daily)
{
    struct response without_load = *daily;
    struct level_series series = corrected_series(work, daily);
    double noise = series.noise;

    memset(work->step, 0, work->n * sizeof *work->step);
    steps_find(&series, !work->meters->is_uncooled, work->step);
    without_load.mean[TERM_OUTPUT] = 0;
    without_load.mean[TERM_INPUT] = 0;
    series = corrected_series(work, &without_load);
    steps_find(&series, !work->meters->is_uncooled, work->step);
    if (work->meters->has_output || !work->meters->is_pump)
        keep_sparse_ramps(work, daily);
    return noise;
}

/* Smooths the conditions of the points. The power is smoothed in dB, as its meter's noise is. */
static void smooth_conditions(struct work *work, struct ageing_point *points)
{
    for (size_t i = 0; i < work->n; i++) {
        points[i].read = work->nodes[i].point;
        points[i].smoothed = work->nodes[i].point;
    }
    for (enum term term = TERM_TEMPERATURE; term <= TERM_INPUT; term++) {
        bool varies = false;

        for (size_t i = 0; i < work->n; i++) {
            double value = points[i].read.value[term];

            varies = varies || value != points[0].read.value[term];
            work->level[i] = term == TERM_OUTPUT ? log1p(value) : value;
        }
        if (!varies)
            continue;
        smooth_between_steps(work->level, work->step, work->n);
        for (size_t i = 0; i < work->n; i++)
            points[i].smoothed.value[term] =
                term == TERM_OUTPUT ? expm1(work->level[i]) : work->level[i];
    }
}

/* Wear can keep step with a season, but not with the weather. So the response to the weather is the
 * safer guide, if the meters can show it. Returns the prior, narrowed by that response if so. */
static struct response narrow_by_weather(struct work *work, const struct response *prior,
                                         const struct response *daily)
{
    struct response narrowed = *prior;
    struct level_series series = corrected_series(work, daily);

    for (size_t i = 0; i < work->n; i++)
        work->level[i] = work->nodes[i].point.value[TERM_TEMPERATURE];

    double weather = steps_noise(&(struct level_series){ .n = work->n, .level = work->level });
    double per_kelvin = daily->mean[TERM_TEMPERATURE];
    double sd = hypot(daily->sd[TERM_TEMPERATURE], WEATHER_TO_SEASON_SD * per_kelvin);

    if (weather >= MIN_WEATHER_KELVIN && series.resolution < MAX_DIGIT_TO_NOISE * series.noise &&
        sd < prior->sd[TERM_TEMPERATURE]) {
        narrowed.mean[TERM_TEMPERATURE] = per_kelvin;
        narrowed.sd[TERM_TEMPERATURE] = sd;
    }
    return narrowed;
}

/* Fits the response to the means of blocks. A block ends at a step. */
static struct response fit_slow_response(const struct work *work, const struct response *prior,
                                         double noise)
{
    struct response_node *blocks = xcalloc(work->n, sizeof *blocks);
    size_t count = 0;

    for (size_t start = 0, end; start < work->n; start = end) {
        struct response_node *block = &blocks[count++];

        end = start + 1;
        while (end < work->n && !work->step[end] &&
               work->nodes[end].hours - work->nodes[start].hours < BLOCK_HOURS)
            end++;
        for (const struct response_node *node = work->nodes + start; node < work->nodes + end;
             node++) {
            double weight = 1 / (double)(end - start);

            block->hours += weight * node->hours;
            block->log_current += weight * node->log_current;
            for (enum term term = 0; term < TERMS; term++)
                block->point.value[term] += weight * node->point.value[term];
        }
    }

    double block_noise = noise * sqrt((double)count / (double)work->n);
    struct response response = response_fit(prior, blocks, count, block_noise, true);

    free(blocks);
    return response;
}

/* Sets the log ratios, up to a constant. Returns the sum of the steps that were taken out. */
static double join_steps(struct work *work, struct ageing *ageing)
{
    struct level_series series = corrected_series(work, &ageing->response);
    double offset = 0;

    for (size_t i = 0; i < work->n; i++) {
        struct ageing_point *point = &ageing->points[i];

        if (work->step[i]) {
            point->unexplained = steps_size(&series, work->step, i, &point->step_variance);
            point->step = point->unexplained +
                          response_effect(&ageing->response, &point->smoothed) -
                          response_effect(&ageing->response, &point[-1].smoothed);
            offset += point->unexplained;
        }
        point->hours = series.hours[i];
        point->log_ratio = series.level[i] - offset;
    }
    for (size_t i = 0; i < work->n; i++)
        series.level[i] = ageing->points[i].log_ratio;
    ageing->noise = series.noise;
    ageing->resolution = work->meters->resolution / exp(work->nodes[work->n - 1].log_current);
    ageing->slow_noise = steps_slow_noise(&series);
    return offset;
}

/* Returns how many points give a level that is precise enough. The end of a line through k points
 * has twice the standard error of their mean. */
static size_t points_for_level(const struct ageing *ageing)
{
    return (size_t)fmax(fmin(pow(2 * ageing->noise / LEVEL_ERROR, 2), (double)ageing->n / 2), 1);
}

/* Returns the log ratio at the first or at the last point, from a line through the points there. */
static double level_at_end(const struct ageing *ageing, size_t count, bool last)
{
    const struct ageing_point *points = ageing->points + (last ? ageing->n - count : 0);
    struct line line = { 0 };

    for (size_t i = 0; i < count; i++)
        line_add(&line, points[i].hours, points[i].log_ratio);
    return line_at(&line, points[last ? count - 1 : 0].hours);
}

/* A long line lags behind a ratio that has just turned upwards, so shorter lines may overrule it.
 */
static double present_level(const struct ageing *ageing)
{
    size_t count = points_for_level(ageing);
    double level = level_at_end(ageing, count, true);

    while ((count /= 2) >= MIN_LEVEL_POINTS) {
        double recent = level_at_end(ageing, count, true);
        double error = 2 * ageing->slow_noise / sqrt((double)count);

        if (recent - level >
            BEND_Z * error + fmax(ageing->resolution, MIN_BEND) + ageing->meters.weather)
            level = recent;
    }
    return level;
}

/* Returns the present load, with the mean temperature of the last year and no season. */
static struct operating_point reference_point(const struct ageing *ageing)
{
    const struct ageing_point *last = &ageing->points[ageing->n - 1];
    struct operating_point reference = last->smoothed;
    struct line year = { 0 };

    for (size_t i = ageing->n; i-- > 0 && last->hours - ageing->points[i].hours < HOURS_PER_YEAR;)
        line_add(&year, 0, ageing->points[i].read.value[TERM_TEMPERATURE]);
    reference.value[TERM_TEMPERATURE] = year.mean_y;
    reference.value[TERM_SEASON_COS] = 0;
    reference.value[TERM_SEASON_SIN] = 0;
    return reference;
}

/* Makes the ratio start at 1, and works out the figures for the present. */
static void normalise(struct ageing *ageing, double steps)
{
    const struct response *response = &ageing->response;
    struct operating_point reference = reference_point(ageing);
    double start = level_at_end(ageing, points_for_level(ageing), false);

    for (size_t i = 0; i < ageing->n; i++)
        ageing->points[i].log_ratio -= start;
    ageing->ratio = exp(present_level(ageing));
    ageing->first_current = exp(start + response_effect(response, &ageing->points[0].smoothed));
    ageing->baseline = exp(start + steps + response_effect(response, &reference));
    ageing->latest_current =
        exp(start + steps + response_effect(response, &ageing->points[ageing->n - 1].read));
}

void ageing_estimate(const struct sample *samples, size_t n, enum laser_class class,
                     const struct response *prior, struct ageing *ageing)
{
    ageing_free(ageing);
    if (n == 0)
        return;

    struct work work = { .nodes = xcalloc(n, sizeof *work.nodes),
                         .step = xcalloc(n, sizeof *work.step),
                         .hours = xcalloc(n, sizeof *work.hours),
                         .level = xcalloc(n, sizeof *work.level),
                         .meters = &ageing->meters };

    work.n = meters_read(samples, n, class, &ageing->meters, work.nodes);

    struct response daily = fit_daily_response(&work, prior);

    drop_nodes(&work, &daily, steps_find_outliers);

    /* Wear does not stop. So a ramp that has ended is put down to the load that is not measured.
     * Without its nodes, the ramp is a step across a gap. */
    if (ageing->meters.load_unmeasured)
        drop_nodes(&work, &daily, steps_find_ended_ramps);

    double noise = find_steps(&work, &daily);

    /* A jump in the last sample may be an outlier, a step or the start of a fast rise. Only the
     * next sample can tell, so the last one waits. */
    if (work.step[work.n - 1]) {
        work.n--;
        noise = find_steps(&work, &daily);
    }

    struct response narrowed = narrow_by_weather(&work, prior, &daily);

    ageing->n = work.n;
    ageing->points = xcalloc(work.n, sizeof *ageing->points);
    smooth_conditions(&work, ageing->points);

    /* The daily response takes out what the conditions do from day to day. The slow response then
     * takes out what the smoothed conditions do. */
    for (size_t i = 0; i < work.n; i++) {
        struct response_node *node = &work.nodes[i];
        struct ageing_point *point = &ageing->points[i];

        node->log_current +=
            response_effect(&daily, &point->smoothed) - response_effect(&daily, &point->read);
        node->point = point->smoothed;
    }
    ageing->response = fit_slow_response(&work, &narrowed, noise);
    normalise(ageing, join_steps(&work, ageing));
    free(work.nodes);
    free(work.step);
    free(work.hours);
    free(work.level);
}

void ageing_free(struct ageing *ageing)
{
    free(ageing->points);
    *ageing = (struct ageing){ 0 };
}

bool ageing_is_known(const struct ageing *ageing)
{
    return ageing->n >= 2 &&
           !(ageing->meters.season_unknown && ageing->noise > MAX_NOISE_WITHOUT_SEASON);
}
