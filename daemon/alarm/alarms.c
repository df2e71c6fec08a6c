#include "alarm/alarms.h"

#include "log.h"
#include "text/words.h"

const char *const alarm_type_names[ALARM_TYPES + 1] = {
    "laser-wear", "laser-failed", "sleep-wear", "end-of-life", "agent-unreachable", "storage", NULL
};
const char *const severity_names[SEVERITIES + 1] = { "warning", "minor", "major", "critical",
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

static void note_change(struct alarms *alarms, struct alarm *alarm, int64_t now)
{
    const char *type = alarm_type_names[alarm->type], *severity = severity_names[alarm->severity];

    alarm->changed = now;
    if (!alarm->unsaved)
        VEC_PUSH(alarms->unsaved, alarm);
    alarm->unsaved = true;
    if (alarm->cleared) {
        log_info("%s: %s cleared", alarm->resource, type);
        fleet_record(alarms->fleet, now, "alarm-cleared", alarm->resource, NULL, "%s", type);
    } else {
        log_warning("%s: %s (%s): %s", alarm->resource, type, severity, alarm->text);
        fleet_record(alarms->fleet, now, "alarm-raised", alarm->resource, NULL, "%s (%s): %s", type,
                     severity, alarm->text);
    }
}

void alarms_raise(struct alarms *alarms, const char *resource, enum alarm_type type,
                  enum severity severity, const char *cause, const char *text, int64_t now)
{
    struct alarm *alarm = table_get(&alarms->by_resource[type], resource);

    if (!alarm)
        alarm = alarms_add(alarms, resource, type);
    if (!alarm->cleared && alarm->severity == severity && words_equal(alarm->cause, cause))
        return;
    if (alarm->cleared)
        alarm->raised = now;
    alarm->cleared = false;
    alarm->severity = severity;
    xstrset(&alarm->cause, cause);
    xstrset(&alarm->text, text);
    note_change(alarms, alarm, now);
}

void alarms_clear(struct alarms *alarms, const char *resource, enum alarm_type type, int64_t now)
{
    struct alarm *alarm = alarms_active(alarms, resource, type);

    if (alarm) {
        alarm->cleared = true;
        note_change(alarms, alarm, now);
    }
}

void alarms_free(struct alarms *alarms)
{
    VEC_EACH (alarm, alarms->all) {
        free((*alarm)->resource);
        free((*alarm)->text);
        free((*alarm)->cause);
        free(*alarm);
    }
    VEC_FREE(alarms->all);
    VEC_FREE(alarms->unsaved);
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++)
        table_free(&alarms->by_resource[type]);
}
