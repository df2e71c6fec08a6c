#include "notify/formats.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include "base/units.h"
#include "text/timestamp.h"
#include "text/utf8.h"
#include "text/words.h"

/* So long may the daemon be away before Alertmanager takes its alerts for resolved. */
#define ALERT_LIFETIME DAY

enum { LONGEST_TEXT = 700, LONGEST_NAME = 255 };
enum { ITU_CLEARED = 1, SYSLOG_NOTICE = 5, SYSLOG_INFO = 6 };

/* The numbers are IANA-ITU-ALARM-TC-MIB's, which has no cause for a laser or for old age. */
static const struct x733 {
    const char *cause, *event;
    int cause_number, event_number;
} x733[ALARM_TYPES] = {
    [ALARM_LASER_WEAR] = { "thresholdCrossed", "equipmentAlarm", 549, 5 },
    [ALARM_LASER_FAILED] = { "transmitterFailure", "equipmentAlarm", 67, 5 },
    [ALARM_SLEEP_WEAR] = { "performanceDegraded", "qualityOfServiceAlarm", 532, 3 },
    [ALARM_END_OF_LIFE] = { "replaceableUnitProblem", "equipmentAlarm", 69, 5 },
    [ALARM_AGENT_UNREACHABLE] = { "communicationsSubsystemFailure", "communicationsAlarm", 505, 2 },
    [ALARM_STORAGE] = { "storageCapacityProblem", "processingErrorAlarm", 151, 4 },
};

/* RFC 3877's, and RFC 5674's. */
static const int itu_severities[SEVERITIES] = { 6, 5, 4, 3 },
                 syslog_severities[SEVERITIES] = { 4, 3, 2, 1 };

/* What every format wants to know of a message. */
struct gist {
    const char *event;
    bool alarm, cleared;
    int type, severity, previous; /* -1 where it has none */
};

static struct gist gist_of(const json_t *message)
{
    struct gist gist = { .event = member_text(message, "event"),
                         .cleared = json_is_true(member(message, "cleared")),
                         .type = words_find(alarm_type_names, member_text(message, "type")),
                         .severity = words_find(severity_names, member_text(message, "severity")),
                         .previous = words_find(severity_names,
                                                member_text(message, "previous_severity")) };

    gist.alarm = gist.type >= 0 && gist.severity >= 0;
    return gist;
}

/* One line of at most `most` bytes; empty for null. */
static const char *line_of(const json_t *message, const char *key, size_t most, struct arena *arena)
{
    const json_t *text = member(message, key);

    return json_is_string(text) ? utf8_printable(arena_alloc(arena, most + 1, 1), most + 1,
                                                 json_string_value(text), json_string_length(text))
                                : "";
}

/* -1 for what is not known. */
static int64_t scaled(const json_t *message, const char *key, double scale)
{
    double value = member_number(message, key) * scale;

    return isnan(value) ? -1 : llround(fmin(fmax(value, 0), INT32_MAX));
}

struct objects {
    struct request *request;
    struct arena *arena;
};

static struct oid below_root(struct objects to, struct oid tail)
{
    return oid_join(OID(MIB_ROOT), tail, ARENA_NEW(to.arena, uint32_t, OID_MAX_ARCS));
}

static void add_object(struct objects to, uint32_t arc, struct variable variable)
{
    variable.name = below_root(to, OID(1, arc, 0));
    VEC_PUSH(to.request->variables, variable);
}

#define AS_INTEGER(value) ((struct variable){ .type = VARIABLE_INTEGER, .number = (value) })
#define AS_UNSIGNED(value) ((struct variable){ .type = VARIABLE_UNSIGNED, .number = (value) })
#define AS_TEXT(value) ((struct variable){ .type = VARIABLE_TEXT, .text = (value) })

