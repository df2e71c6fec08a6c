#include "plan/input.h"

#include <math.h>

#include "fleet/status.h"
#include "fleet/identity.h"
#include "fleet/lasers.h"
#include "fleet/overrides.h"
#include "text/number.h"

struct gatherer {
    struct plan_input *input;
    const struct fleet *fleet;
    struct table links, sites, models;
};

/* The soonest of its cautious dates. A forecast counts only if the laser's own readings rise: the
 * bound of one that is merely new would otherwise send a crew. */
static double due_of(const struct fleet *fleet, const struct device *device, int64_t now,
                     struct plan_input_unit *about)
{
    const struct unit *unit = device->unit;
    double due = figures_settled_age_left(fleet, device, now);

    *about = (struct plan_input_unit){ .reason = isnan(due) ? NULL : "age", .median = due };
    if (identity_has_failed(unit) || unit->end_of_life) {
        *about = (struct plan_input_unit){ .reason = unit->end_of_life ? "worn" : "failed" };
        return 0;
    }
    for (size_t i = 0; i < unit->n_lasers; i++) {
        const struct laser *laser = &unit->lasers[i];
        bool worn = laser->wear.level != WEAR_FINE;
        double hours = worn || laser->forecast.rising
                           ? lasers_hours_to(laser, LIMIT_THRESHOLD, QUANTILE_05, now)
                           : NAN;

        if (isnan(hours) || hours > due || (hours == due && !worn))
            continue;
        due = hours;
        *about = (struct plan_input_unit){
            .reason = worn ? "worn" : "forecast",
            .median = lasers_hours_to(laser, LIMIT_THRESHOLD, QUANTILE_50, now),
            .provisional = !worn && laser->forecast.provisional,
            .assumed = !worn &&
                       lasers_limits(fleet, device, laser).origin[LIMIT_THRESHOLD] == ORIGIN_LEARNED
        };
    }
    /* Whole days, so that units which are due on one date share a visit. */
    return isnan(due) ? INFINITY
                      : fmax(24 * floor((in_hours(now % DAY) + due) / 24) - in_hours(now % DAY), 0);
}

/* An ONU is at its customer's, not where its agent is. */
static struct labels own_labels(const struct device *device)
{
    if (device->kind != KIND_ONU)
        return figures_labels(device);
    return device->notes ? (struct labels){ device->notes->labels.at, device->notes->labels.n }
                         : (struct labels){ 0 };
}

static double degrees(struct labels labels, const char *key, double most)
{
    const char *text = labels_value(labels, key);
    double value = text ? number_in_text(text) : NAN;

    return fabs(value) <= most ? value : NAN;
}

static struct point place_of(const struct device *device)
{
    const struct agent_config *config =
        device->agent && device->kind != KIND_ONU ? device->agent->config : NULL;

    if (config && !isnan(config->latitude))
        return tour_point(config->latitude, config->longitude);
    return tour_point(degrees(own_labels(device), "latitude", 90),
                      degrees(own_labels(device), "longitude", 180));
}

/* NULL unless it is there already, or is to be made. */
static struct plan_input_link *link_of(struct gatherer *g, const struct device *device, bool make)
{
    struct arena *arena = &g->input->arena;
    const char *link = labels_value(own_labels(device), "link"),
               *site = link ? NULL : labels_value(own_labels(device), "site");
    struct table *table = link ? &g->links : &g->sites;
    struct plan_input_link *found = link || site ? table_get(table, link ? link : site) : NULL;

    if (found || !make)
        return found;
    found = ARENA_NEW(arena, struct plan_input_link, 1);
    *found = (struct plan_input_link){ arena_strdup(arena, link), arena_strdup(arena, site),
                                       g->input->links.n };
    VEC_PUSH(g->input->links, found);
    if (link || site)
        table_put(table, link ? found->link : found->site, found);
    return found;
}

static struct plan_input_model *model_of(struct gatherer *g, const struct hardware *hardware)
{
    struct plan_input *input = g->input;
    struct plan_input_model *model = table_get(&g->models, hardware->name);

    if (!model) {
        model = ARENA_NEW(&input->arena, struct plan_input_model, 1);
        *model = (struct plan_input_model){ .name = arena_strdup(&input->arena, hardware->name),
                                            .price = hardware_param(hardware, PARAM_PRICE, 0),
                                            .number = input->models.n };
        VEC_PUSH(input->models, model);
        table_put(&g->models, model->name, model);
    }
    return model;
}

