#include "fleet/observe.h"

#include <math.h>
#include <string.h>

#include "base/units.h"
#include "fleet/accounting.h"
#include "fleet/identity.h"
#include "fleet/lasers.h"
#include "fleet/overrides.h"
#include "model/counter.h"
#include "text/words.h"

int64_t observe_answer(struct fleet *fleet, struct agent *agent, int64_t now)
{
    /* Leaves a millisecond free on each side, for a state that is known only to have passed. */
    now = MAX(now, agent->heard_until + 3);
    if (agent->listening) {
        agent->heard_total += now - agent->heard_until;
    } else {
        if (agent->heard_until)
            VEC_PUSH(fleet->journal.silences,
                     (struct silence){ agent->key, { agent->heard_until, now } });
        agent->heard_since = now;
    }
    agent->heard_until = now;
    agent->listening = true;
    agent->misses = 0;
    fleet_touch_clocks(fleet, agent);
    return now;
}

void observe_silence(struct fleet *fleet, struct agent *agent)
{
    agent->listening = false;
    agent->misses++;
    fleet_touch_clocks(fleet, agent);
}

bool observe_uptime(struct fleet *fleet, struct agent *agent, double uptime, int64_t now)
{
    bool restarted = counter_shows_restart(agent->uptime, uptime, now - agent->uptime_at);

    if (!isnan(uptime)) {
        agent->uptime = uptime;
        agent->uptime_at = now;
    }
    if (restarted) {
        agent->restarts++;
        agent->restarted = true;
        agent->listening = false;
        fleet_touch_agent(fleet, agent);
        fleet_record(fleet, now, "restart", agent->name, NULL, "the agent has restarted");
    }
    return restarted;
}

/* A device that was known only from imported history is now polled. */
static void adopt(struct fleet *fleet, struct agent *agent, struct device *device, enum kind kind)
{
    device->agent = agent;
    device->kind = device->unit->kind = (uint8_t)kind;
    device->unit->agent_clock_at_update = agent->heard_total;
    VEC_PUSH(agent->devices, device);
    notes_resolve(fleet, device);
    fleet_touch_device(fleet, device);
    fleet_touch_unit(fleet, device->unit);
}

/* Where two tables share an index, the later one's devices get their kind as a prefix. */
static struct device *device_for(struct fleet *fleet, struct agent *agent,
                                 const struct observation *observation)
{
    struct device *device;
    struct buf id = { 0 };

    for (int attempt = 0;; attempt++) {
        buf_clear(&id);
        buf_printf(&id, "%s%s", agent->name, attempt || *observation->key ? ":" : "");
        for (int i = 0; i < attempt; i++)
            buf_printf(&id, "%s%s", kind_names[observation->kind],
                       i + 1 < attempt || *observation->key ? "." : "");
        buf_puts(&id, observation->key);
        device = fleet_find_device(fleet, id.data);
        if (device && !device->agent)
            adopt(fleet, agent, device, observation->kind);
        if (!device || (device->agent == agent && device->kind == observation->kind &&
                        device->poll != agent->polls))
            break;
    }
    if (!device) {
        device = fleet_add_device(fleet, agent, id.data, observation->kind);
        identity_install(fleet, device, agent->heard_until);
    }
    buf_free(&id);
    return device;
}

static bool shows_presence(const struct device *device, const struct observation *observation)
{
    /* An OLT keeps showing an ONU that has gone, serial and all. Anything else is
     * read from itself. */
    if (device->kind != KIND_ONU &&
        (observation->serial || (!observation->identified && device->present)))
        return true;
    if (observation->evidence == EVIDENCE_STATE)
        return observation->state != STATE_UNKNOWN &&
               (observation->state != STATE_OFF || device->kind != KIND_ONU);
    if (observation->evidence != EVIDENCE_CURRENT)
        return observation->evidence == EVIDENCE_SILENT || device->present;
    VEC_EACH (reading, observation->lasers)
        if (!isnan(reading->current))
            return true;
    return false;
}

static void set_presence(struct fleet *fleet, struct device *device, bool present,
                         int64_t last_heard)
{
    if (present == device->present)
        return;
    device->present = present;
    device->last_seen = last_heard;
    fleet_touch_device(fleet, device);
}

static void note_listed(struct fleet *fleet, struct device *device,
                        const struct observation *observation)
{
    device->poll = device->agent->polls;
    if (device->gone_since || device->retired) {
        device->gone_since = NEVER;
        device->retired = false;
        fleet_touch_device(fleet, device);
        fleet_ask_review(fleet, device);
    }
    if (observation->description && !words_equal(observation->description, device->description)) {
        xstrset(&device->description, observation->description);
        fleet_touch_device(fleet, device);
    }
}