static void add_alarm_objects(struct objects to, const json_t *message, struct gist gist)
{
    add_object(to, 2, AS_UNSIGNED(scaled(message, "id", 1)));
    add_object(to, 3, AS_TEXT(line_of(message, "resource", LONGEST_NAME, to.arena)));
    add_object(to, 4, AS_INTEGER(gist.type + 1));
    add_object(to, 5, AS_INTEGER(gist.cleared ? ITU_CLEARED : itu_severities[gist.severity]));
    add_object(to, 6, AS_INTEGER(x733[gist.type].cause_number));
    add_object(to, 7, AS_INTEGER(x733[gist.type].event_number));
    add_object(to, 8, AS_TEXT(line_of(message, "text", LONGEST_TEXT, to.arena)));
    add_object(to, 9, AS_TEXT(member_text(message, "changed")));
    add_object(to, 10, AS_TEXT(line_of(message, "serial", 64, to.arena)));
    add_object(to, 11, AS_INTEGER(scaled(message, "current", 1000)));
    add_object(to, 12, AS_INTEGER(scaled(message, "threshold", 1000)));
    add_object(to, 13, AS_TEXT(line_of(message, "unit", 8, to.arena)));
    add_object(to, 14, AS_INTEGER(scaled(message, "af", 1000)));
    add_object(to, 15, AS_INTEGER(scaled(message, "remaining_life_hours", 1)));
}

void format_snmp(const json_t *message, int64_t uptime, struct request *request,
                 struct arena *arena)
{
    static const uint32_t uptime_arcs[] = { 1, 3, 6, 1, 2, 1, 1, 3, 0 },
                          trap_arcs[] = { 1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0 };
    struct gist gist = gist_of(message);
    struct objects to = { request, arena };
    bool heartbeat = !strcmp(gist.event, "heartbeat");
    uint32_t notification = gist.alarm ? 1U + gist.cleared : heartbeat ? 3 : 4;

    request->variables.n = 0;
    VEC_PUSH(request->variables, (struct variable){ { uptime_arcs, COUNT(uptime_arcs) },
                                                    VARIABLE_TICKS,
                                                    .number = uptime / 10 });
    VEC_PUSH(request->variables, (struct variable){ { trap_arcs, COUNT(trap_arcs) },
                                                    VARIABLE_OID,
                                                    .oid = below_root(to, OID(0, notification)) });
    add_object(to, 1, AS_UNSIGNED((int64_t)json_integer_value(member(message, "sequence"))));
    if (gist.alarm) {
        add_alarm_objects(to, message, gist);
    } else if (heartbeat) {
        add_object(to, 16, AS_UNSIGNED(scaled(message, "alarms", 1)));
        add_object(to, 17, AS_UNSIGNED(scaled(message, "interval_hours", 3600)));
    } else {
        add_object(to, 8, AS_TEXT(member_text(message, "text")));
    }
}

static int syslog_severity(struct gist gist)
{
    return !gist.alarm    ? SYSLOG_INFO
           : gist.cleared ? SYSLOG_NOTICE
                          : syslog_severities[gist.severity];
}

static const char *headline(const json_t *message, struct gist gist, struct arena *arena)
{
    const char *text = line_of(message, "text", LONGEST_TEXT, arena);

    if (!gist.alarm)
        return text;
    return arena_printf(arena, "%s: %s %s%s%s", line_of(message, "resource", LONGEST_NAME, arena),
                        alarm_type_names[gist.type],
                        gist.cleared ? "cleared" : severity_names[gist.severity],
                        gist.cleared ? "" : ": ", gist.cleared ? "" : text);
}

static void add_parameter(struct buf *out, const char *name, const char *value)
{
    buf_printf(out, " %s=\"", name);
    for (; *value; value++)
        buf_printf(out, "%s%c", strchr("\"\\]", *value) ? "\\" : "", *value);
    buf_puts(out, "\"");
}

void format_syslog(const json_t *message, int facility, const char *host, struct buf *out)
{
    struct gist gist = gist_of(message);
    struct arena arena = { 0 };
    long long sequence = json_integer_value(member(message, "sequence"));

    buf_printf(out, "<%d>1 %s %s lifetimed %d %s ", 8 * facility + syslog_severity(gist),
               member_text(message, gist.alarm ? "changed" : "time"), host, (int)getpid(),
               gist.alarm ? alarm_type_names[gist.type] : gist.event);
    if (gist.alarm) {
        buf_puts(out, "[alarm");
        add_parameter(out, "resource", line_of(message, "resource", LONGEST_NAME, &arena));
        add_parameter(out, "probableCause", x733[gist.type].cause);
        add_parameter(out, "perceivedSeverity",
                      gist.cleared ? "cleared" : severity_names[gist.severity]);
        add_parameter(out, "eventType", x733[gist.type].event);
        add_parameter(out, "trendIndication",
                      gist.cleared || gist.severity < gist.previous ? "lessSevere"
                      : gist.severity > gist.previous               ? "moreSevere"
                                                                    : "noChange");
        buf_printf(out, "][meta sequenceId=\"%lld\"]", (sequence - 1) % INT32_MAX + 1);
    } else {
        buf_puts(out, "-");
    }

    const char *line = headline(message, gist, &arena);

    /* The mark that RFC 5424 wants before UTF-8 is shown as junk by many, so ASCII goes without. */
    buf_printf(out, " %s%s", utf8_count(line) < strlen(line) ? "\xef\xbb\xbf" : "", line);
    arena_free(&arena);
}

