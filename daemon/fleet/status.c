#include "fleet/status.h"

#include <math.h>

#include "fleet/accounting.h"
#include "fleet/lasers.h"
#include "fleet/overrides.h"

enum { ENOUGH_TEMPERATURES = 10 };

static const struct agent_config *config_of(const struct device *device)
{
    return device->agent ? device->agent->config : NULL;
}

struct labels figures_labels(const struct device *device)
{
    if (device->notes)
        return device->notes->all_labels;
    return config_of(device) ? config_of(device)->labels : (struct labels){ 0 };
}

int64_t figures_installed(const struct device *device)
{
    if (device->unit->installed)
        return device->unit->installed;
    return config_of(device) ? config_of(device)->installed : NEVER;
}

const struct hardware *figures_model(const struct fleet *fleet, const struct device *device)
{
    return device->notes ? &device->notes->model : figures_configured_model(fleet, device);
}

const struct hardware *figures_configured_model(const struct fleet *fleet,
                                                const struct device *device)
{
    return device->agent ? device->agent->model[device->kind]
                         : fleet->config->models.of_kind[device->kind];
}

static double mean_temperature(struct mean mean)
{
    return mean.n >= ENOUGH_TEMPERATURES ? mean.value : NAN;
}

struct ageing_params figures_response(const struct fleet *fleet, const struct device *device)
{
    const struct models *models = &fleet->config->models;
    const struct hardware *model = figures_model(fleet, device);
    struct ageing_params params = acceleration_params(model, models->fallback_fit[device->kind],
                                                      mean_temperature(device->unit->warm),
                                                      mean_temperature(device->unit->cool));

    /* A generic model's rate is a guess about this device, whoever wrote it. */
    params.fit_assumed |=
        device->notes ? device->notes->generic : model == models->of_kind[device->kind];
    return params;
}

enum state figures_state(const struct device *device)
{
    return device->agent && device->agent->listening ? device->unit->state : STATE_UNKNOWN;
}

int64_t figures_last_seen(const struct device *device)
{
    bool reported = device->present || device->unit->state != STATE_UNKNOWN;

    return device->agent && reported ? device->agent->heard_until : device->last_seen;
}

struct interval figures_period(const struct device *device, int64_t now)
{
    int64_t start = device->unit->first_seen;
    int64_t end = !device->agent             ? device->last_seen
                  : device->agent->listening ? device->agent->heard_until
                                             : now;

    return (struct interval){ start, MAX(start, end) };
}

struct sleep_figures figures_of(const struct ageing_params *params, struct ledger ledger)
{
    double tau = ledger_tau_sleep(&ledger), f_tr = ledger_f_tr(&ledger);

    return (struct sleep_figures){ ledger, tau, f_tr, acceleration_factor(params, tau, f_tr) };
}

struct ledger figures_recent(const struct unit *unit)
{
    return ledger_minus(books_ledger(unit), unit->expired);
}

/* Hours until its design life is used up at the recent AF; NAN if its model states none. Time that
 * was not observed counts at an AF of 1. */
static double age_left(const struct fleet *fleet, const struct device *device, int64_t now)
{
    struct ageing_params params = figures_response(fleet, device);
    struct sleep_figures life = figures_of(&params, books_ledger(device->unit));
    double recent = figures_of(&params, figures_recent(device->unit)).af;
    int64_t installed = figures_installed(device),
            since = installed ? MIN(installed, device->unit->first_seen) : device->unit->first_seen;
    double age = in_hours(now - since) +
                 (isnan(life.af) ? 0 : (life.af - 1) * in_hours(ledger_observed(&life.ledger)));
    double left = figures_model(fleet, device)->param[PARAM_DESIGN_LIFE] - age;

    return left < 0 ? 0 : left / (isnan(recent) ? 1 : recent);
}

double figures_settled_age_left(const struct fleet *fleet, const struct device *device, int64_t now)
{
    if (isnan(figures_model(fleet, device)->param[PARAM_DESIGN_LIFE]))
        return NAN;

    struct ageing_params params = figures_response(fleet, device);
    struct sleep_figures recent = figures_of(&params, figures_recent(device->unit));

    return age_left(fleet, device, now) *
           (ledger_observed(&recent.ledger) < SETTLED_AF ? fmax(recent.af, 1) : 1);
}

struct remaining figures_remaining(const struct fleet *fleet, const struct device *device,
                                   int64_t now)
{
    struct ageing_params params = figures_response(fleet, device);
    double af = figures_of(&params, figures_recent(device->unit)).af,
           by_age = age_left(fleet, device, now);
    struct remaining remaining = { acceleration_lifetime((isnan(af) ? 1 : af) * params.fit),
                                   "failure-rate" };

    if (by_age <= remaining.hours)
        remaining = (struct remaining){ by_age, "age" };
    for (size_t i = 0; i < device->unit->n_lasers; i++) {
        const struct laser *laser = &device->unit->lasers[i];
        double hours = laser->wear.failed ? 0 : lasers_hours_to(laser, LIMIT_MAX, QUANTILE_50, now);

        if (hours <= remaining.hours)
            remaining = (struct remaining){ hours, "laser" };
    }
    return remaining;
}

int figures_window(const struct fleet *fleet, const struct unit *unit, struct interval window,
                   int64_t step, struct ledger *sums)
{
    VEC(struct span) latest = { 0 };

    VEC_EACH (dirty, fleet->journal.spans)
        if (dirty->unit == unit->key)
            VEC_PUSH(latest, dirty->span);
    if (unit->counting && unit->counting->open.end)
        VEC_PUSH(latest, unit->counting->open);

    bool read =
        fleet->read_history(fleet->history_context, unit, latest.at, latest.n, window, step, sums);

    VEC_FREE(latest);
    return read ? 0 : -1;
}

void figures_refresh(const struct fleet *fleet, struct unit *unit, int64_t now, int64_t slack)
{
    /* After a long pause, the day in which it stopped may have been folded into a summary. */
    bool afresh = now - RECENT - unit->expired_until > DAY;
    struct interval leaving = { afresh ? unit->first_seen / DAY * DAY : unit->expired_until,
                                now - RECENT };
    struct ledger sum = { 0 };

    if (leaving.end - MAX(leaving.start, unit->first_seen) > slack &&
        figures_window(fleet, unit, leaving, 0, &sum) == 0) {
        unit->expired = afresh ? sum : ledger_plus(unit->expired, sum);
        unit->expired_until = leaving.end;
    }
}
