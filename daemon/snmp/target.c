/* One agent's polls: what each reads, and what is made of the answer. */
#include "snmp/target.h"

#include <string.h>

#include "base/units.h"
#include "clock.h"
#include "fleet/lasers.h"
#include "fleet/observe.h"
#include "log.h"
#include "snmp/traps.h"
#include "text/words.h"

#define PATIENCE 50 /* ms between asking whether a first survey can be taken */
#define DETECTION_SPACING MINUTE

enum { MOST_URGENT = 16 }; /* devices; for more, one walk of all the states costs less */

static const uint32_t uptime_arcs[] = { 1, 3, 6, 1, 2, 1, 1, 3 };
static const struct column uptime_column = { .oid = { uptime_arcs, COUNT(uptime_arcs) },
                                             .first_only = true };

static void start_poll(struct target *target);

void target_arm(struct target *target)
{
    bool urgent = target->urgent.n || target->all_urgent;
    int64_t time =
        urgent ? clock_monotonic() : schedule_start(&target->schedule, &target->config->poll);

    if (time != target->wakes)
        poller_wake_at(target, time);
}

static bool is_urgent(const struct target *target, const struct device *device)
{
    VEC_EACH (urgent, target->urgent)
        if (*urgent == device)
            return true;
    return false;
}

void target_poll_now(struct target *target, struct device *device)
{
    if (!device)
        target->all_urgent = true;
    else if (!is_urgent(target, device))
        VEC_PUSH(target->urgent, device);
    if (!target->walk)
        target_arm(target);
}

static void set_error(struct target *target, const char *error)
{
    struct agent *agent = target->agent;

    if (words_equal(error, agent->last_error))
        return;
    if (error && !agent->last_error)
        log_warning("%s: %s", agent->name, error);
    else if (!error)
        log_info("%s: answers in full again", agent->name);
    xstrset(&agent->last_error, error);
    fleet_touch_agent(target->poller->fleet, agent);
}

static void end_poll(struct target *target, const struct walk_result *result)
{
    struct poller *poller = target->poller;
    struct agent *agent = target->agent;
    int64_t now = clock_monotonic();

    walk_table_free(&target->table);
    if (target->extra) {
        target_arm(target);
        poller->listener.heard(poller->listener.context, agent);
        return;
    }
    set_error(target, result->error);
    if (!result->answered) {
        observe_silence(poller->fleet, agent);
        usm_forget(&target->trap_usm);
    }

    int64_t overruns =
        schedule_advance(&target->schedule, &target->config->poll, agent->misses, now);

    if (result->answered) {
        agent->poll_duration = now - target->started;
        agent->overruns += overruns;
        poller->health.overruns += (uint64_t)overruns;
    }
    poller->health.polls++;
    poller->health.failed_polls += !result->answered;
    target_arm(target);
    poller->listener.heard(poller->listener.context, agent);
}

/* A trap that came during the walk may be newer than the row that the walk read. */
static void spare_urgent(const struct target *target, struct decoded_poll *decoded)
{
    VEC_EACH (observation, decoded->observations) {
        if (target->urgent.n && is_urgent(target, *observation->device)) {
            observation->evidence = EVIDENCE_NONE;
            observation->measured = false;
            observation->lasers.n = 0;
        }
    }
}

static void plan_rereads(struct target *target, const struct decoded_poll *decoded)
{
    const struct poll_settings *poll = &target->config->poll;

    if (poll->state_interval >= poll->current_interval)
        return;
    VEC_EACH (observation, decoded->observations) {
        int64_t interval =
            observation->measured ? lasers_interval((*observation->device)->unit, poll) : FOREVER;

        if (interval < poll->current_interval)
            VEC_PUSH(target->rereads,
                     (struct reread){ *observation->device, target->started + interval });
    }
}

static void forget_reread(struct target *target, const struct device *device)
{
    for (size_t i = target->rereads.n; i-- > 0;)
        if (target->rereads.at[i].device == device)
            target->rereads.at[i] = target->rereads.at[--target->rereads.n];
}

/* A few after each scheduled poll, so that they never add up to a walk of the table. */
static void hurry_rereads(struct target *target)
{
    size_t kept = 0;

    VEC_EACH (reread, target->rereads) {
        if (reread->due > target->started || target->urgent.n >= MOST_URGENT)
            target->rereads.at[kept++] = *reread;
        else
            target_poll_now(target, reread->device);
    }
    target->rereads.n = kept;
}

