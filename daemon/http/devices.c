/* The routes that list and show devices. */
#include "http/routes.h"

#include <math.h>
#include <string.h>

#include "fleet/accounting.h"
#include "fleet/status.h"
#include "http/filter.h"
#include "http/page.h"
#include "http/view.h"
#include "model/reliability.h"
#include "text/words.h"

enum order {
    BY_ID,
    BY_KIND,
    BY_AGENT,
    BY_MODEL,
    BY_SERIAL,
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
    ORDERS
};

static const char *const order_names[ORDERS + 1] = { "id",
                                                     "kind",
                                                     "agent",
                                                     "model",
                                                     "serial",
                                                     "state",
                                                     "last_seen",
                                                     "temperature",
                                                     "current",
                                                     "observed_hours",
                                                     "unknown_hours",
                                                     "cycles",
                                                     "tau_sleep",
                                                     "f_tr",
                                                     "af",
                                                     "recent.tau_sleep",
                                                     "recent.f_tr",
                                                     "recent.af",
                                                     "chi_break_even",
                                                     "efficient_area",
                                                     "failure_rate_fit",
                                                     "expected_lifetime_hours",
                                                     "failure_probability_1y",
                                                     "remaining_life_hours",
                                                     "cost.net_saving",
                                                     NULL };

static double highest_current(const struct unit *unit)
{
    double highest = NAN;

    for (size_t i = 0; i < unit->n_lasers; i++)
        highest = fmax(highest, unit->lasers[i].current);
    return highest;
}

static double sleep_key(const struct call *call, const struct device *device, enum order order)
{
    bool recent = order == BY_RECENT_TAU || order == BY_RECENT_F_TR || order == BY_RECENT_AF;
    struct ageing_params params = figures_response(&call->daemon->fleet, device);
    struct sleep_figures sleep =
        figures_of(&params, recent ? figures_recent(device->unit) : books_ledger(device->unit));
    const struct hardware *model = figures_model(&call->daemon->fleet, device);
    struct interval period;
    struct stakes stakes;

    switch (order) {
    case BY_OBSERVED:
        return (double)ledger_observed(&sleep.ledger);
    case BY_UNKNOWN:
        period = figures_period(device, call->now);
        return (double)(period.end - period.start - ledger_observed(&sleep.ledger));
    case BY_CYCLES:
        return (double)sleep.ledger.cycles;
    case BY_TAU:
    case BY_RECENT_TAU:
        return sleep.tau;
    case BY_F_TR:
    case BY_RECENT_F_TR:
        return sleep.f_tr;
    case BY_BREAK_EVEN:
        return acceleration_break_even_chi(params.af_sleep, sleep.tau, sleep.f_tr);
    case BY_AREA:
        return acceleration_efficient_area(sleep.tau, sleep.f_tr);
    case BY_FIT:
        return sleep.af * params.fit;
    case BY_PROBABILITY:
        return reliability_failure_probability(model, sleep.af * params.fit, HOURS_PER_YEAR);
    case BY_NET_SAVING:
        stakes = cost_stakes(model, &params, &call->daemon->config->costs, sleep.tau, sleep.f_tr);
        return stakes.saving - stakes.extra_repair;
    case BY_LIFETIME:
        return acceleration_lifetime(sleep.af * params.fit);
    default:
        return sleep.af;
    }
}

static struct page_item item_of(const struct call *call, struct device *device, enum order order)
{
    struct page_item item = { 0, "", device->id, device };

    switch (order) {
    case BY_ID:
        item.text = device->id;
        break;
    case BY_KIND:
        item.text = kind_names[device->kind];
        break;
    case BY_AGENT:
        item.text = device->agent ? device->agent->name : NULL;
        break;
    case BY_MODEL:
        item.text = figures_model(&call->daemon->fleet, device)->name;
        break;
    case BY_SERIAL:
        item.text = device->unit->serial;
        break;
    case BY_STATE:
        item.text = state_names[figures_state(device)];
        break;
    case BY_LAST_SEEN:
        item.number = figures_last_seen(device) ? (double)figures_last_seen(device) : NAN;
        break;
    case BY_TEMPERATURE:
        item.number = device->unit->temperature;
        break;
    case BY_REMAINING:
        item.number = round(figures_remaining(&call->daemon->fleet, device, call->now).hours);
        break;
    case BY_CURRENT:
        item.number = highest_current(device->unit);
        break;
    default:
        item.number = sleep_key(call, device, order);
    }
    return item;
}

json_t *routes_view_device(struct call *call, void *object)
{
    const struct device *device = object;

    return view_device(call, device, figures_period(device, call->now), books_ledger(device->unit));
}

void route_devices(struct call *call)
{
    const char *sort = call_argument(call, "sort");
    bool descending = sort && *sort == '-';
    int order = sort ? words_find(order_names, sort + descending) : BY_ID;
    struct filter filter;
    struct page *page;

    if (order < 0) {
        call_fail(call, 400, "cannot sort by \"%.60s\"; did you mean \"%s\"?", sort,
                  words_nearest(order_names, sort + descending));
        return;
    }
    if (!filter_read(call, &filter) || !(page = page_start(call, descending)))
        return;
    VEC_EACH (device, call->daemon->fleet.devices)
        if (filter_admits(&filter, *device))
            page_offer(page, item_of(call, *device, (enum order)order));
    page_answer(page, "devices", routes_view_device);
}

void route_device(struct call *call)
{
    struct device *device = routes_device(call);
    struct interval window;
    struct ledger ledger = { 0 };

    if (!device || !call_window(call, &window))
        return;
    if (!call->arguments.n) {
        call_answer(call, routes_view_device(call, device));
        return;
    }

    struct interval life = figures_period(device, call->now);
    struct interval period = { MAX(window.start, life.start), MIN(window.end, life.end) };

    if (!call->stored || figures_window(&call->daemon->fleet, device->unit, window, 0, &ledger) < 0)
        call_fail(
            call, 503,
            "the stored history is behind or cannot be read; see the store's fault in the status");
    else
        call_answer(call, view_device(call, device,
                                      period.start <= period.end ? period : (struct interval){ 0 },
                                      ledger));
}
