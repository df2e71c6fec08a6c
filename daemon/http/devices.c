/* The routes that list and show devices. */
#include "http/routes.h"

#include <math.h>
#include <string.h>

#include "fleet/observe.h"
#include "fleet/verdict.h"
#include "http/filter.h"
#include "http/page.h"
#include "http/view.h"
#include "text/words.h"

enum order {
    BY_ID,
    BY_KIND,
    BY_AGENT,
    BY_MODEL,
    BY_SERIAL,
    BY_NAME,
    BY_PART,
    BY_STATE,
    BY_LAST_SEEN,
    BY_TEMPERATURE,
    BY_CURRENT,
    BY_OBSERVED,
    BY_UNKNOWN,
    BY_CYCLES,
    BY_TAU,
    BY_F_TR,
    BY_AF,
    BY_RECENT_TAU,
    BY_RECENT_F_TR,
    BY_RECENT_AF,
    BY_BREAK_EVEN,
    BY_AREA,
    BY_FIT,
    BY_LIFETIME,
    BY_PROBABILITY,
    BY_REMAINING,
    BY_NET_SAVING,
    BY_HEALTH,
    BY_REPLACE_BY,
    ORDERS,
    FIRST_NUMERIC_ORDER = BY_LAST_SEEN
};

static const char *const order_names[ORDERS + 1] = {
    [BY_ID] = "id",
    [BY_KIND] = "kind",
    [BY_AGENT] = "agent",
    [BY_MODEL] = "model",
    [BY_SERIAL] = "serial",
    [BY_NAME] = "name",
    [BY_PART] = "part",
    [BY_STATE] = "state",
    [BY_LAST_SEEN] = "last_seen",
    [BY_TEMPERATURE] = "temperature",
    [BY_CURRENT] = "current",
    [BY_OBSERVED] = "observed_hours",
    [BY_UNKNOWN] = "unknown_hours",
    [BY_CYCLES] = "cycles",
    [BY_TAU] = "tau_sleep",
    [BY_F_TR] = "f_tr",
    [BY_AF] = "af",
    [BY_RECENT_TAU] = "recent.tau_sleep",
    [BY_RECENT_F_TR] = "recent.f_tr",
    [BY_RECENT_AF] = "recent.af",
    [BY_BREAK_EVEN] = "chi_break_even",
    [BY_AREA] = "efficient_area",
    [BY_FIT] = "failure_rate_fit",
    [BY_LIFETIME] = "expected_lifetime_hours",
    [BY_PROBABILITY] = "failure_probability_1y",
    [BY_REMAINING] = "remaining_life_hours",
    [BY_NET_SAVING] = "cost.net_saving",
    [BY_HEALTH] = "health",
    [BY_REPLACE_BY] = "replace_by",
};

/* A number of days that is beyond any replacement date. */
#define NO_DATE 1e12

/* Returns the day of the replacement, counted from 1970, or NAN if there is no date. */
static double replacement_day(const struct device_status *status)
{
    int64_t replace_by = verdict_due(status).replace_by;

    return replace_by ? floor((double)replace_by / DAY) : NAN;
}

/* Sorts by health, and within one health by the replacement date. */
static double health_key(const struct device_status *status)
{
    return (NO_DATE + 1) * (int)verdict_health(status) + fmin(replacement_day(status), NO_DATE);
}

/* Sorts by the replacement date, and within one day by health. */
static double replace_by_key(const struct device_status *status)
{
    double day = replacement_day(status);

    return isnan(day) ? NAN : (int)HEALTHS * day + (int)verdict_health(status);
}