/* One row cannot tell a new unit from one that has moved, so a new serial calls for all of them. */
static void take_focus(struct target *target)
{
    struct fleet *fleet = target->poller->fleet;
    struct decoded_poll decoded = { 0 };

    poller_check_pulse(target->poller);
    discovery_read_one(&target->discovery, target->focus, &target->table, &decoded);
    spare_urgent(target, &decoded);
    VEC_EACH (observation, decoded.observations) {
        const char *known = target->focus->unit->serial;

        if (!target->agent->listening ||
            (observation->serial && known && strcmp(observation->serial, known) != 0)) {
            target->wanted |= TIER_IDENTITY;
            target->all_urgent = true;
        } else {
            observe_answer(fleet, target->agent, clock_now());
            observe_devices(fleet, target->agent, observation, 1, false);
            forget_reread(target, target->focus);
            plan_rereads(target, &decoded);
        }
    }
    decoded_poll_free(&decoded);
}

static void take_sheet(struct target *target, const struct walk_result *result)
{
    struct fleet *fleet = target->poller->fleet;
    struct decoded_poll decoded = { 0 };

    poller_check_pulse(target->poller);
    discovery_read(&target->discovery, &target->table, target->tiers, &decoded);
    spare_urgent(target, &decoded);
    observe_answer(fleet, target->agent, clock_now());

    bool wants_serials = observe_devices(fleet, target->agent, decoded.observations.at,
                                         decoded.observations.n, true);

    target->wanted = decoded.new_rows || wants_serials ? TIER_IDENTITY : 0;
    if (target->tiers & TIER_CURRENT) {
        schedule_currents_read(&target->schedule, &target->config->poll, !result->broke_off);
        target->rereads.n = 0;
        plan_rereads(target, &decoded);
    } else if (!target->extra) {
        hurry_rereads(target);
    }
    if (!target->discovered) {
        target->discovered = true;
        traps_release(target->poller->traps, target);
    }
    decoded_poll_free(&decoded);
}

static void hold(struct target *target, const struct walk_result *result)
{
    target->held = xcalloc(1, sizeof *target->held);
    target->held->broke_off = result->broke_off;
    target->held->error = xstrdup(result->error);
    poller_wake_at(target, clock_monotonic() + PATIENCE);
}

static void release(struct held_walk *held)
{
    if (held)
        free(held->error);
    free(held);
}

static void on_walked(void *context, const struct walk_result *walked)
{
    struct target *target = context;
    struct walk_result result = *walked;
    const struct walk_table_column *uptime = &target->table.columns.at[target->table.columns.n - 1];
    double ticks = walk_table_value(&target->table, uptime->cells.at).number;

    target->walk = NULL;
    /* A new device takes kilobytes until it is saved, so a large fleet is let in bit by bit. */
    if (result.answered && !target->agent->devices.n &&
        !target->poller->listener.has_room(target->poller->listener.context)) {
        hold(target, walked);
        return;
    }
    /* After a restart the rows may belong to other units, so states alone are of no use. */
    if (result.answered &&
        observe_uptime(target->poller->fleet, target->agent, ticks, clock_now()) &&
        (target->tiers != TIER_ALL || target->focus)) {
        usm_forget(&target->trap_usm);
        walk_table_free(&target->table);
        target->wanted = TIER_ALL;
        target->detected_at = 0;
        start_poll(target);
        return;
    }
    if (target->focus && !result.error)
        take_focus(target);
    else if (!target->focus && result.answered)
        take_sheet(target, &result);
    if (!result.error && !target->discovery.profiles.n)
        result.error = "it answers, but no profile matches it; see why with `lifetimectl probe`, "
                       "or write a profile";
    else if (!result.error && !target->agent->devices.n)
        result.error =
            "it answers, but its profiles find no device; see why with `lifetimectl probe`";
    end_poll(target, &result);
}

static void start_walk(struct target *target)
{
    if (!target->focus)
        discovery_plan(&target->discovery, target->tiers, &target->table);
    walk_table_add_column(&target->table, &uptime_column, true);
    target->walk =
        walk_start(target->peer, &target->table, &target->bulk_limits, on_walked, target);
}

