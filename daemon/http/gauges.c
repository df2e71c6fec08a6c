#include "http/gauges.h"

#include <math.h>

#include "fleet/accounting.h"
#include "fleet/status.h"
#include "fleet/lasers.h"
#include "http/exposition.h"
#include "text/number.h"
#include "text/words.h"

enum { ITEMS_AT_ONCE = 256 };

enum gauge {
    ALARM,
    AGENT_UP,
    INFO,
    STATE,
    AF,
    RECENT_AF,
    TAU,
    F_TR,
    LIFE,
    TEMPERATURE,
    CURRENT,
    LIMIT,
    TO_THRESHOLD,
    TO_MAX,
    GAUGES
};

static const struct {
    const char *name, *help;
} gauges[GAUGES] = {
    { "alarm", "1 for each alarm that is raised and not shelved." },
    { "agent_up", "1 if it answered its last poll." },
    { "device_info", "What a device is, as labels." },
    { "device_state", "0 unknown, 1 on, 2 asleep, 3 off." },
    { "device_af", "The acceleration factor, over all that was observed." },
    { "device_recent_af", "The acceleration factor, over the last 30 days." },
    { "device_sleep_ratio", "The share of the observed time spent asleep or off." },
    { "device_cycles_hertz", "Cycles for each observed second." },
    { "device_remaining_life_seconds", "The remaining life, and what limits it." },
    { "device_temperature_celsius", "The latest temperature." },
    { "laser_current", "The latest drive current, in the unit that the label gives." },
    { "laser_limit", "The limits on that current, and where each came from." },
    { "laser_threshold_in_seconds",
      "The forecast time until the threshold, with 5, 50 and 95% probability." },
    { "laser_max_in_seconds", "The same, until the maximum." },
};

struct progress {
    const struct device **devices;
    size_t n_devices, at;
    enum gauge gauge;
};

static bool has_series(const struct call *call, const struct device *device)
{
    return !device->retired && call->daemon->config->metric_kinds >> device->kind & 1;
}

static void add_alarm(const struct alarm *alarm, struct buf *out)
{
    if (!alarm->cleared && !alarm->shelf)
        exposition_sample(out, gauges[ALARM].name,
                          WORDS("resource", alarm->resource, "type", alarm_type_names[alarm->type],
                                "severity", severity_names[alarm->severity]),
                          1);
}

/* Two keys may differ only in what a label's name cannot hold. Then the first counts. */
static void add_info(const struct fleet *fleet, const struct device *device, struct buf *out)
{
    struct labels own = figures_labels(device);
    struct arena arena = { 0 };
    const char *const fixed[] = { "device", device->id,
                                  "kind",   kind_names[device->kind],
                                  "model",  figures_model(fleet, device)->name,
                                  "agent",  device->agent ? device->agent->name : "",
                                  "serial", device->unit->serial ? device->unit->serial : "" };
    const char **labels = ARENA_NEW(&arena, const char *, COUNT(fixed) + 2 * own.n + 1);
    struct buf name = { 0 };
    size_t n = 0;

    for (; n < COUNT(fixed); n++)
        labels[n] = fixed[n];
    VEC_EACH (label, own) {
        buf_clear(&name);
        buf_puts(&name, "label_");
        words_identifier(&name, label->key);
        if (words_find(labels, name.data) >= 0)
            continue;
        labels[n++] = arena_strdup(&arena, name.data);
        labels[n++] = label->value;
    }
    exposition_sample(out, gauges[INFO].name, labels, 1);
    buf_free(&name);
    arena_free(&arena);
}

