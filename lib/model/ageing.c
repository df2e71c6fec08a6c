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

/* Only weather makes the current of a laser of unknown class scatter this much from day to day. */
#define WEATHER_NOISE 0.01

/* The weather is taken to move a current by at most this multiple of its scatter. */
#define WEATHER_TO_NOISE 8.0

/* Once a year and a season have been seen, an annual wave can be told from a trend. */
#define SEASONS_KNOWN_HOURS (1.25 * HOURS_PER_YEAR)

/* An uncooled laser that gains a thermometer is judged by it alone after this time. */
#define THERMOMETER_HOURS (90 * 24.0)

/* How far an unmeasured temperature can move a log current. The figures are 10 K of weather, and a
 * season of 15 K indoors or 25 K outdoors, at the class's prior response. */
static const struct {
    double weather, season;
} unmeasured[] = { [LASER_COOLED] = { 0.01, 0.015 }, [LASER_UNCOOLED] = { 0.2, 0.5 } };

/* A season takes at least this long to do what it can. */
#define SEASON_HOURS (16 * 7 * 24.0)

/* The margin allows for this many standard deviations of the correction's error. */
#define MARGIN_Z 3.0

/* A few channels that were added to an amplifier can hide in the noise. Together they may have
 * raised its current by this multiple of the noise, within these bounds. */
#define HIDDEN_STEPS_TO_NOISE 12.0
#define MIN_HIDDEN_STEPS 0.02
#define MAX_HIDDEN_STEPS 0.055

/* Samples that are this far apart may show a whole failure as two rises of at least this size. */
#define SPARSE_HOURS (2.5 * 24)
#define SPARSE_RISE 0.05

/* A shorter line gives the present level if it is higher by this many standard errors, and also by
 * more than hidden steps can make. */
#define BEND_Z 4.0

enum {
    LAG_POINTS = 3,       /* The lag of the smoothed load is measured over this many points. */
    MIN_LEVEL_POINTS = 4, /* The shortest of those lines has this many points. */
};

/* The working state of one estimate. All arrays have n elements. */
struct work {
    size_t n;
    struct response_node *nodes; /* The samples. */
    bool *step;
    double *hours, *level; /* The storage of a struct level_series. */
    double resolution;     /* In the laser's unit of current. */
    bool uncooled;
    bool unmeasured_load; /* The laser is a pump, and its amplifier reports no output power. */
};

/* Returns the coarsest power of ten, up to 1, of which most currents are whole multiples. */
static double find_resolution(const struct sample *samples, size_t n)
{
    static const double resolutions[] = { 1, 0.1, 0.01 };

    for (size_t r = 0; r < COUNT(resolutions); r++) {
        size_t whole = 0;

        for (size_t i = 0; i < n; i++)
            if (fabs(remainder(samples[i].current / resolutions[r], 1)) < 1e-3)
                whole++;
        if (2 * whole > n)
            return resolutions[r];
    }
    return 0;
}

/* Sets the levels to the log currents less the response, and returns them as a series. */
static struct level_series corrected_series(const struct work *work,
                                            const struct response *response)
{
    struct level_series series = { .n = work->n, .hours = work->hours, .level = work->level };
    double mean = 0;

    for (size_t i = 0; i < work->n; i++) {
        const struct response_node *node = &work->nodes[i];

        work->hours[i] = node->hours;
        work->level[i] = node->log_current - response_effect(response, &node->point);
        mean += node->log_current / (double)work->n;
    }

    /* Rounding to the resolution has the standard deviation of a uniform distribution. */
    series.resolution = work->resolution / exp(mean);
    series.noise = fmax(steps_noise(&series), fmax(series.resolution / sqrt(12), MIN_NOISE));
    return series;
}

/* Fills each gap in a condition with the value before it, or with the first value, and subtracts
 * the mean. Returns false, and leaves zeros, if the condition was never measured. */
static bool centre_condition(struct work *work, enum term term)
{
    double latest = NAN;
    double mean = 0;

    for (size_t i = 0; i < work->n && isnan(latest); i++)
        latest = work->nodes[i].point.value[term];

    bool measured = !isnan(latest);
    double first = latest;

    for (size_t i = 0; i < work->n; i++) {
        double *value = &work->nodes[i].point.value[term];

        if (!isnan(*value))
            latest = *value;
        *value = measured ? latest - first : 0;
        mean += *value / (double)work->n;
    }
    for (size_t i = 0; i < work->n; i++)
        work->nodes[i].point.value[term] -= mean;
    return measured;
}