static void add_unit(struct gatherer *g, const struct device *device,
                     const struct plan_input_link *link)
{
    struct plan_input *input = g->input;
    const struct hardware *model = figures_model(g->fleet, device);
    struct plan_input_unit *about = ARENA_NEW(&input->arena, struct plan_input_unit, 1);
    struct plan_unit unit = { .link = link->number,
                              .due = due_of(g->fleet, device, input->now, about),
                              .where = place_of(device),
                              .price = hardware_param(model, PARAM_PRICE, 0),
                              .crew = hardware_param(model, PARAM_CREW, 1),
                              .customers = hardware_param(model, PARAM_CUSTOMERS, 1),
                              .travel_time = hardware_param(model, PARAM_TRAVEL_TIME, 0),
                              .owner = about };

    about->device = device->id;
    about->serial = arena_strdup(&input->arena, device->unit->serial);
    about->site = arena_strdup(&input->arena, labels_value(own_labels(device), "site"));
    about->model = model_of(g, model);
    input->guesses |=
        (isnan(model->param[PARAM_PRICE]) ? GUESS_PRICE : 0) |
        (isnan(model->param[PARAM_CUSTOMERS]) ? GUESS_CUSTOMERS : 0) |
        (tour_nearest_depot(&input->rules.logistics, unit.where) ? 0 : GUESS_PLACE) |
        (about->assumed && unit.due <= input->rules.horizon + input->rules.window ? GUESS_THRESHOLD
                                                                                  : 0);
    VEC_PUSH(input->units, unit);
}

static void count_device(struct gatherer *g, const struct device *device)
{
    struct plan_input_model *model = model_of(g, figures_model(g->fleet, device));
    struct ageing_params params = figures_response(g->fleet, device);
    struct ledger recent = figures_recent(device->unit);
    bool unforeseen = false;

    model->devices++;
    model->fit +=
        params.fit * (ledger_observed(&recent) < SETTLED_AF ? 1 : figures_of(&params, recent).af);
    for (size_t i = 0; i < device->unit->n_lasers; i++)
        unforeseen |= isnan(device->unit->lasers[i].forecast.level);
    g->input->unforeseen += unforeseen;
}

static void copy_settings(struct plan_input *input, const struct config *config)
{
    struct logistics *logistics = &input->rules.logistics;
    struct depot *depots = arena_copy(&input->arena, config->plan.logistics.depots.at,
                                      config->plan.logistics.depots.n, sizeof *depots);

    *logistics = config->plan.logistics;
    logistics->depots.at = depots;
    for (size_t i = 0; i < logistics->depots.n; i++)
        depots[i].name = arena_strdup(&input->arena, depots[i].name);
    input->rules.costs = config->costs;
    input->order_lead_time = in_hours(config->plan.order_lead_time);
    input->service_level = config->plan.service_level;
}

/* Only links on which something is due are copied, so a million sound ONUs take no room. */
void plan_input_make(struct plan_input *input, const struct fleet *fleet,
                     const struct device *const *devices, size_t n, int64_t horizon, int64_t window,
                     int64_t now)
{
    struct gatherer g = { .input = input, .fleet = fleet };
    bool *taken = xcalloc(n, sizeof *taken);

    *input =
        (struct plan_input){ .now = now,
                             .rules = { .horizon = in_hours(horizon), .window = in_hours(window) },
                             .devices = n };
    copy_settings(input, fleet->config);
    for (size_t i = 0; i < n; i++) {
        count_device(&g, devices[i]);
        taken[i] =
            due_of(fleet, devices[i], now, &(struct plan_input_unit){ 0 }) <= input->rules.horizon;
        if (taken[i])
            add_unit(&g, devices[i], link_of(&g, devices[i], true));
    }
    for (size_t i = 0; i < n; i++) {
        const struct plan_input_link *link = taken[i] ? NULL : link_of(&g, devices[i], false);

        if (link)
            add_unit(&g, devices[i], link);
    }
    free(taken);
    table_free(&g.links);
    table_free(&g.sites);
    table_free(&g.models);
}

void plan_input_free(struct plan_input *input)
{
    VEC_FREE(input->links);
    VEC_FREE(input->models);
    VEC_FREE(input->units);
    arena_free(&input->arena);
}
