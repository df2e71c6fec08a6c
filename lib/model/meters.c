#include "model/meters.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "base/units.h"
#include "base/vec.h"
#include "model/steps.h"

/* Only weather makes a current scatter this much from day to day. */
#define WEATHER_NOISE 0.01

/* The weather is taken to move a current by at most this multiple of its scatter. */
#define WEATHER_TO_NOISE 8.0

/* Once a year and a season have been seen, an annual wave can be told from a trend. */
#define SEASONS_KNOWN_HOURS (1.25 * HOURS_PER_YEAR)

/* A meter counts as present if it gave this share of the samples. */
#define PRESENT_SHARE 0.9

/* A laser that gains a thermometer is judged by the new samples alone after this time. */
#define THERMOMETER_HOURS (90 * 24.0)

/* A thermometer is stuck if it gives one value for this many samples of changing weather. */
enum { STUCK_SAMPLES = 14 };

/* How far an unmeasured temperature can move a log current. The figures are 10 K of weather, and a
 * season of 15 K indoors or 25 K outdoors, at the class's prior response. */
static const struct {
    double weather, season;
} unmeasured[] = { [LASER_COOLED] = { 0.01, 0.015 }, [LASER_UNCOOLED] = { 0.2, 0.5 } };

struct nodes {
    struct response_node *at;
    size_t n;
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

/* Returns how much the log current scatters from one node to the next. */
static double scatter_of(struct nodes nodes)
{
    struct level_series series = { .n = nodes.n, .level = xcalloc(nodes.n, sizeof(double)) };

    for (size_t i = 0; i < nodes.n; i++)
        series.level[i] = nodes.at[i].log_current;

    double scatter = steps_noise(&series);

    free(series.level);
    return scatter;
}

static bool is_meter_present(struct nodes nodes, enum term term)
{
    double known = 0;

    VEC_EACH (node, nodes)
        known += !isnan(node->point.value[term]);
    return known >= PRESENT_SHARE * (double)nodes.n;
}

/* Some devices report a fixed temperature in place of none, and some thermometers stick. */
static void forget_stuck_temperatures(struct nodes nodes, double resolution)
{
    for (size_t start = 0, end; start < nodes.n; start = end) {
        double value = nodes.at[start].point.value[TERM_TEMPERATURE];
        double digit = resolution / exp(nodes.at[start].log_current);

        end = start + 1;
        while (end < nodes.n && nodes.at[end].point.value[TERM_TEMPERATURE] == value)
            end++;
        if (end - start < STUCK_SAMPLES ||
            scatter_of((struct nodes){ nodes.at + start, end - start }) < WEATHER_NOISE + 2 * digit)
            continue;
        for (size_t i = start; i < end; i++)
            nodes.at[i].point.value[TERM_TEMPERATURE] = NAN;
    }
}

/* An uncooled laser's current means little without its temperature, so a gap in the temperatures
 * cannot be filled. Either the nodes in the gaps are left out, or all temperatures are. */
static void close_temperature_gaps(struct nodes *nodes)
{
    double first = INFINITY;

    VEC_EACH (node, *nodes)
        if (!isnan(node->point.value[TERM_TEMPERATURE]))
            first = fmin(first, node->hours);

    const struct response_node *last = &nodes->at[nodes->n - 1];
    bool works_now =
        !isnan(last->point.value[TERM_TEMPERATURE]) && last->hours - first >= THERMOMETER_HOURS;
    bool is_trusted = works_now || is_meter_present(*nodes, TERM_TEMPERATURE);
    size_t kept = 0;

    VEC_EACH (node, *nodes) {
        if (!is_trusted)
            node->point.value[TERM_TEMPERATURE] = NAN;
        if (!is_trusted || !isnan(node->point.value[TERM_TEMPERATURE]))
            nodes->at[kept++] = *node;
    }
    nodes->n = kept;
}

/* Fills each gap in a condition with the value before it, or with the first value, and subtracts
 * the mean. Returns false, and leaves zeros, if the condition was never measured. */
static bool centre_condition(struct nodes nodes, enum term term)
{
    double latest = NAN;
    double mean = 0;

    for (size_t i = 0; i < nodes.n && isnan(latest); i++)
        latest = nodes.at[i].point.value[term];

    bool measured = !isnan(latest);
    double first = latest;

    VEC_EACH (node, nodes) {
        double *value = &node->point.value[term];

        if (!isnan(*value))
            latest = *value;
        *value = measured ? latest - first : 0;
        mean += *value / (double)nodes.n;
    }
    VEC_EACH (node, nodes)
        node->point.value[term] -= mean;
    return measured;
}

/* Notes what the weather and the seasons can hide. If an uncooled laser has been seen for long
 * enough, an annual wave takes the place of its temperature. */
static void do_without_thermometer(struct nodes nodes, double scatter, struct meters *meters)
{
    enum laser_class class = meters->is_uncooled ? LASER_UNCOOLED : LASER_COOLED;
    double span = nodes.at[nodes.n - 1].hours - nodes.at[0].hours;

    meters->weather = fmin(unmeasured[class].weather, WEATHER_TO_NOISE * scatter);

    /* Rounding hides the scatter of a coarse reading, but the weather still moves that reading. */
    if (meters->is_uncooled)
        meters->weather = fmax(meters->weather, meters->resolution / exp(nodes.at[0].log_current));
    meters->season_unknown = meters->is_uncooled && span < SEASONS_KNOWN_HOURS;
    if (!meters->is_uncooled || meters->season_unknown) {
        meters->season = unmeasured[class].season;
        return;
    }
    VEC_EACH (node, nodes) {
        double angle = 2 * M_PI * node->hours / HOURS_PER_YEAR;

        node->point.value[TERM_SEASON_COS] = cos(angle);
        node->point.value[TERM_SEASON_SIN] = sin(angle);
    }
}

/* An output without light is no load. It is left to the rule about a loss of output. */
static struct response_node node_of(const struct sample *sample)
{
    double output = sample_sound_power(sample->output_power);