static void add_laser(const struct call *call, const struct device *device,
                      const struct laser *laser, enum gauge gauge, struct buf *out)
{
    static const char *const bounds[QUANTILES] = { "p05", "p50", "p95" };
    const char *name = gauges[gauge].name, *unit = laser->percent ? "%" : "mA";
    struct limits limits = lasers_limits(&call->daemon->fleet, device, laser);

    if (gauge == CURRENT)
        exposition_sample(out, name,
                          WORDS("device", device->id, "laser", laser->name, "unit", unit),
                          number_round(laser->current, 7));
    for (enum limit limit = 0; gauge == LIMIT && limit < LIMITS; limit++)
        exposition_sample(out, name,
                          WORDS("device", device->id, "laser", laser->name, "unit", unit, "limit",
                                limit_names[limit], "from", origin_names[limits.origin[limit]]),
                          number_round(limits.value[limit], 7));
    for (enum quantile q = 0; gauge >= TO_THRESHOLD && q < QUANTILES; q++)
        exposition_sample(
            out, name, WORDS("device", device->id, "laser", laser->name, "bound", bounds[q]),
            3600 * lasers_hours_to(laser, gauge == TO_MAX ? LIMIT_MAX : LIMIT_THRESHOLD, q,
                                   call->now));
}

static double value_of(const struct fleet *fleet, const struct device *device, enum gauge gauge)
{
    struct ageing_params params = figures_response(fleet, device);
    struct sleep_figures sleep = figures_of(
        &params, gauge == RECENT_AF ? figures_recent(device->unit) : books_ledger(device->unit));

    switch (gauge) {
    case STATE:
        return figures_state(device);
    case TAU:
        return sleep.tau;
    case F_TR:
        return sleep.f_tr / 3600;
    case TEMPERATURE:
        return number_round(device->unit->temperature, 7);
    default:
        return sleep.af;
    }
}

static void add_device(const struct call *call, const struct device *device, enum gauge gauge,
                       struct buf *out)
{
    const struct fleet *fleet = &call->daemon->fleet;

    if (gauge == INFO) {
        add_info(fleet, device, out);
    } else if (gauge == LIFE) {
        struct remaining remaining = figures_remaining(fleet, device, call->now);

        exposition_sample(out, gauges[gauge].name,
                          WORDS("device", device->id, "limited_by", remaining.limited_by),
                          3600 * round(remaining.hours));
    } else if (gauge < CURRENT) {
        exposition_sample(out, gauges[gauge].name, WORDS("device", device->id),
                          value_of(fleet, device, gauge));
    }
    for (size_t i = 0; gauge >= CURRENT && i < device->unit->n_lasers; i++)
        add_laser(call, device, &device->unit->lasers[i], gauge, out);
}

static void add_agent(const struct agent *agent, struct buf *out)
{
    if (agent->config && (agent->listening || agent->misses))
        exposition_sample(out, gauges[AGENT_UP].name, WORDS("agent", agent->name),
                          agent->listening);
}

static bool produce(struct call *call, struct buf *out)
{
    const struct daemon *daemon = call->daemon;
    struct progress *p = call->production;
    size_t n = p->gauge == ALARM      ? daemon->alarms.all.n
               : p->gauge == AGENT_UP ? daemon->fleet.agents.n
                                      : p->n_devices;

    if (!p->at)
        exposition_heading(out, gauges[p->gauge].name, "gauge", gauges[p->gauge].help);
    for (size_t end = MIN(n, p->at + ITEMS_AT_ONCE); p->at < end; p->at++) {
        if (p->gauge == ALARM)
            add_alarm(daemon->alarms.all.at[p->at], out);
        else if (p->gauge == AGENT_UP)
            add_agent(daemon->fleet.agents.at[p->at], out);
        else
            add_device(call, p->devices[p->at], p->gauge, out);
    }
    if (p->at == n) {
        p->at = 0;
        p->gauge++;
    }
    return p->gauge < GAUGES;
}

void gauges_start(struct call *call)
{
    struct progress *p = ARENA_NEW(&call->arena, struct progress, 1);
    size_t n = 0;

    VEC_EACH (device, call->daemon->fleet.devices)
        n += has_series(call, *device);
    p->devices = ARENA_NEW(&call->arena, const struct device *, n);
    VEC_EACH (device, call->daemon->fleet.devices)
        if (has_series(call, *device))
            p->devices[p->n_devices++] = *device;
    call->producer = produce;
    call->production = p;
}