/* Returns the figure that a numeric order sorts by. */
static double sort_number(const struct device_status *status, enum order order)
{
    const struct sleep_figures *lifetime = &status->unit.lifetime;
    int64_t observed = ledger_observed(&lifetime->ledger);

    switch (order) {
    case BY_LAST_SEEN:
        return status->last_seen ? (double)status->last_seen : NAN;
    case BY_TEMPERATURE:
        return status->temperature;
    case BY_CURRENT:
        return status->highest_current;
    case BY_OBSERVED:
        return (double)observed;
    case BY_UNKNOWN:
        return (double)(status->period.end - status->period.start - observed);
    case BY_CYCLES:
        return (double)lifetime->ledger.cycles;
    case BY_TAU:
        return lifetime->tau;
    case BY_F_TR:
        return lifetime->f_tr;
    case BY_RECENT_TAU:
        return status->recent.tau;
    case BY_RECENT_F_TR:
        return status->recent.f_tr;
    case BY_RECENT_AF:
        return status->recent.af;
    case BY_BREAK_EVEN:
        return status_effects(status, lifetime).break_even_chi;
    case BY_AREA:
        return status_effects(status, lifetime).efficient_area;
    case BY_FIT:
        return status_effects(status, lifetime).failure_rate_fit;
    case BY_LIFETIME:
        return status_effects(status, lifetime).expected_lifetime_hours;
    case BY_PROBABILITY:
        return status_effects(status, lifetime).failure_probability_1y;
    case BY_NET_SAVING:
        return status_effects(status, lifetime).net_saving;
    case BY_REMAINING:
        return round(status->remaining_life_hours);
    case BY_HEALTH:
        return health_key(status);
    case BY_REPLACE_BY:
        return replace_by_key(status);
    default:
        return lifetime->af;
    }
}

/* Returns the text that an alphabetical order sorts by, or NULL if the device has none. */
static const char *sort_text(const struct fleet *fleet, const struct device *device,
                             enum order order)
{
    switch (order) {
    case BY_KIND:
        return kind_names[device_kind(device)];
    case BY_AGENT:
        return device_agent(device) ? agent_name(device_agent(device)) : NULL;
    case BY_MODEL:
        return device_model(fleet, device)->name;
    case BY_SERIAL:
        return device_serial(device);
    case BY_NAME:
        return device_name(device);
    case BY_PART:
        return device_part(device);
    case BY_STATE:
        return state_names[device_state(device)];
    default:
        return device_id(device);
    }
}

static struct page_item item_of(const struct fleet *fleet, struct device *device, enum order order,
                                int64_t now)
{
    struct page_item item = { .text = "", .id = device_id(device), .object = device };

    if (order < FIRST_NUMERIC_ORDER) {
        item.text = sort_text(fleet, device, order);
    } else {
        struct device_status status = device_status(fleet, device, now);

        item.number = sort_number(&status, order);
    }
    return item;
}

static struct device_status status_for_showing(const struct call *call, struct device *device)
{
    observe_recent_period(call->parts->fleet, device, call->now);
    return device_status(call->parts->fleet, device, call->now);
}

json_t *routes_view_device(struct call *call, void *device)
{
    struct device_status status = status_for_showing(call, device);

    return view_device(&status, status.period, &status.unit.lifetime);
}

void route_devices(struct call *call)
{
    const char *sort = call_argument(call, "sort");
    bool descending = sort && *sort == '-';
    const char *key = descending ? sort + 1 : sort;
    int order = key ? words_find(order_names, key) : BY_ID;
    int64_t sort_time = call->now;
    struct filter filter;

    if (order < 0) {
        struct diag err = { 0 };

        words_fail(&err, NOWHERE, "order", key, order_names);
        call_fail(call, 400, "cannot sort: %s", err.text);
        return;
    }
    if (!filter_read(call, &filter))
        return;

    struct page *page = page_start(call, descending);

    if (!page)
        return;
    if (order == BY_HEALTH || order == BY_REPLACE_BY)
        sort_time = page_pin_time(page);
    FLEET_EACH_DEVICE (device, call->parts->fleet)
        if (filter_matches(&filter, device))
            page_offer(page, item_of(call->parts->fleet, device, (enum order)order, sort_time));
    page_answer(page, "devices", routes_view_device);
}

/* Answers with sleep figures that are summed from the stored history. */
static void answer_for_window(struct call *call, struct device *device, struct interval window)
{
    struct device_status status = status_for_showing(call, device);
    struct interval period = { MAX(window.start, status.period.start),
                               MIN(window.end, status.period.end) };
    struct ledger ledger = { 0 };

    if (!call->stored || status_history(&status, window, 0, &ledger) < 0) {
        call_fail(call, 503,
                  "the stored history is behind or cannot be read; see the store's fault in the "
                  "status");
        return;
    }
    if (period.start > period.end)
        period = (struct interval){ NEVER, NEVER }; /* The window lies outside the unit's life. */

    struct sleep_figures sleep = status_sleep(&status, ledger);

    call_answer(call, view_device(&status, period, &sleep));
}

void route_device(struct call *call)
{
    struct device *device = routes_device(call);
    struct interval window;

    if (!device || !call_window(call, &window))
        return;
    if (call->arguments.n)
        answer_for_window(call, device, window);
    else
        call_answer(call, routes_view_device(call, device));
}