/* An uncooled laser's current means little without its temperature, so a gap in the temperatures
 * cannot be filled. Either the samples in the gaps are left out, or all temperatures are. */
static void settle_thermometer(struct work *work)
{
    struct response_node *nodes = work->nodes;
    double first = INFINITY;
    size_t known = 0;

    for (size_t i = 0; i < work->n; i++) {
        if (!isnan(nodes[i].point.value[TERM_TEMPERATURE])) {
            first = fmin(first, nodes[i].hours);
            known++;
        }
    }

    const struct response_node *last = &nodes[work->n - 1];
    bool is_settled =
        !isnan(last->point.value[TERM_TEMPERATURE]) && last->hours - first >= THERMOMETER_HOURS;
    bool use_thermometer = 10 * known >= 9 * work->n || is_settled;
    size_t kept = 0;

    for (size_t i = 0; i < work->n; i++) {
        if (!use_thermometer)
            nodes[i].point.value[TERM_TEMPERATURE] = NAN;
        if (!use_thermometer || !isnan(nodes[i].point.value[TERM_TEMPERATURE]))
            nodes[kept++] = nodes[i];
    }
    work->n = kept;
}

/* Notes what the weather and the seasons can hide. If an uncooled laser has been seen for long
 * enough, an annual wave takes the place of its temperature. */
static void do_without_thermometer(struct work *work, bool uncooled, double noise,
                                   struct ageing *ageing)
{
    enum laser_class class = uncooled ? LASER_UNCOOLED : LASER_COOLED;
    double span = work->nodes[work->n - 1].hours - work->nodes[0].hours;

    ageing->weather = fmin(unmeasured[class].weather, WEATHER_TO_NOISE * noise);
    ageing->unmeasured_weather = uncooled;
    ageing->season_unknown = uncooled && span < SEASONS_KNOWN_HOURS;
    if (!uncooled || ageing->season_unknown) {
        ageing->season = unmeasured[class].season;
        return;
    }
    for (size_t i = 0; i < work->n; i++) {
        double angle = 2 * M_PI * work->nodes[i].hours / HOURS_PER_YEAR;

        work->nodes[i].point.value[TERM_SEASON_COS] = cos(angle);
        work->nodes[i].point.value[TERM_SEASON_SIN] = sin(angle);
    }
}

/* A condition outside its physical range is a marker or a glitch, so it counts as not measured. */
static double if_physical(enum term term, double value)
{
    static const struct {
        double min, max;
    } ranges[] = { [TERM_TEMPERATURE] = { -60, 150 }, /* Celsius */
                   [TERM_OUTPUT] = { -35, 40 },       /* dBm */
                   [TERM_INPUT] = { -60, 40 } };

    return value >= ranges[term].min && value <= ranges[term].max ? value : NAN;
}

static void take_samples(struct work *work, const struct sample *samples, size_t n,
                         enum laser_class class, struct ageing *ageing)
{
    for (size_t i = 0; i < n; i++) {
        const struct sample *sample = &samples[i];

        work->nodes[i] = (struct response_node){
            .hours = sample->hours,
            .log_current = log(sample->current),
            .point = { { if_physical(TERM_TEMPERATURE, sample->temperature),
                         if_physical(TERM_OUTPUT, sample->output_power),
                         if_physical(TERM_INPUT, sample->input_power) } },
        };
        work->level[i] = work->nodes[i].log_current;
    }
    work->n = n;
    work->resolution = find_resolution(samples, n);

    double scatter = steps_noise(&(struct level_series){ .n = n, .level = work->level });
    bool uncooled = class == LASER_UNCOOLED || (class == LASER_UNKNOWN && scatter > WEATHER_NOISE);

