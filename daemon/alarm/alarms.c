#include "alarm/alarms.h"

#include <stdio.h>
#include <string.h>

#include "alarm/describe.h"
#include "alarm/moves.h"
#include "alarm/outbox.h"
#include "alarm/shelves.h"
#include "base/units.h"
#include "fleet/journal.h"
#include "log.h"
#include "text/device_text.h"
#include "text/timestamp.h"
#include "text/words.h"

/* A text holds the latest current, so it drifts with every reading. It is rewritten this seldom, so
 * that a standing alarm is not saved with every poll. */
#define REWORD_INTERVAL DAY

const char *const operator_state_names[OPERATOR_STATES + 1] = { "none", "ack", "closed", "shelved",
                                                                NULL };

/* Returns how many alarms have a lower id. */
static size_t rank_of(const struct alarms *alarms, int64_t id)
{
    size_t low = 0;
    size_t high = alarms->by_id.n;

    while (low < high) {
        size_t middle = low + (high - low) / 2;

        if (alarms->by_id.at[middle]->id < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct alarm *alarms_find(const struct alarms *alarms, int64_t id)
{
    size_t rank = rank_of(alarms, id);

    return rank < alarms->by_id.n && alarms->by_id.at[rank]->id == id ? alarms->by_id.at[rank]
                                                                      : NULL;
}

void alarms_reserve(struct alarms *alarms, int64_t id, const char *resource, enum alarm_type type)
{
    struct reserved_id *reserved = ARENA_NEW(&alarms->arena, struct reserved_id, 1);

    *reserved = (struct reserved_id){ id, arena_strdup(&alarms->arena, resource), type };
    VEC_PUSH(alarms->reserved, reserved);
    table_put(&alarms->reserved_by_resource[type], reserved->resource, reserved);
    alarms->last_id = MAX(alarms->last_id, id);
}

/* A reserved id is taken if its alarm was raised again and has since moved to another resource. */
static int64_t next_id(const struct alarms *alarms, const char *resource, enum alarm_type type)
{
    const struct reserved_id *reserved = table_get(&alarms->reserved_by_resource[type], resource);

    return reserved && !alarms_find(alarms, reserved->id) ? reserved->id : alarms->last_id + 1;
}

struct alarm *alarms_add(struct alarms *alarms, int64_t id, const char *resource,
                         enum alarm_type type)
{
    struct alarm *alarm = xcalloc(1, sizeof *alarm);
    size_t rank = rank_of(alarms, id);

    alarm->id = id;
    alarm->index = alarms->all.n;
    alarms->last_id = MAX(alarms->last_id, id);
    VEC_PUSH(alarms->all, alarm);
    VEC_PUSH(alarms->by_id, alarm);
    memmove(alarms->by_id.at + rank + 1, alarms->by_id.at + rank,
            (alarms->by_id.n - rank - 1) * sizeof(struct alarm *));
    alarms->by_id.at[rank] = alarm;
    alarm->resource = xstrdup(resource);
    alarm->type = type;
    alarm->cleared = true;
    table_put(&alarms->by_resource[type], alarm->resource, alarm);
    return alarm;
}

struct alarm *alarms_active(const struct alarms *alarms, const char *resource, enum alarm_type type)
{
    struct alarm *alarm = table_get(&alarms->by_resource[type], resource);

    return alarm && !alarm->cleared ? alarm : NULL;
}

enum operator_state alarm_operator_state(const struct alarm *alarm)
{
    return alarm->shelf ? OPERATOR_SHELVED : alarm->handling;
}

bool alarm_type_is_own(enum alarm_type type)
{
    return type == ALARM_STORAGE || type == ALARM_CONFIG || type == ALARM_CLOCK;
}

const struct device *alarms_device(const struct alarms *alarms, const struct alarm *alarm)
{
    if (alarm->type == ALARM_AGENT_UNREACHABLE || alarm->type == ALARM_AGENT_INCOMPLETE ||
        alarm_type_is_own(alarm->type))
        return NULL;
    return fleet_find_device(alarms->fleet, alarm->resource);
}

const struct agent *alarms_agent(const struct alarms *alarms, const struct alarm *alarm)
{
    const struct device *device = alarms_device(alarms, alarm);

    if (device)
        return device_agent(device);
    if (alarm_type_is_own(alarm->type))
        return NULL;
    return fleet_find_agent(alarms->fleet, alarm->resource);
}

struct labels alarms_labels(const struct alarms *alarms, const struct alarm *alarm)
{
    const struct device *device = alarms_device(alarms, alarm);
    const struct agent *agent = alarms_agent(alarms, alarm);

    if (device)
        return device_labels(device);
    if (agent && agent_config(agent))
        return agent_config(agent)->labels;
    return (struct labels){ 0 };
}

static void mark_dirty(struct alarms *alarms, struct alarm *alarm)
{
    if (!alarm->dirty)
        VEC_PUSH(alarms->dirty, alarm);
    alarm->dirty = true;
}

/* `verify` holds the alarm's row against this data. */
static json_t *event_data(const struct alarm *alarm)
{
    json_t *json = json_object();

    SET("type", json_string(alarm_type_names[alarm->type]));
    SET("severity", json_string(severity_names[alarm->severity]));
    SET("cleared", json_boolean(alarm->cleared));
    SET("operator_state", json_string(operator_state_names[alarm->handling]));
    SET("operator_reason", json_of_text(alarm->handling_reason));
    return json;
}

/* Adds an event with the text "TYPE (OUTCOME): DETAIL" to the audit trail. The actor and the detail
 * may be NULL. */
static void add_event(struct alarms *alarms, struct alarm *alarm, const char *event_type,
                      const char *actor, const char *outcome, const char *detail, int64_t now)
{
    struct buf text = { 0 };

    buf_printf(&text, "%s (%s)", alarm_type_names[alarm->type], outcome);
    if (detail)
        buf_printf(&text, ": %s", detail);

    struct audit_event event = { .time = now,
                                 .type = event_type,
                                 .resource = alarm->resource,
                                 .actor = actor,
                                 .text = text.data,
                                 .alarm = alarm->id };

    journal_add_event(alarms->fleet, event, event_data(alarm));
    mark_dirty(alarms, alarm);
    buf_free(&text);
}

static void move_to_shelf(struct alarms *alarms, struct alarm *alarm, const struct shelf *shelf,
                          int64_t now)
{
    const struct shelf *before = alarm->shelf;
    char outcome[64];

    if (shelf == before)
        return;
    alarm->shelf = shelf;
    if (!shelf) {
        add_event(alarms, alarm, "alarm-unshelved", before->ended_by, "off the shelf", NULL, now);
        return;
    }
    snprintf(outcome, sizeof outcome, "shelved until %s", timestamp_format(shelf->until).text);
    add_event(alarms, alarm, "alarm-shelved", shelf->actor, outcome, shelf->reason, now);
}

/* A cleared alarm does not show as shelved, but its clear still waits for the end of the shelf. */
static void distribute(struct alarms *alarms, struct alarm *alarm, int64_t now)
{
    const struct shelf *shelf = shelves_find(alarms, alarm);

    if (alarm->cleared)
        alarm->shelf = NULL;
    else
        move_to_shelf(alarms, alarm, shelf, now);
    if (shelf)
        log_debug(DEBUG_ALARM, "%s: %s is held back by shelf %lld", alarm->resource,
                  alarm_type_names[alarm->type], (long long)shelf->id);
    else
        outboxes_offer(alarms, alarm);
}

void alarms_redistribute(struct alarms *alarms, int64_t now)
{
    moves_follow(alarms, now);
    VEC_EACH (alarm, alarms->all)
        distribute(alarms, *alarm, now);
}

static void log_alarm(const struct alarms *alarms, const struct alarm *alarm)
{
    json_t *json = describe_alarm(alarms, alarm);
    const char *name = device_text_name(json, "resource");
    const char *type = alarm_type_names[alarm->type];
    const char *clear_reason = json_string_value(member(json, "clear_reason"));
    struct buf details = { 0 };

    device_text_add_details(&details, json, "resource");
    if (alarm->cleared && clear_reason)
        log_info("%s: %s cleared: %s%s", name, type, clear_reason, buf_text(&details));
    else if (alarm->cleared)
        log_info("%s: %s cleared%s", name, type, buf_text(&details));
    else
        log_warning("%s: %s (%s): %s%s", name, type, severity_names[alarm->severity], alarm->text,
                    buf_text(&details));
    buf_free(&details);
    json_decref(json);
}

/* Logs a raise, a change or a clear, enters it in the audit trail, and notifies the destinations.
 * `clear_reason` may be NULL. */
static void announce(struct alarms *alarms, struct alarm *alarm, const char *event_type,
                     const char *clear_reason, int64_t now)
{
    alarm->changed = now;
    describe_update_figures(alarms, alarm, now);
    if (clear_reason)
        describe_set_clear_reason(alarm, clear_reason);
    log_alarm(alarms, alarm);
    if (alarm->cleared)
        add_event(alarms, alarm, event_type, NULL, "cleared", clear_reason, now);
    else
        add_event(alarms, alarm, event_type, NULL, severity_names[alarm->severity], alarm->text,
                  now);
    distribute(alarms, alarm, now);
    if (clear_reason)
        outboxes_offer(alarms, alarm); /* A shelf may have held the message back. */
}

static void set_handling(struct alarm *alarm, enum operator_state state, const char *actor,
                         const char *reason, int64_t now)
{
    alarm->handling = state;
    alarm->handled_at = now;
    xstrset(&alarm->handled_by, actor);
    xstrset(&alarm->handling_reason, reason);
}

void alarms_handle(struct alarms *alarms, struct alarm *alarm, enum operator_state state,
                   const char *actor, const char *reason, int64_t now)
{
    set_handling(alarm, state, actor, reason, now);
    if (state == OPERATOR_ACK)
        add_event(alarms, alarm, "alarm-acknowledged", actor, "acknowledged", reason, now);
    else
        add_event(alarms, alarm, "alarm-closed", actor, "closed", reason, now);
}

void alarms_move(struct alarms *alarms, struct alarm *alarm, const char *resource, int64_t now)
{
    char *before = alarm->resource;

    alarm->resource = xstrdup(resource);
    alarm->worded = NEVER;
    table_put(&alarms->by_resource[alarm->type], alarm->resource, alarm);
    add_event(alarms, alarm, "alarm-moved", NULL, "moved from another id", before, now);
    free(before);
}

/* An alarm that cleared with a reason was never repaired. If it returns as it was, the operator's
 * acknowledgement still holds. */
static bool resumes(const struct alarm *alarm, const char *cause)
{
    return alarm->handling == OPERATOR_ACK && words_equal(alarm->cause, cause) &&
           describe_has_clear_reason(alarm);
}

static void free_former_handling(struct alarm *alarm)
{
    if (!alarm->former)
        return;
    free(alarm->former->actor);
    free(alarm->former->reason);
    free(alarm->former->cause);
    free(alarm->former);
    alarm->former = NULL;
}

/* A mistake may be what ends the handling, so the handling is remembered for an undo. */
static void end_handling(struct alarm *alarm)
{
    if (alarm->handling == OPERATOR_NONE)
        return;
    free_former_handling(alarm);
    alarm->former = xcalloc(1, sizeof *alarm->former);
    *alarm->former = (struct former_handling){ .state = alarm->handling,
                                               .actor = xstrdup(alarm->handled_by),
                                               .reason = xstrdup(alarm->handling_reason),
                                               .time = alarm->handled_at,
                                               .cause = xstrdup(alarm->cause),
                                               .severity = alarm->severity };
    set_handling(alarm, OPERATOR_NONE, NULL, NULL, NEVER);
}

/* Restores the handling of an alarm that an undo has made what it was. */
static void restore_handling(const struct alarms *alarms, struct alarm *alarm)
{
    const struct former_handling *former = alarm->former;

    if (!former || !(alarms->returning & 1U << alarm->type) ||
        !words_equal(former->cause, alarm->cause) || alarm->severity > former->severity)
        return;
    set_handling(alarm, former->state, former->actor, former->reason, former->time);
    free_former_handling(alarm);
}

static void reword(struct alarms *alarms, struct alarm *alarm, const char *text, int64_t now)
{
    bool verdict_changed = describe_update_verdict(alarms, alarm, now);

    /* The text may give the date to replace by, so it follows the verdict at once. */
    if (!verdict_changed &&
        (now - alarm->worded < REWORD_INTERVAL || words_equal(alarm->text, text)))
        return;
    xstrset(&alarm->text, text);
    alarm->worded = now;
    describe_update_figures(alarms, alarm, now);
    mark_dirty(alarms, alarm);
}

void alarms_raise(struct alarms *alarms, const char *resource, enum alarm_type type,
                  enum severity severity, const char *cause, const char *text, int64_t now)
{
    struct alarm *alarm = table_get(&alarms->by_resource[type], resource);

    if (!alarm)
        alarm = alarms_add(alarms, next_id(alarms, resource, type), resource, type);

    bool was_cleared = alarm->cleared;

    if (!was_cleared && alarm->severity == severity && words_equal(alarm->cause, cause)) {
        reword(alarms, alarm, text, now);
        return;
    }
    log_debug(DEBUG_ALARM, "%s: %s becomes %s: %s", resource, alarm_type_names[type],
              severity_names[severity], text);
    if ((was_cleared && !resumes(alarm, cause)) || severity > alarm->severity)
        end_handling(alarm);
    if (was_cleared)
        alarm->raised = now;
    alarm->cleared = false;
    alarm->severity = severity;
    alarm->worded = now;
    xstrset(&alarm->cause, cause);
    xstrset(&alarm->text, text);
    restore_handling(alarms, alarm);
    announce(alarms, alarm, was_cleared ? "alarm-raised" : "alarm-changed", NULL, now);
}

void alarms_clear_because(struct alarms *alarms, const char *resource, enum alarm_type type,
                          const char *reason, int64_t now)
{
    struct alarm *alarm = alarms_active(alarms, resource, type);

    if (!alarm)
        return;
    if (reason) {
        free(alarm->text);
        alarm->text = xasprintf(CLEARED_BECAUSE, reason);
        alarm->worded = now;
    } else {
        log_debug(DEBUG_ALARM, "%s: %s clears, because this no longer holds: %s", resource,
                  alarm_type_names[type], alarm->text);
    }
    alarm->cleared = true;
    announce(alarms, alarm, "alarm-cleared", reason, now);
}

void alarms_clear(struct alarms *alarms, const char *resource, enum alarm_type type, int64_t now)
{
    alarms_clear_because(alarms, resource, type, NULL, now);
}

void alarms_set_own(struct alarms *alarms, enum alarm_type type, const char *cause,
                    const char *text, int64_t now)
{
    if (cause)
        alarms_raise(alarms, OWN_RESOURCE, type, SEVERITY_MAJOR, cause, text, now);
    else
        alarms_clear(alarms, OWN_RESOURCE, type, now);
}

void alarms_free(struct alarms *alarms)
{
    VEC_EACH (entry, alarms->all) {
        struct alarm *alarm = *entry;

        free(alarm->resource);
        free(alarm->text);
        free(alarm->cause);
        free(alarm->figures);
        free(alarm->handled_by);
        free(alarm->handling_reason);
        free_former_handling(alarm);
        free(alarm);
    }
    outboxes_free(alarms);
    VEC_FREE(alarms->all);
    VEC_FREE(alarms->by_id);
    VEC_FREE(alarms->reserved);
    VEC_FREE(alarms->dirty);
    VEC_FREE(alarms->shelves);
    VEC_FREE(alarms->shelves_in_force);
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++) {
        table_free(&alarms->by_resource[type]);
        table_free(&alarms->reserved_by_resource[type]);
    }
    table_free(&alarms->explained);
    arena_free(&alarms->arena);
}
