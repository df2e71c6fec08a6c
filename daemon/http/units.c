/* The routes about the units that a position has held. */
#include "http/routes.h"

#include <math.h>

#include "alarm/rules.h"
#include "base/units.h"
#include "fleet/accounting.h"
#include "fleet/identity.h"
#include "fleet/observe.h"
#include "http/view.h"
#include "snmp/poller.h"
#include "store/history/series.h"
#include "text/timestamp.h"
#include "text/words.h"

static json_t *view_unit(const struct unit *unit)
{
    struct ledger ledger = books_ledger(unit);

    return json_pack("{so so so sI so}", "serial", json_of_text(unit->serial), "first_seen",
                     json_of_time(unit->first_seen), "observed_hours",
                     json_of_number(in_hours(ledger_observed(&ledger))), "cycles",
                     (json_int_t)ledger.cycles, "tau_sleep",
                     json_of_number(ledger_tau_sleep(&ledger)));
}

static json_t *view_replacement(const struct replacement *replacement)
{
    return json_pack("{so sb so so so so}", "time", json_of_time(replacement->time), "failed",
                     replacement->failed, "by", json_of_text(replacement->actor), "reason",
                     json_of_text(replacement->reason), "old", view_unit(replacement->old), "new",
                     view_unit(replacement->fresh));
}

static json_t *view_replacements(const struct fleet *fleet, const struct device *device)
{
    json_t *json = json_array();

    VEC_EACH (replacement, fleet->replacements)
        if (replacement->device == device)
            json_array_append_new(json, view_replacement(replacement));
    return json;
}

/* Gives each day the mean current of each laser that was read on it. */
static bool add_currents(struct call *call, const struct unit *unit, int64_t first, json_t *days)
{
    struct series *series = series_open(call->daemon->config->database);
    sample_list samples = { 0 };
    bool ok = series != NULL;

    for (size_t i = 0; ok && i < unit->n_lasers; i++) {
        ok = series_read(series, unit->key, unit->lasers[i].name, unit->first_seen, call->now,
                         &samples);
        VEC_EACH (sample, samples) {
            json_t *day =
                json_array_get(days, (size_t)((int64_t)(sample->hours / 24) - first / DAY));

            json_object_set_new(json_object_get(day, "currents"), unit->lasers[i].name,
                                json_of_reading(sample->current));
        }
    }
    series_close(series);
    VEC_FREE(samples);
    return ok;
}

/* Whole days in UTC. NULL if the store cannot be read. */
static json_t *view_days(struct call *call, const struct device *device, struct interval window)
{
    const struct fleet *fleet = &call->daemon->fleet;
    struct ageing_params params = figures_response(fleet, device);
    struct interval life = figures_period(device, call->now);
    int64_t first = MAX(window.start, life.start) / DAY * DAY, last = MIN(window.end - 1, life.end);
    int64_t n = last < first ? 0 : (last - first) / DAY + 1;
    struct ledger *sums = ARENA_NEW(&call->arena, struct ledger, (size_t)n);
    json_t *days = json_array();
    bool ok = !n || figures_window(fleet, device->unit, (struct interval){ first, first + n * DAY },
                                   DAY, sums) == 0;

    for (int64_t i = 0; i < n; i++) {
        struct sleep_figures sleep = figures_of(&params, sums[i]);

        json_array_append_new(
            days, view_sleep(json_pack("{ss s{}}", "date", timestamp_date(first + i * DAY).text,
                                       "currents"),
                             &sleep));
    }
    if (ok && add_currents(call, device->unit, first, days))
        return days;
    json_decref(days);
    return NULL;
}

/* The last week of the window, as the shares of each quarter of an hour spent on and at rest. */
static json_t *view_timeline(struct call *call, const struct device *device, struct interval window)
{
    enum { DAYS = 7, SLOTS = 96 * DAYS };
    const int64_t step = DAYS * DAY / SLOTS;
    int64_t first =
        MAX(MIN(window.end - 1, figures_period(device, call->now).end) / DAY + 1 - DAYS, 1) * DAY;
    struct ledger *sums = ARENA_NEW(&call->arena, struct ledger, SLOTS);
    json_t *slots = json_array();

    figures_window(&call->daemon->fleet, device->unit,
                   (struct interval){ first, first + DAYS * DAY }, step, sums);
    for (const struct ledger *sum = sums; sum < sums + SLOTS; sum++)
        json_array_append_new(
            slots,
            json_pack("[oo]", json_of_number(round(1000.0 * (double)sum->on / (double)step) / 1000),
                      json_of_number(
                          round(1000.0 * (double)(sum->sleep + sum->off) / (double)step) / 1000)));
    return json_pack("{so sf so}", "from", json_of_time(first), "step_hours", in_hours(step),
                     "slots", slots);
}

void route_history(struct call *call)
{
    const struct device *device = routes_device(call);
    struct interval window;

    if (!device || !call_window(call, &window))
        return;

    json_t *days = view_days(call, device, window);

    if (days)
        call_answer(call, json_pack("{so so so so}", "id", json_of_text(device->id), "days", days,
                                    "timeline", view_timeline(call, device, window), "replacements",
                                    view_replacements(&call->daemon->fleet, device)));
    else
        call_fail(call, 503,
                  "the stored history cannot be read; see the store's fault in the status");
}

/* The agent, if the call is about the laser that one of its traps left unnamed. */
static struct agent *agent_with_worn_laser(const struct call *call)
{
    const struct fleet *fleet = &call->daemon->fleet;
    struct agent *agent = table_get(&fleet->agents_by_name, call->subject);

    return agent && agent->end_of_life && !fleet_find_device(fleet, call->subject) ? agent : NULL;
}

void route_replace(struct call *call)
{
    struct daemon *daemon = call->daemon;
    struct agent *agent = agent_with_worn_laser(call);
    struct device *device = agent ? NULL : routes_device(call);
    struct diag err = { 0 };

    if (!agent && !device)
        return;

    const struct yaml *body = call_body(call, &err);

    yaml_is_map(body, WORDS("failed", "reason"), &err);

    bool failed =
        yaml_bool(yaml_get(body, "failed"), device && identity_has_failed(device->unit), &err);
    const char *reason = yaml_text(yaml_get(body, "reason"), NULL, &err);
    json_t *record = json_null();

    if (diag_failed(&err)) {
        call_fail(call, 400, "%s", err.text);
        return;
    }
    if (device) {
        record = view_replacement(
            identity_replace(&daemon->fleet, device, failed, call->actor, reason, call->now));
        rules_review_asked(&daemon->alarms, call->now);
        poller_poll_now(daemon->poller, device);
    } else {
        observe_end_of_life(&daemon->fleet, agent, false);
        fleet_record(&daemon->fleet, call->now, "replaced", agent->name, call->actor,
                     "the laser that a trap left unnamed was replaced%s%s", reason ? ": " : "",
                     reason ? reason : "");
        rules_review_agent(&daemon->alarms, agent, call->now);
    }
    call_answer(call,
                json_pack("{so so}", "id", json_of_text(call->subject), "replacement", record));
}
