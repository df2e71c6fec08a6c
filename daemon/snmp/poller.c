#include "snmp/poller.h"

#include <event2/event.h>
#include <string.h>

#include "base/units.h"
#include "clock.h"
#include "fleet/observe.h"
#include "fleet/status.h"
#include "log.h"
#include "snmp/target.h"
#include "snmp/traps.h"

#define HEARTBEAT_INTERVAL SECOND
#define MIN_STALL (2 * SECOND) /* A heartbeat that is late by less is ordinary load. */

void poller_wake_at(struct target *target, int64_t time)
{
    struct poller *poller = target->poller;

    if (poller->timers.n == 0 || time < poller->timers.at[0].time)
        clock_arm(poller->timer, time - clock_monotonic());
    target->wakes_at = time;
    timer_heap_push(&poller->timers, (struct timer_entry){ time, agent_index(target->agent) });
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
    struct poller *poller = context;
    int64_t now = clock_monotonic();

    (void)fd, (void)what;
    while (poller->timers.n > 0 && poller->timers.at[0].time <= now) {
        struct timer_entry due = timer_heap_pop(&poller->timers);
        struct target *target = poller->targets.at[due.number];

        if (target && target->wakes_at == due.time)
            target_wake(target);
    }
    if (poller->timers.n > 0)
        clock_arm(poller->timer, poller->timers.at[0].time - now);
}

void poller_poll_now(struct poller *poller, struct device *device)
{
    const struct agent *agent = device_agent(device);
    struct target *target = agent ? poller->targets.at[agent_index(agent)] : NULL;

    if (target)
        target_poll_now(target, device);
}

void poller_confirm_reading(struct poller *poller, struct device *device)
{
    const struct agent *agent = device_agent(device);
    struct target *target = agent ? poller->targets.at[agent_index(agent)] : NULL;

    /* A new target is about to read all of its devices anyway. */
    if (target && target->discovered && !device_is_retired(device) &&
        observe_read_interval(device) == 0)
        target_reread_now(target, device);
}

void poller_record_lag(struct poller *poller, int64_t now, int64_t lag)
{
    if (now / MINUTE != poller->lag_minute) {
        poller->lag_minute = now / MINUTE;
        poller->lag_last_minute = poller->lag_this_minute;
        poller->lag_this_minute = 0;
    }
    poller->lag_this_minute = MAX(poller->lag_this_minute, lag);
}

/* The daemon stands still when it is stopped by a signal, or when its machine is suspended. If that
 * took longer than an agent's poll interval, the time must not count as observed. */
void poller_check_stall(struct poller *poller)
{
    int64_t now = clock_monotonic();
    int64_t stall = now - poller->last_heartbeat - HEARTBEAT_INTERVAL;

    poller->last_heartbeat = now;
    if (stall < MIN_STALL)
        return;
    log_debug(DEBUG_SNMP, "the daemon has stood still for %lld ms", (long long)stall);
    VEC_EACH (target, poller->targets)
        if (*target && stall > schedule_period(&(*target)->config->poll))
            observe_gap((*target)->agent);
}

static void on_heartbeat(evutil_socket_t fd, short what, void *poller)
{
    (void)fd, (void)what;
    poller_check_stall(poller);
}

static bool same_profiles(struct profile_list a, struct profile_list b)
{
    if (a.n != b.n)
        return false;
    for (size_t i = 0; i < a.n; i++)
        if (a.at[i]->fingerprint != b.at[i]->fingerprint)
            return false;
    return true;
}

/* Moves a target over to its agent's new settings. Returns false if what the target has learned no
 * longer holds, and the target must then be freed. */
static bool carry_over(struct target *target, const struct config *config, bool profiles_changed)
{
    const struct agent_config *old = target->config;
    const struct agent_config *new = agent_config(target->agent);

    if (!new || strcmp(old->address, new->address) != 0 || old->profiles.n != new->profiles.n)
        return false;

    bool same_credentials = credentials_equal(old->credentials, new->credentials);

    /* What was learned while the wrong credentials were in use is worthless. */
    if (!same_credentials && agent_status(target->agent).missed_polls > 0)
        return false;
    if (!discovery_rebind(&target->discovery, new->profiles.n ? new->profiles : config->profiles))
        return false;

    /* Other credentials may have another view of the agent. */
    if (!same_credentials)
        habits_retry_dropped(&target->habits);
    target->reconfigured = !same_credentials || old->current_scale != new->current_scale;
    target->config = new;
    target->detected_at = NEVER;
    target->unmatched_since = NEVER;
    usm_forget(&target->trap_usm);
    if (same_credentials && !(target->detector && profiles_changed))
        peer_set_config(target->peer, new);
    else
        target_reconnect(target);
    return true;
}

