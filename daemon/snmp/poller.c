#include "snmp/poller.h"

#include <event2/event.h>
#include <string.h>

#include "base/units.h"
#include "clock.h"
#include "snmp/target.h"
#include "snmp/traps.h"

#define PULSE SECOND

void poller_wake_at(struct target *target, int64_t time)
{
    struct poller *poller = target->poller;

    if (!poller->timers.n || time < poller->timers.at[0].time)
        clock_arm(poller->timer, time - clock_monotonic());
    target->wakes = time;
    timer_heap_push(&poller->timers, (struct timer_entry){ time, (size_t)target->agent->key - 1 });
}

static void on_due(evutil_socket_t fd, short what, void *opaque)
{
    struct poller *poller = opaque;
    int64_t now = clock_monotonic();

    (void)fd, (void)what;
    while (poller->timers.n && poller->timers.at[0].time <= now) {
        struct timer_entry due = timer_heap_pop(&poller->timers);
        struct target *target = poller->targets.at[due.number];

        if (target && target->wakes == due.time)
            target_wake(target);
    }
    if (poller->timers.n)
        clock_arm(poller->timer, poller->timers.at[0].time - now);
}

void poller_poll_now(struct poller *poller, struct device *device)
{
    struct target *target = device->agent ? poller->targets.at[device->agent->key - 1] : NULL;

    if (target)
        target_poll_now(target, device);
}

void poller_check_pulse(struct poller *poller)
{
    int64_t now = clock_monotonic(), stall = now - poller->last_pulse - PULSE;

    poller->last_pulse = now;
    if (stall < 2 * PULSE)
        return;
    VEC_EACH (target, poller->targets)
        if (*target && stall > schedule_period(&(*target)->config->poll))
            (*target)->agent->listening = false;
}

static void on_pulse(evutil_socket_t fd, short what, void *poller)
{
    (void)fd, (void)what;
    poller_check_pulse(poller);
}

/* True if what is known of the agent holds under its new settings. */
static bool carry_over(struct target *target, const struct config *config)
{
    const struct agent_config *old = target->config, *next = target->agent->config;

    return next && !target->agent->misses && !strcmp(old->address, next->address) &&
           old->profiles.n == next->profiles.n &&
           discovery_rebind(&target->discovery,
                            next->profiles.n ? next->profiles : config->profiles);
}

void poller_configure(struct poller *poller)
{
    const struct config *config = poller->fleet->config;
    int64_t now = clock_monotonic();
    size_t fresh = 0, devices = 0, position = 0;

    while (poller->targets.n < poller->fleet->agents.n)
        VEC_PUSH(poller->targets, NULL);
    for (size_t i = 0; i < poller->targets.n; i++) {
        struct target **target = &poller->targets.at[i];

        if (*target && carry_over(*target, config)) {
            target_hang_up(*target);
            continue;
        }
        target_free(*target);
        *target = NULL;
        if (poller->fleet->agents.at[i]->config) {
            fresh++;
            devices += poller->fleet->agents.at[i]->devices.n;
        }
    }
    traps_forget_senders(poller->traps);
    resolver_free(poller->network.resolver);
    poller->network.resolver = resolver_new(poller->base, config->name_server);

    for (size_t i = 0; i < poller->targets.n; i++) {
        struct agent *agent = poller->fleet->agents.at[i];
        struct target *target = poller->targets.at[i];

        if (!agent->config)
            continue;
        if (!target) {
            target = poller->targets.at[i] = target_new(poller, agent);
            target->schedule = schedule_new(&agent->config->poll, position++, fresh, devices, now);
        }
        target->config = agent->config;
        target->peer = peer_new(&poller->network, agent->config);
        target->detected_at = 0;
        schedule_fit(&target->schedule, &agent->config->poll, now);
        target_arm(target);
    }
}

struct poller *poller_new(struct event_base *base, struct fleet *fleet,
                          struct poll_listener listener, struct diag *err)
{
    struct poller *poller = xcalloc(1, sizeof *poller);

    *poller = (struct poller){
        .base = base, .fleet = fleet, .listener = listener, .last_pulse = clock_monotonic()
    };
    network_open(&poller->network, base, fleet->config->name_server);
    poller->timer = evtimer_new(base, on_due, poller);
    poller->pulse = event_new(base, -1, EV_PERSIST, on_pulse, poller);
    clock_arm(poller->pulse, PULSE);
    poller_configure(poller);
    if (!fleet->config->traps.listen.host || (poller->traps = traps_open(poller, err)))
        return poller;
    poller_free(poller);
    return NULL;
}

void poller_free(struct poller *poller)
{
    if (!poller)
        return;
    VEC_EACH (target, poller->targets)
        target_free(*target);
    VEC_FREE(poller->targets);
    traps_close(poller->traps);
    network_close(&poller->network);
    event_free(poller->timer);
    event_free(poller->pulse);
    VEC_FREE(poller->timers);
    free(poller);
}

struct poller_health poller_health(const struct poller *poller)
{
    struct poller_health health = poller->health;

    health.requests = poller->network.requests;
    health.timeouts = poller->network.timeouts;
    health.lag = MAX(poller->lag[0], poller->lag[1]);
    return health;
}
