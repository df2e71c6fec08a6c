#include "alarm/alarms.h"

#include <stdio.h>

#include "alarm/describe.h"
#include "alarm/outbox.h"
#include "alarm/shelves.h"
#include "fleet/status.h"
#include "log.h"
#include "text/timestamp.h"
#include "text/words.h"

const char *const operator_state_names[OPERATOR_STATES + 1] = { "none", "ack", "closed", "shelved",
                                                                NULL };

struct alarm *alarms_add(struct alarms *alarms, const char *resource, enum alarm_type type)
{
    struct alarm *alarm = xcalloc(1, sizeof *alarm);

    VEC_PUSH(alarms->all, alarm);
    *alarm = (struct alarm){
        .id = (int64_t)alarms->all.n, .resource = xstrdup(resource), .type = type, .cleared = true
    };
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

const struct device *alarms_device(const struct alarms *alarms, const struct alarm *alarm)
{
    return alarm->type < ALARM_AGENT_UNREACHABLE ? fleet_find_device(alarms->fleet, alarm->resource)
                                                 : NULL;
}

const struct agent *alarms_agent(const struct alarms *alarms, const struct alarm *alarm)
{
    const struct device *device = alarms_device(alarms, alarm);

    if (alarm->type == ALARM_STORAGE)
        return NULL;
    return device ? device->agent : table_get(&alarms->fleet->agents_by_name, alarm->resource);
}

struct labels alarms_labels(const struct alarms *alarms, const struct alarm *alarm)
{
    const struct device *device = alarms_device(alarms, alarm);
    const struct agent *agent = alarms_agent(alarms, alarm);

    if (device)
        return figures_labels(device);
    return agent && agent->config ? agent->config->labels : (struct labels){ 0 };
}

static void touch(struct alarms *alarms, struct alarm *alarm)
{
    if (!alarm->dirty)
        VEC_PUSH(alarms->dirty, alarm);
    alarm->dirty = true;
}

/* The event's text is the alarm's type, what became of it, and why. */
static void record(struct alarms *alarms, struct alarm *alarm, int64_t now, const char *event,
                   const char *actor, const char *what, const char *why)
{
    touch(alarms, alarm);
    struct buf data = { 0 };
    struct audit_event *added =
        fleet_record(alarms->fleet, now, event, alarm->resource, actor, "%s (%s)%s%s",
                     alarm_type_names[alarm->type], what, why ? ": " : "", why ? why : "");

    json_append_to(&data,
                   json_pack("{ss ss sb ss so}", "type", alarm_type_names[alarm->type], "severity",
                             severity_names[alarm->severity], "cleared", alarm->cleared,
                             "operator_state", operator_state_names[alarm->handling],
                             "operator_reason", json_of_text(alarm->handling_reason)));
    added->alarm = alarm->id;
    added->data = data.data;
}

/* A cleared alarm does not show as shelved, but its clear waits for the shelf's end
 * all the same. */
static void reconsider(struct alarms *alarms, struct alarm *alarm, int64_t now)
{
    const struct shelf *shelf = shelves_find(alarms, alarm), *before = alarm->shelf;

    alarm->shelf = alarm->cleared ? NULL : shelf;
    if (alarm->shelf != before && !alarm->cleared) {
        char until[64];

        snprintf(until, sizeof until, "shelved until %s",
                 timestamp_format(shelf ? shelf->until : now).text);
        if (shelf)
            record(alarms, alarm, now, "alarm-shelved", shelf->actor, until, shelf->reason);
        else
            record(alarms, alarm, now, "alarm-unshelved", before->ended_by, "off the shelf", NULL);
    }
    if (!shelf)
        outboxes_offer(alarms, alarm);
}

void alarms_reconsider(struct alarms *alarms, int64_t now)
{
    VEC_EACH (alarm, alarms->all)
        reconsider(alarms, *alarm, now);
}

static void note_change(struct alarms *alarms, struct alarm *alarm, const char *event, int64_t now)
{
    const char *type = alarm_type_names[alarm->type], *severity = severity_names[alarm->severity];

    alarm->changed = now;
    describe_note_figures(alarms, alarm, now);
    if (alarm->cleared) {
        log_info("%s: %s cleared", alarm->resource, type);
        record(alarms, alarm, now, event, NULL, "cleared", NULL);
    } else {
        log_warning("%s: %s (%s): %s", alarm->resource, type, severity, alarm->text);
        record(alarms, alarm, now, event, NULL, severity, alarm->text);
    }
    reconsider(alarms, alarm, now);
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
    bool ack = state == OPERATOR_ACK;

    set_handling(alarm, state, actor, reason, now);
    record(alarms, alarm, now, ack ? "alarm-acknowledged" : "alarm-closed", actor,
           ack ? "acknowledged" : "closed", reason);
}

void alarms_raise(struct alarms *alarms, const char *resource, enum alarm_type type,
                  enum severity severity, const char *cause, const char *text, int64_t now)
{
    struct alarm *alarm = table_get(&alarms->by_resource[type], resource);

    if (!alarm)
        alarm = alarms_add(alarms, resource, type);

    bool anew = alarm->cleared,
         news = anew || alarm->severity != severity || !words_equal(alarm->cause, cause);

    if (!news && (now - alarm->worded < DAY || words_equal(alarm->text, text)))
        return;
    xstrset(&alarm->text, text);
    alarm->worded = now;
    touch(alarms, alarm);
    if (!news) {
        describe_note_figures(alarms, alarm, now);
        return;
    }
    if (anew || severity > alarm->severity)
        set_handling(alarm, OPERATOR_NONE, NULL, NULL, NEVER);
    alarm->raised = anew ? now : alarm->raised;
    alarm->cleared = false;
    alarm->severity = severity;
    xstrset(&alarm->cause, cause);
    note_change(alarms, alarm, anew ? "alarm-raised" : "alarm-changed", now);
}

void alarms_clear(struct alarms *alarms, const char *resource, enum alarm_type type, int64_t now)
{
    struct alarm *alarm = alarms_active(alarms, resource, type);

    if (alarm) {
        alarm->cleared = true;
        note_change(alarms, alarm, "alarm-cleared", now);
    }
}

void alarms_free(struct alarms *alarms)
{
    VEC_EACH (alarm, alarms->all) {
        free((*alarm)->resource);
        free((*alarm)->text);
        free((*alarm)->cause);
        free((*alarm)->figures);
        free((*alarm)->handled_by);
        free((*alarm)->handling_reason);
        free(*alarm);
    }
    shelves_free(alarms);
    outboxes_free(alarms);
    VEC_FREE(alarms->all);
    VEC_FREE(alarms->dirty);
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++)
        table_free(&alarms->by_resource[type]);
}