    return (struct response_node){
        .hours = sample->hours,
        .log_current = log(sample->current),
        .point.value = { [TERM_TEMPERATURE] = sample_sound_temperature(sample->temperature),
                         [TERM_OUTPUT] = output > DARK_OUTPUT ? output : NAN,
                         [TERM_INPUT] = sample_sound_power(sample->input_power) },
    };
}

size_t meters_read(const struct sample *samples, size_t n, enum laser_class class,
                   struct meters *meters, struct response_node *out)
{
    struct nodes nodes = { out, n };

    for (size_t i = 0; i < n; i++)
        out[i] = node_of(&samples[i]);

    double scatter = scatter_of(nodes);

    *meters = (struct meters){
        .resolution = find_resolution(samples, n),
        .is_pump = class == LASER_COOLED,
        .is_uncooled =
            class == LASER_UNCOOLED || (class == LASER_UNKNOWN && scatter > WEATHER_NOISE),
    };
    meters->load_unmeasured = meters->is_pump && !(is_meter_present(nodes, TERM_OUTPUT) &&
                                                   is_meter_present(nodes, TERM_INPUT));
    if (meters->is_uncooled) {
        forget_stuck_temperatures(nodes, meters->resolution);
        close_temperature_gaps(&nodes);
    }
    meters->has_temperature = centre_condition(nodes, TERM_TEMPERATURE);
    meters->has_output = centre_condition(nodes, TERM_OUTPUT);

    bool has_input = centre_condition(nodes, TERM_INPUT);

    if (!meters->has_temperature)
        do_without_thermometer(nodes, scatter, meters);
    VEC_EACH (node, nodes) {
        double *value = node->point.value;

        if (has_input)
            value[TERM_INPUT] -= value[TERM_OUTPUT];
        value[TERM_OUTPUT] = expm1(value[TERM_OUTPUT] * M_LN10 / 10);
    }
    return nodes.n;
}