    work->uncooled = uncooled;
    ageing->takes_load = class == LASER_COOLED;
    if (uncooled)
        settle_thermometer(work);
    if (!centre_condition(work, TERM_TEMPERATURE))
        do_without_thermometer(work, uncooled, scatter, ageing);
    centre_condition(work, TERM_INPUT);
    work->unmeasured_load = !centre_condition(work, TERM_OUTPUT) && ageing->takes_load;
    for (size_t i = 0; i < work->n; i++) {
        double *output = &work->nodes[i].point.value[TERM_OUTPUT];

        *output = expm1(*output * M_LN10 / 10);
    }
}

/* Returns how much the corrected current changes from day to day. The root keeps a few large steps
 * from outweighing many small changes. */
static double roughness(const struct work *work, const struct response *response)
{
    struct level_series series = corrected_series(work, response);
    double sum = 0;

    for (size_t i = 1; i < series.n; i++)
        sum += sqrt(fabs(series.level[i] - series.level[i - 1]));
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

static void drop_outliers(struct work *work, const struct response *daily)
{
    struct level_series series = corrected_series(work, daily);
    size_t kept = 0;

    for (size_t i = 0; i < series.n; i++)
        if (!steps_is_outlier(&series, i))
            work->nodes[kept++] = work->nodes[i];
    work->n = kept;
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
    steps_find(&series, !work->uncooled, work->step);
    without_load.mean[TERM_OUTPUT] = 0;
    without_load.mean[TERM_INPUT] = 0;
    series = corrected_series(work, &without_load);
    steps_find(&series, !work->uncooled, work->step);
    if (!work->unmeasured_load)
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
    ageing->resolution = work->resolution / exp(ageing->points[work->n - 1].log_current);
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
            BEND_Z * error + fmax(ageing->resolution, MAX_HIDDEN_STEPS) + ageing->weather)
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
                         .level = xcalloc(n, sizeof *work.level) };

    take_samples(&work, samples, n, class, ageing);

    struct response daily = fit_daily_response(&work, prior);

    drop_outliers(&work, &daily);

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

        point->log_current = node->log_current;
        node->log_current +=
            response_effect(&daily, &point->smoothed) - response_effect(&daily, &point->read);
        node->point = point->smoothed;
    }
    ageing->response = fit_slow_response(&work, &narrowed, noise);
    for (struct ageing_point *point = ageing->points; point < ageing->points + work.n; point++)
        point->log_current -=
            ageing->response.mean[TERM_TEMPERATURE] * point->read.value[TERM_TEMPERATURE];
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

double ageing_margin(const struct ageing *ageing, size_t from)
{
    double drift[TERMS] = { 0 }; /* What each condition has changed by between the steps. */
    double variance = 0;
    double hours = ageing->points[ageing->n - 1].hours - ageing->points[from].hours;
    double margin =
        ageing->resolution + ageing->weather + ageing->season * fmin(hours / SEASON_HOURS, 1);

    for (size_t i = from + 1; i < ageing->n; i++) {
        const struct ageing_point *point = &ageing->points[i];

        variance += point->step_variance;
        for (enum term term = 0; term < TERMS && point->step_variance == 0; term++)
            drift[term] += point->smoothed.value[term] - point[-1].smoothed.value[term];
    }
    for (enum term term = 0; term < TERMS; term++) {
        variance += pow(ageing->response.sd[term] * drift[term], 2);
        margin += 2 * response_meter_error(&ageing->response, term, drift[term] / 2);
    }
    return margin + load_lag(ageing) + MARGIN_Z * sqrt(variance);
}

double ageing_hidden_steps(const struct ageing *ageing)
{
    double hidden =
        fmin(fmax(HIDDEN_STEPS_TO_NOISE * ageing->noise, MIN_HIDDEN_STEPS), MAX_HIDDEN_STEPS);
    double steps = 0;

    for (size_t i = 1; i < ageing->n; i++)
        steps += ageing->points[i].step_variance > 0;

    /* Wear shows only between the steps. The rise of a line through k points has 12 / k times the
     * variance of one point. */
    double stretch = (double)ageing->n / (steps + 1);
    double sd = ageing->slow_noise * sqrt(steps * 12 / stretch);

    return (ageing->takes_load ? hidden : 0) + MARGIN_Z * sd;
}

bool ageing_is_known(const struct ageing *ageing)
{
    return ageing->n >= 2 && !(ageing->season_unknown && ageing->noise > WEATHER_NOISE);
}