void format_journal(const json_t *message, struct buf *out)
{
    struct gist gist = gist_of(message);
    struct arena arena = { 0 };

    buf_printf(out,
               "MESSAGE=%s\nPRIORITY=%d\nSYSLOG_IDENTIFIER=lifetimed\nALARM_EVENT=%s\nALARM_"
               "SEQUENCE=%.0f\n",
               headline(message, gist, &arena), syslog_severity(gist), gist.event,
               member_number(message, "sequence"));
    if (gist.alarm)
        buf_printf(out,
                   "ALARM_ID=%.0f\nALARM_RESOURCE=%s\nALARM_TYPE=%s\nALARM_SEVERITY=%s\nALARM_"
                   "PROBABLE_CAUSE=%s\n",
                   member_number(message, "id"), line_of(message, "resource", LONGEST_NAME, &arena),
                   alarm_type_names[gist.type],
                   gist.cleared ? "cleared" : severity_names[gist.severity], x733[gist.type].cause);
    arena_free(&arena);
}

/* They are the alert's identity, so nothing that moves, and nothing of this poller,
 * is among them. */
static json_t *alert_labels(const json_t *message, const char *severity)
{
    json_t *json = json_object(), *value;
    struct buf name = { 0 };
    const char *key;

    json_object_foreach ((json_t *)member(message, "labels"), key, value) {
        buf_clear(&name);
        words_identifier(&name, key);
        if (json_string_length(value))
            SET(name.data, json_incref(value));
    }
    buf_free(&name);
    SET("alertname", json_string(member_text(message, severity ? "type" : "event")));
    SET("service", json_string("lifetimed"));
    SET("severity", json_string(severity ? severity : "none"));
    for (const char *const *own = WORDS("resource", "agent"); *own; own++)
        if (json_is_string(member(message, *own)))
            SET(*own, json_string(member_text(message, *own)));
    return json;
}

static void add_alert(json_t *alerts, const json_t *message, const char *severity, int64_t start,
                      int64_t end)
{
    json_t *json = json_pack("{ss}", "summary", member_text(message, "text"));

    for (const char *const *key = WORDS("id", "serial", "laser", "current", "threshold", "unit",
                                        "af", "remaining_life_hours");
         *key; key++) {
        const json_t *value = member(message, *key);

        if (json_is_number(value))
            SET(*key, json_sprintf("%.10g", json_number_value(value)));
        else if (json_is_string(value))
            SET(*key, json_copy((json_t *)value));
    }
    json_array_append_new(alerts,
                          json_pack("{so so so so}", "labels", alert_labels(message, severity),
                                    "annotations", json, "startsAt", json_of_time(MIN(start, end)),
                                    "endsAt", json_of_time(end)));
}

/* Severity is a label, for routing. So a change of it ends one alert and begins another. */
void format_alerts(const json_t *message, int64_t now, json_t *alerts)
{
    struct gist gist = gist_of(message);
    int64_t raised = now;
    double interval = member_number(message, "interval_hours");

    timestamp_parse(member_text(message, "raised"), &raised);
    raised = MIN(raised, now);
    if (!gist.alarm) {
        add_alert(alerts, message, NULL, now,
                  now + (isnan(interval) ? MINUTE : llround(3 * interval * HOUR)));
        return;
    }
    if (gist.previous >= 0 && (gist.cleared || gist.previous != gist.severity))
        add_alert(alerts, message, severity_names[gist.previous], raised, now);
    if (!gist.cleared)
        add_alert(alerts, message, severity_names[gist.severity], raised, now + ALERT_LIFETIME);
}
