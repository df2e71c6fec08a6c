/* The case studies in which sleep follows the time of day: a radio network, and a PON. */
#include <math.h>

#include "base/random.h"
#include "report.h"
#include "sim/studies.h"
#include "text/words.h"
#include "verdict.h"

enum { STATIONS = 33, FOR_COVERAGE = 9, ONUS = 80, BUSINESS_ONUS = 20 };

#define SESSION_HOURS 0.5

/* Traffic in each hour, as a share of the peak. The papers give no profiles, so these are ours. */
static const double mobile[24] = { .45, .3, .2, .15, .12, .12, .2, .4,  .65, .8,  .9,  .95,
                                   .9,  .8, .8, .85, .92, 1,   1,  .95, .9,  .85, .75, .6 };
static const double homes[24] = { .4, .2, .1, .05, .05, .05, .15, .3, .3, .3, .3, .35,
                                  .4, .4, .4, .45, .55, .7,  .8,  .9, 1,  1,  .9, .65 };
static const double offices[24] = { .03, .03, .03, .03, .03, .03, .1,  .4, .8,  1,   1,   1,
                                    .8,  .9,  1,   1,   .8,  .5,  .25, .1, .05, .03, .03, .03 };

double study_number(const struct inquiry *inquiry, const char *key, double fallback, double least,
                    double most)
{
    return yaml_number(yaml_get(inquiry->options, key), fallback, least, most, inquiry->err);
}

json_t *study_books(const struct inquiry *inquiry, const char *model, const struct costs *costs)
{
    const struct hardware *hardware = models_find(&inquiry->defaults->models, model);
    struct ageing_params params = acceleration_params(hardware, NAN, NAN, NAN);
    struct summary summary = { 0 };

    VEC_EACH (position, inquiry->world->positions) {
        const struct trace *trace = position->machine->trace;

        if (!trace || !words_equal(position->model, model))
            continue;

        double seconds = (double)trace->length;
        struct trace_books books = trace_books(trace, seconds);

        summary_add(&summary, position->id, hardware, &params, costs,
                    books.seconds_asleep / seconds, 3600 * (double)books.cycles / seconds);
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
    position->machine->trace = trace;
    return trace;
}

/* The stations go to sleep in a fixed order, down to those that coverage needs. */
json_t *study_cellular(const struct inquiry *inquiry)
{
    double load = study_number(inquiry, "load", 0.9, 0, 1);
    int days = (int)study_number(inquiry, "days", 30, 1, 3650);

    for (unsigned n = 1; n <= STATIONS; n++) {
        struct trace *trace = new_trace(
            inquiry->world, equipment_add_base_station(inquiry->world, n), "umts-macro", days);

        for (int hour = 0; hour < 24 * days; hour++)
            trace_set(trace, hour,
                      n > fmax(ceil(STATIONS * load * mobile[hour % 24]), FOR_COVERAGE));
    }
    return json_pack("{si s[o]}", "hours", 24 * days, "groups",
                     study_books(inquiry, "umts-macro", &inquiry->defaults->costs));
}

/* Minute by minute: sessions begin so that the line is busy for the profile's share of the time,
 * and the ONU sleeps once it has been idle for so long. */
static void use_line(struct trace *trace, const double *profile, double load, double patience,
                     uint64_t *seed)
{
    double idle = 0;
    bool busy = false;

    for (int64_t minute = 0; minute < trace->length / 60; minute++) {
        double share = load * profile[minute / 60 % 24], ends = 1 / (60 * SESSION_HOURS),
               dice = random_between(seed, 0, 1);

        busy = busy ? dice >= ends : dice * (1 - share) < ends * share;
        idle = busy ? 0 : idle + 1;
        trace_set(trace, (double)minute / 60, idle > patience);
    }
}

json_t *study_access(const struct inquiry *inquiry)
{
    struct world *world = inquiry->world;
    double load = study_number(inquiry, "load", 0.6, 0, 1),
           patience = study_number(inquiry, "idle-minutes", 15, 0, 1440);
    int days = (int)study_number(inquiry, "days", 30, 1, 3650), n = 0;
    struct costs costs = inquiry->defaults->costs;
    size_t first = world->positions.n;

    costs.energy = 0.27; /* the 2013 paper's */
    equipment_add_olt(world, 1, ONUS);
    for (struct position *position = world->positions.at + first;
         position < world->positions.at + world->positions.n; position++) {
        bool business = position->kind == KIND_ONU && n++ >= ONUS - BUSINESS_ONUS;

        if (position->kind == KIND_ONU)
            use_line(
                new_trace(world, position, business ? "onu-business" : "onu-residential", days),
                business ? offices : homes, load, patience, &world->seed);
        else
            position->model = "olt-access";
    }
    return json_pack("{si s[oo]}", "hours", 24 * days, "groups",
                     study_books(inquiry, "onu-residential", &costs),
                     study_books(inquiry, "onu-business", &costs));
}
