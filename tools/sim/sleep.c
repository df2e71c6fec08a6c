/* The case studies in which sleep follows the time of day: a radio network, and a PON. */
#include <math.h>

#include "base/random.h"
#include "report.h"
#include "sim/studies.h"
#include "text/words.h"
#include "verdict.h"

enum { STATIONS = 33, COVERAGE_STATIONS = 9, ONUS = 80, BUSINESS_ONUS = 20 };

#define SESSION_HOURS 0.5        /* The mean length of a subscriber's session. */
#define ACCESS_ENERGY_PRICE 0.27 /* For a kWh, as in Wiatr et al. 2013. */

/* Traffic in each hour, as a share of the peak. The papers give no profiles, so these are ours. */
static const double mobile[24] = { .45, .3, .2, .15, .12, .12, .2, .4,  .65, .8,  .9,  .95,
                                   .9,  .8, .8, .85, .92, 1,   1,  .95, .9,  .85, .75, .6 };
static const double homes[24] = { .4, .2, .1, .05, .05, .05, .15, .3, .3, .3, .3, .35,
                                  .4, .4, .4, .45, .55, .7,  .8,  .9, 1,  1,  .9, .65 };
static const double offices[24] = { .03, .03, .03, .03, .03, .03, .1,  .4, .8,  1,   1,   1,
                                    .8,  .9,  1,   1,   .8,  .5,  .25, .1, .05, .03, .03, .03 };

double study_number(const struct study_context *context, const char *key, double fallback,
                    double min, double max)
{
    return yaml_number(yaml_get(context->options, key), fallback, min, max, context->err);
}

json_t *study_summary(const struct study_context *context, const char *model,
                      const struct costs *costs)
{
    const struct hardware *hardware = models_find(&context->defaults->models, model);
    struct ageing_params params = acceleration_params(hardware, NAN, NAN, NAN);
    struct summary summary = { 0 };

    VEC_EACH (position, context->world->positions) {
        const struct trace *trace = position->unit->trace;

        if (!trace || !words_equal(position->model, model))
            continue;

        double seconds = (double)trace->length;
        struct sleep_totals totals = trace_totals(trace, seconds);

        summary_add(&summary, position->id, hardware, &params, costs,
                    totals.seconds_asleep / seconds, 3600 * (double)totals.cycles / seconds);
    }

    json_t *json = report_summary(&summary);

    SET("name", json_string(model));
    return json;
}

void study_print_sleep(const json_t *results)
{
    json_t *group;
    size_t i;

    if (member(results, "blocked"))
        printf("Simulated for %s; %s of the requests were blocked.\n",
               print_hours(member_number(results, "hours")).text,
               print_percent(member_number(results, "blocked"), 2).text);
    else
        printf("Simulated for %s.\n", print_hours(member_number(results, "hours")).text);
    json_array_foreach (member(results, "groups"), i, group) {
        printf("\nModel %s:\n", member_text(group, "name"));
        verdict_print_summary(group);
    }
}

static struct trace *new_trace(struct world *world, struct position *position, const char *model,
                               int days)
{
    struct trace *trace = equipment_add_trace(world);

    trace->length = 86400 * (int64_t)days;
    position->model = model;
    position->unit->trace = trace;
    return trace;
}

/* The stations fall asleep in a fixed order as the traffic falls. Those that are needed for
 * coverage never sleep. */
json_t *study_cellular(const struct study_context *context)
{
    double load = study_number(context, "load", 0.9, 0, 1);
    int days = (int)study_number(context, "days", 30, 1, 3650);

    for (unsigned n = 1; n <= STATIONS; n++) {
        struct trace *trace = new_trace(
            context->world, equipment_add_base_station(context->world, n), "umts-macro", days);

        for (int hour = 0; hour < 24 * days; hour++) {
            double needed = fmax(ceil(STATIONS * load * mobile[hour % 24]), COVERAGE_STATIONS);

            trace_set(trace, hour, n > needed);
        }
    }
    return json_pack("{si s[o]}", "hours", 24 * days, "groups",
                     study_summary(context, "umts-macro", &context->defaults->costs));
}

/* Simulates a subscriber's line minute by minute, as a Markov chain with the states busy and idle.
 * The ONU sleeps once the line has been idle for more than `idle_limit` minutes. */
static void simulate_line(struct trace *trace, const double *profile, double load,
                          double idle_limit, uint64_t *seed)
{
    double idle = 0;
    bool busy = false;

    for (int64_t minute = 0; minute < trace->length / 60; minute++) {
        double share = load * profile[minute / 60 % 24];
        double p_end = 1 / (60 * SESSION_HOURS);
        double draw = random_between(seed, 0, 1);

        /* A session starts with the probability p_end * share / (1 - share), which keeps the line
         * busy for `share` of the time. */
        if (busy)
            busy = draw >= p_end;
        else
            busy = draw * (1 - share) < p_end * share;
        if (busy)
            idle = 0;
        else
            idle++;
        trace_set(trace, (double)minute / 60, idle > idle_limit);
    }
}

json_t *study_access(const struct study_context *context)
{
    struct world *world = context->world;
    double load = study_number(context, "load", 0.6, 0, 1);
    double idle_limit = study_number(context, "idle-minutes", 15, 0, 1440);
    int days = (int)study_number(context, "days", 30, 1, 3650);
    int onus = 0;
    struct costs costs = context->defaults->costs;
    size_t first = world->positions.n;

    costs.energy = ACCESS_ENERGY_PRICE;
    equipment_add_olt(world, 1, ONUS);
    for (size_t i = first; i < world->positions.n; i++) {
        struct position *position = &world->positions.at[i];

        if (position->kind != KIND_ONU) {
            position->model = "olt-access";
            continue;
        }

        bool business = onus >= ONUS - BUSINESS_ONUS;
        struct trace *trace =
            new_trace(world, position, business ? "onu-business" : "onu-residential", days);

        simulate_line(trace, business ? offices : homes, load, idle_limit, &world->seed);
        onus++;
    }
    return json_pack("{si s[oo]}", "hours", 24 * days, "groups",
                     study_summary(context, "onu-residential", &costs),
                     study_summary(context, "onu-business", &costs));
}