/* A reload may be an operator's answer to a silent agent or a wrong reading, so such an agent is
 * tried again at once, unless a poll is already trying. */
static bool needs_first_poll(const struct agent *agent, const struct target *target)
{
    if (!agent_config(agent))
        return false;
    if (!target)
        return true;
    return !target_is_busy(target) &&
           (target->reconfigured || agent_status(agent).missed_polls > 0);
}

/* Adds the targets that are missing, and spreads out their first polls. */
static void schedule_first_polls(struct poller *poller, int64_t now)
{
    VEC(struct agent *) agents = { 0 };
    size_t devices = 0;

    FLEET_EACH_AGENT (agent, poller->fleet) {
        if (needs_first_poll(agent, poller->targets.at[agent_index(agent)])) {
            VEC_PUSH(agents, agent);
            devices += agent_status(agent).device_count;
        }
    }
    for (size_t i = 0; i < agents.n; i++) {
        struct target **target = &poller->targets.at[agent_index(agents.at[i])];

        if (!*target)
            *target = target_new(poller, agents.at[i]);
        (*target)->schedule = schedule_new(&(*target)->config->poll, i, agents.n, devices, now);
    }
    VEC_FREE(agents);
}

void poller_configure(struct poller *poller)
{
    const struct config *config = fleet_config(poller->fleet);
    bool profiles_changed = !same_profiles(poller->config->profiles, config->profiles);
    int64_t now = clock_monotonic();

    poller->config = config;
    while (poller->targets.n < fleet_agent_count(poller->fleet))
        VEC_PUSH(poller->targets, NULL);
    VEC_EACH (target, poller->targets) {
        if (!*target || carry_over(*target, config, profiles_changed))
            continue;
        log_debug(DEBUG_SNMP, "%s: the reload ends the agent's polls, and what they have learned",
                  (*target)->config->name);
        target_free(*target);
        *target = NULL;
    }
    traps_forget_senders(poller->traps);

    /* A new resolver reads /etc/hosts and /etc/resolv.conf again. */
    resolver_free(poller->network.resolver);
    poller->network.resolver = resolver_new(poller->base, config->name_server);

    schedule_first_polls(poller, now);
    VEC_EACH (target, poller->targets) {
        if (!*target)
            continue;
        schedule_fit(&(*target)->schedule, &(*target)->config->poll, now);
        if (!target_is_busy(*target))
            target_arm(*target);
    }
    FLEET_EACH_DEVICE (device, poller->fleet)
        poller_confirm_reading(poller, device);
}

struct poller *poller_new(struct event_base *base, struct fleet *fleet, struct store *store,
                          struct diag *err)
{
    struct poller *poller = xcalloc(1, sizeof *poller);

    poller->base = base;
    poller->fleet = fleet;
    poller->store = store;
    poller->config = fleet_config(fleet);
    network_open(&poller->network, base, poller->config->name_server);
    poller->timer = evtimer_new(base, on_timer, poller);
    poller->heartbeat = event_new(base, -1, EV_PERSIST, on_heartbeat, poller);
    poller->last_heartbeat = clock_monotonic();
    clock_arm(poller->heartbeat, HEARTBEAT_INTERVAL);
    poller_configure(poller);
    if (!poller->config->traps.listen.host)
        return poller;

    poller->traps = traps_open(poller, err);
    if (poller->traps)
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
    event_free(poller->heartbeat);
    VEC_FREE(poller->timers);
    free(poller);
}

struct poller_health poller_health(const struct poller *poller)
{
    struct poller_health health = poller->health;

    health.requests = poller->network.requests;
    health.timeouts = poller->network.timeouts;
    health.lag = MAX(poller->lag_this_minute, poller->lag_last_minute);
    return health;
}
