#include "http/view.h"

#include "fleet/lasers.h"
#include "fleet/overrides.h"
#include "model/reliability.h"
#include "report.h"

static json_t *view_crossing(const struct laser *laser, enum limit limit, int64_t now)
{
    return json_pack("{so so so}", "p05",
                     json_of_number(lasers_hours_to(laser, limit, QUANTILE_05, now)), "p50",
                     json_of_number(lasers_hours_to(laser, limit, QUANTILE_50, now)), "p95",
                     json_of_number(lasers_hours_to(laser, limit, QUANTILE_95, now)));
}

static json_t *view_laser(const struct fleet *fleet, const struct device *device,
                          const struct laser *laser, int64_t now)
{
    struct limits limits = lasers_limits(fleet, device, laser);
    json_t *json = json_object(), *origins = json_object();

    SET("name", json_of_text(laser->name));
    SET("current", json_of_reading(laser->current));
    SET("unit", json_string(laser->percent ? "%" : "mA"));
    for (enum limit limit = 0; limit < LIMITS; limit++) {
        SET(limit_names[limit], json_of_reading(limits.value[limit]));
        json_object_set_new(origins, limit_names[limit],
                            json_of_text(origin_names[limits.origin[limit]]));
    }
    SET("limits_from", origins);
    SET("hours_to_threshold", view_crossing(laser, LIMIT_THRESHOLD, now));
    SET("hours_to_max", view_crossing(laser, LIMIT_MAX, now));
    SET("provisional", json_boolean(laser->forecast.provisional || isnan(laser->forecast.level)));
    return json;
}

static void add_identity(json_t *json, const struct fleet *fleet, const struct device *device)
{
    SET("id", json_of_text(device->id));
    SET("kind", json_string(kind_names[device->kind]));
    SET("agent", json_of_text(device->agent ? device->agent->name : NULL));
    SET("model", json_of_text(figures_model(fleet, device)->name));
    SET("serial", json_of_text(device->unit->serial));
    SET("description", json_of_text(device->description));
    SET("labels", labels_as_json(figures_labels(device)));
    SET("installed", json_of_time(figures_installed(device)));
    SET("retired", json_boolean(device->retired));
}

static void add_readings(json_t *json, const struct device *device)
{
    SET("state", json_string(state_names[figures_state(device)]));
    SET("last_seen", json_of_time(figures_last_seen(device)));
    SET("temperature", json_of_reading(device->unit->temperature));
    SET("input_power", json_of_reading(device->unit->input_power));
    SET("output_power", json_of_reading(device->unit->output_power));
    SET("operating_hours", json_of_reading(device->unit->operating_hours));
}

json_t *view_sleep(json_t *json, const struct sleep_figures *sleep)
{
    SET("observed_hours", json_of_number(in_hours(ledger_observed(&sleep->ledger))));
    SET("cycles", json_integer(sleep->ledger.cycles));
    SET("tau_sleep", json_of_number(sleep->tau));
    SET("f_tr", json_of_number(sleep->f_tr));
    SET("af", json_of_number(sleep->af));
    return json;
}

static json_t *view_assumed(const struct ageing_params *params)
{
    json_t *json = json_array();

    if (params->af_sleep_assumed)
        json_array_append_new(json, json_string("af_sleep"));
    if (params->chi_assumed)
        json_array_append_new(json, json_string("chi"));
    if (params->fit_assumed)
        json_array_append_new(json, json_string("fit"));
    return json;
}

static void add_reliability(json_t *json, const struct hardware *model,
                            const struct ageing_params *params, const struct sleep_figures *sleep)
{
    double fit = sleep->af * params->fit;

    SET("af_sleep", json_of_number(params->af_sleep));
    SET("chi", json_of_number(params->chi));
    SET("assumed", view_assumed(params));
    SET("chi_break_even",
        json_of_number(acceleration_break_even_chi(params->af_sleep, sleep->tau, sleep->f_tr)));
    SET("efficient_area", json_of_number(acceleration_efficient_area(sleep->tau, sleep->f_tr)));
    SET("failure_rate_fit", json_of_number(fit));
    SET("expected_lifetime_hours", json_of_number(acceleration_lifetime(fit)));
    SET("failure_probability_1y",
        json_of_number(reliability_failure_probability(model, fit, HOURS_PER_YEAR)));
}

static void add_outlook(json_t *json, const struct fleet *fleet, const struct device *device,
                        int64_t now)
{
    struct remaining remaining = figures_remaining(fleet, device, now);
    const char *overrides = device->notes ? device->notes->overrides_text : NULL;

    for (enum limit limit = 0; limit < LIMITS; limit++) {
        bool learned = false;

        for (size_t i = 0; i < device->unit->n_lasers; i++)
            learned |= lasers_limits(fleet, device, &device->unit->lasers[i]).origin[limit] ==
                       ORIGIN_LEARNED;
        if (learned)
            json_array_append_new(json_object_get(json, "assumed"),
                                  json_string(limit_names[limit]));
    }
    SET("remaining_life_hours", json_of_number(round(remaining.hours)));
    SET("limited_by", json_string(remaining.limited_by));
    SET("overrides", json_loads(overrides ? overrides : "{}", 0, NULL));
}

json_t *view_device(const struct call *call, const struct device *device, struct interval period,
                    struct ledger ledger)
{
    const struct fleet *fleet = &call->daemon->fleet;
    struct ageing_params params = figures_response(fleet, device);
    const struct hardware *model = figures_model(fleet, device);
    struct summary alone = { 0 };
    json_t *json = json_object(), *lasers = json_array();

    figures_refresh(fleet, device->unit, call->now, MINUTE);

    struct sleep_figures sleep = figures_of(&params, ledger),
                         recent = figures_of(&params, figures_recent(device->unit));

    add_identity(json, fleet, device);
    add_readings(json, device);
    SET("from", json_of_time(period.start));
    SET("to", json_of_time(period.end));
    view_sleep(json, &sleep);
    SET("unknown_hours",
        json_of_number(in_hours(MAX(period.end - period.start - ledger_observed(&ledger), 0))));
    SET("cycles_exact", json_boolean(ledger_cycles_exact(&ledger)));
    SET("recent", view_sleep(json_object(), &recent));
    add_reliability(json, model, &params, &sleep);
    summary_add(&alone, NULL, model, &params, &fleet->config->costs, sleep.tau, sleep.f_tr);
    SET("cost", report_cost(&alone));
    for (size_t i = 0; i < device->unit->n_lasers; i++)
        json_array_append_new(lasers,
                              view_laser(fleet, device, &device->unit->lasers[i], call->now));
    SET("lasers", lasers);
    add_outlook(json, fleet, device, call->now);
    return json;
}