static void publish_profiles(struct target *target)
{
    struct buf names = { 0 };

    VEC_EACH (profile, target->discovery.profiles)
        buf_join(&names, "\n", (*profile)->name);
    xstrset(&target->agent->profiles, names.data);
    fleet_touch_agent(target->poller->fleet, target->agent);
    buf_free(&names);
}

/* A profile that has matched stays, so that a table which is empty for a while loses nothing. */
static void on_detected(void *context, const struct walk_result *result)
{
    struct target *target = context;
    struct profile_list profiles = target->poller->fleet->config->profiles;

    target->walk = NULL;
    if (!result->answered) {
        end_poll(target, result);
        return;
    }

    enum verdict *verdicts = xcalloc(profiles.n, sizeof *verdicts);

    detect_judge(profiles, &target->table, verdicts);
    for (size_t i = 0; i < profiles.n; i++)
        if (verdicts[i] == VERDICT_MATCH &&
            discovery_add_profile(&target->discovery, profiles.at[i]))
            target->tiers = target->wanted = TIER_ALL;
    free(verdicts);
    publish_profiles(target);
    walk_table_free(&target->table);
    target->detected_at = result->broke_off ? 0 : clock_monotonic();
    start_walk(target);
}

static bool wants_detection(const struct target *target)
{
    int64_t age = target->started - target->detected_at;
    bool found = target->discovery.profiles.n > 0;

    if (target->config->profiles.n)
        return false;
    if (!target->detected_at)
        return true;
    return found ? target->tiers == TIER_ALL && age >= DETECTION_SPACING : age >= 5 * SECOND;
}

static void start_poll(struct target *target)
{
    target->started = clock_monotonic();
    target->focus = NULL;
    target->urgent.n = 0;
    target->all_urgent = false;
    target->tiers = !target->extra && schedule_wants_currents(&target->schedule)
                        ? TIER_ALL
                        : TIER_STATE | target->wanted;
    if (!wants_detection(target)) {
        start_walk(target);
        return;
    }
    detect_plan(target->poller->fleet->config->profiles, &target->table);
    target->walk =
        walk_start(target->peer, &target->table, &target->bulk_limits, on_detected, target);
}

static void start_extra(struct target *target)
{
    bool one = !target->all_urgent && target->urgent.n <= MOST_URGENT;

    if (one && discovery_plan_one(&target->discovery, target->urgent.at[0], &target->table)) {
        target->focus = target->urgent.at[0];
        target->urgent.at[0] = target->urgent.at[--target->urgent.n];
        start_walk(target);
    } else {
        start_poll(target);
    }
}

void target_wake(struct target *target)
{
    struct poller *poller = target->poller;
    struct held_walk *held = target->held;

    target->wakes = NEVER;
    if (held) {
        target->held = NULL;
        on_walked(target, &(struct walk_result){ true, held->broke_off, held->error });
        release(held);
        return;
    }
    target->extra =
        (target->urgent.n || target->all_urgent) && clock_monotonic() < target->schedule.due;
    if (target->extra) {
        start_extra(target);
        return;
    }
    start_poll(target);
    if (target->started / MINUTE != poller->lag_minute) {
        poller->lag_minute = target->started / MINUTE;
        poller->lag[1] = poller->lag[0];
        poller->lag[0] = 0;
    }
    poller->lag[0] = MAX(
        poller->lag[0], target->started - schedule_start(&target->schedule, &target->config->poll));
}

void target_hang_up(struct target *target)
{
    walk_abandon(target->walk);
    release(target->held);
    target->held = NULL;
    peer_free(target->peer);
    usm_forget(&target->trap_usm);
    walk_table_free(&target->table);
    target->walk = NULL;
    target->peer = NULL;
}

void target_free(struct target *target)
{
    if (!target)
        return;
    target_hang_up(target);
    discovery_free(&target->discovery);
    VEC_FREE(target->urgent);
    VEC_FREE(target->rereads);
    free(target);
}

struct target *target_new(struct poller *poller, struct agent *agent)
{
    struct target *target = xcalloc(1, sizeof *target);

    target->poller = poller;
    target->agent = agent;
    VEC_EACH (profile, agent->config->profiles)
        discovery_add_profile(&target->discovery, *profile);
    if (agent->config->profiles.n)
        publish_profiles(target);
    return target;
}