static void keep_reading(float *kept, double reading)
{
    if (!isnan(reading))
        *kept = (float)reading;
}

static void note_readings(struct fleet *fleet, struct unit *unit,
                          const struct observation *observation, int64_t now)
{
    struct mean *mean = unit->state == STATE_ON      ? &unit->warm
                        : unit->state == STATE_SLEEP ? &unit->cool
                                                     : NULL;

    keep_reading(&unit->temperature, observation->temperature);
    keep_reading(&unit->input_power, observation->input_power);
    keep_reading(&unit->output_power, observation->output_power);
    keep_reading(&unit->operating_hours, observation->operating_hours);
    if (mean && !isnan(observation->temperature))
        mean->value += (unit->temperature - mean->value) / (float)++mean->n;
    fleet_touch_readings(fleet, unit, now);
}

static void apply(struct fleet *fleet, struct device *device, const struct observation *observation,
                  int64_t now)
{
    struct unit *unit = device->unit;

    if (device->agent->restarted && observation->restart_is_cycle && unit->last_known == STATE_ON)
        books_set_state(fleet, unit, STATE_OFF, now - 1);
    if (observation->evidence == EVIDENCE_CURRENT)
        books_set_state(fleet, unit, lasers_state(fleet, device, observation), now);
    else if (observation->evidence != EVIDENCE_NONE &&
             !(observation->cause_unknown && unit->state == STATE_OFF))
        books_set_state(fleet, unit, observation->state, now);
    if (!isnan(observation->counters.sleep))
        books_count(fleet, unit, observation, now);
    if (observation->measured)
        note_readings(fleet, unit, observation, now);
    lasers_observe(fleet, device, observation, now);
    if (observation->end_of_life && unit->end_of_life != (observation->end_of_life == ANSWER_YES)) {
        unit->end_of_life = !unit->end_of_life;
        fleet_touch_unit(fleet, unit);
        fleet_ask_review(fleet, device);
    }
}

bool observe_devices(struct fleet *fleet, struct agent *agent,
                     const struct observation *observations, size_t n, bool all)
{
    int64_t now = agent->heard_until, before = agent->observed_at;
    VEC(struct unit *) departed = { 0 };
    bool wants_serials = false;

    agent->polls++;
    for (size_t i = 0; i < n; i++)
        if (*observations[i].device)
            (*observations[i].device)->poll = agent->polls;
    for (size_t i = 0; i < n; i++) {
        const struct observation *observation = &observations[i];
        struct device *device =
            *observation->device ? *observation->device : device_for(fleet, agent, observation);
        bool present = shows_presence(device, observation);

        *observation->device = device;
        note_listed(fleet, device, observation);
        wants_serials |= present && !device->present && !observation->identified &&
                         !device->unit->serial && observation->has_serial;
        if (device->present &&
            (!present ||
             (observation->serial && !words_equal(observation->serial, device->unit->serial))))
            VEC_PUSH(departed, device->unit);
        set_presence(fleet, device, present, before);
    }
    for (size_t i = 0; all && n < agent->devices.n && i < agent->devices.n; i++) {
        struct device *device = agent->devices.at[i];

        if (device->poll == agent->polls || device->gone_since)
            continue;
        if (device->present)
            VEC_PUSH(departed, device->unit);
        set_presence(fleet, device, false, before);
        books_set_state(fleet, device->unit, STATE_UNKNOWN, now);
        device->gone_since = now;
        fleet_touch_device(fleet, device);
    }
    identity_update(fleet, observations, n, now);
    for (size_t i = 0; i < n; i++)
        apply(fleet, *observations[i].device, &observations[i], now);
    VEC_EACH (unit, departed)
        if (!(*unit)->device || !(*unit)->device->present)
            identity_follow(fleet, *unit, before, now);
    VEC_FREE(departed);
    if (all) {
        agent->restarted = false;
        agent->observed_at = now;
    }
    return wants_serials;
}

void observe_end_of_life(struct fleet *fleet, struct agent *agent, bool reported)
{
    agent->end_of_life = reported;
    fleet_touch_agent(fleet, agent);
}

void observe_absence(struct fleet *fleet, struct device *device, int64_t now)
{
    const struct agent *agent = device->agent;
    int64_t since =
        device->gone_since || !agent || agent->config ? device->gone_since : agent->heard_until;
    bool handed_over = agent && agent->elsewhere;

    if (device->retired || (!handed_over && (!since || now - since < fleet->config->retire_after)))
        return;
    device->retired = true;
    fleet_touch_device(fleet, device);
    fleet_ask_review(fleet, device);
    if (!handed_over)
        fleet_record(fleet, now, "retired", device->id, NULL, "the position is no longer reported");
}
