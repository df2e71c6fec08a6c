#include "notify/formats.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include "base/units.h"
#include "text/device_text.h"
#include "text/timestamp.h"
#include "text/utf8.h"
#include "text/words.h"

/* Alertmanager resolves an alert that is not repeated for this long, as when the daemon is down. */
#define ALERT_LIFETIME DAY

/* A heartbeat's alert ends when this many intervals have passed without another heartbeat. */
enum { HEARTBEAT_LIFETIME_INTERVALS = 3 };

#define UTF8_BOM "\xef\xbb\xbf"

/* The SD-ID of our own element of structured data. The number is the root of LIFETIMED-MIB. */
#define DEVICE_ELEMENT "device@8072.9999.9999.4242"

/* In bytes. Longer strings are truncated. */
enum {
    MAX_TEXT_LENGTH = 700,
    MAX_NAME_LENGTH = 255,
    MAX_SERIAL_LENGTH = 64,
    MAX_PART_LENGTH = 64,
    MAX_DESCRIPTION_LENGTH = 128,
    MAX_DETAILS_LENGTH = 300,
    MAX_UNIT_LENGTH = 8,
};

/* The arcs of LIFETIMED-MIB: the two below its root, and then those below each of the two. */
enum { MIB_NOTIFICATIONS = 0, MIB_OBJECTS = 1 };
enum notification {
    NOTIFICATION_RAISED = 1,
    NOTIFICATION_CLEARED = 2,
    NOTIFICATION_HEARTBEAT = 3,
    NOTIFICATION_TEST = 4,
};
enum object {
    OBJECT_SEQUENCE = 1,
    OBJECT_ALARM_ID = 2,
    OBJECT_RESOURCE = 3,
    OBJECT_ALARM_TYPE = 4,
    OBJECT_SEVERITY = 5,
    OBJECT_PROBABLE_CAUSE = 6,
    OBJECT_EVENT_TYPE = 7,
    OBJECT_TEXT = 8,
    OBJECT_TIME = 9,
    OBJECT_SERIAL = 10,
    OBJECT_CURRENT = 11,
    OBJECT_THRESHOLD = 12,
    OBJECT_CURRENT_UNIT = 13,
    OBJECT_ACCELERATION_FACTOR = 14,
    OBJECT_REMAINING_LIFE = 15,
    OBJECT_RAISED_ALARMS = 16,
    OBJECT_HEARTBEAT_INTERVAL = 17,
    OBJECT_FULL_NAME = 18,
    OBJECT_PART = 19,
    OBJECT_DESCRIPTION = 20,
};

/* The severities of messages that are not a raised alarm. */
enum { ITU_CLEARED = 1, SYSLOG_NOTICE = 5, SYSLOG_INFO = 6 };

/* The X.733 probable cause and event type of each alarm, numbered as in IANA-ITU-ALARM-TC-MIB. That
 * MIB has no cause for a worn laser or for old age, so the nearest causes are used. */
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
    [ALARM_SUSPECT_READING] = { "corruptData", "processingErrorAlarm", 153, 4 },
    [ALARM_AGENT_INCOMPLETE] = { "communicationsProtocolError", "communicationsAlarm", 504, 2 },
    [ALARM_CONFIG] = { "configurationOrCustomizationError", "processingErrorAlarm", 506, 4 },
    [ALARM_CLOCK] = { "realTimeClockFailure", "equipmentAlarm", 70, 5 },
};

/* For warning, minor, major and critical: ItuPerceivedSeverity (RFC 3877), and the syslog severity
 * that RFC 5674 maps it to. */
static const int itu_severities[SEVERITIES] = { 6, 5, 4, 3 };
static const int syslog_severities[SEVERITIES] = { 4, 3, 2, 1 };

/* The members of a message that every format needs. */
struct summary {
    const char *event;
    bool alarm; /* False for a heartbeat or a test. */
    bool cleared;
    int type;               /* The alarm's type, or -1. */
    int severity, previous; /* The present and the previous severity. Each is -1 if absent. */
};

static struct summary summarise(const json_t *message)
{
    struct summary summary = {
        .event = member_text(message, "event"),
        .cleared = json_is_true(member(message, "cleared")),
        .type = words_find(alarm_type_names, member_text(message, "type")),
        .severity = words_find(severity_names, member_text(message, "severity")),
        .previous = words_find(severity_names, member_text(message, "previous_severity"))
    };

    summary.alarm = summary.type >= 0 && summary.severity >= 0;
    return summary;
}

/* Returns the text as one printable line of at most `max_length` bytes. */
static const char *printable(const char *text, size_t max_length, struct arena *arena)
{
    return utf8_printable(arena_alloc(arena, max_length + 1, 1), max_length + 1, text,
                          strlen(text));
}

/* Returns a string member as one printable line of at most `max_length` bytes. Returns "" if the
 * member is missing or null. */
static const char *printable_member(const json_t *message, const char *key, size_t max_length,
                                    struct arena *arena)
{
    const char *text = json_string_value(member(message, key));

    return text ? printable(text, max_length, arena) : "";
}

static const char *printable_full_name(const json_t *message, struct arena *arena)
{
    return printable(device_text_name(message, "resource"), MAX_NAME_LENGTH, arena);
}

/* Returns the text for a receiver that shows only the resource beside it. The text begins with the
 * full name, unless that is the same as the resource. */
static const char *text_with_name(const json_t *message, struct arena *arena)
{
    const char *text = member_text(message, "text");

    if (!device_text_is_named(message, "resource"))
        return text;
    return arena_printf(arena, "%s: %s", device_text_name(message, "resource"), text);
}

/* Returns an alarm's severity as a word, which is "cleared" once the alarm has cleared. */
static const char *perceived_severity(struct summary summary)
{
    return summary.cleared ? "cleared" : severity_names[summary.severity];
}

/* Returns a numeric member times `scale`, rounded and clamped to the range 0 to INT32_MAX. Returns
 * -1 if the member is missing or null. */
static int64_t scaled_member(const json_t *message, const char *key, double scale)
{
    double value = member_number(message, key) * scale;

    return isnan(value) ? -1 : llround(fmin(fmax(value, 0), INT32_MAX));
}

struct varbind_writer {
    struct request *request;
    struct arena *arena;
};

static struct oid mib_oid(struct varbind_writer writer, struct oid tail)
{
    return oid_join(OID(MIB_ROOT), tail, ARENA_NEW(writer.arena, uint32_t, OID_MAX_ARCS));
}

static void add_object(struct varbind_writer writer, enum object object, struct variable variable)
{
    variable.name = mib_oid(writer, OID(MIB_OBJECTS, object, 0));
    VEC_PUSH(writer.request->variables, variable);
}

#define AS_INTEGER(value) ((struct variable){ .type = VARIABLE_INTEGER, .number = (value) })
#define AS_UNSIGNED(value) ((struct variable){ .type = VARIABLE_UNSIGNED, .number = (value) })
#define AS_TEXT(value) ((struct variable){ .type = VARIABLE_TEXT, .text = (value) })

static void add_alarm_objects(struct varbind_writer writer, const json_t *message,
                              struct summary summary)
{
    add_object(writer, OBJECT_ALARM_ID, AS_UNSIGNED(scaled_member(message, "id", 1)));
    add_object(writer, OBJECT_RESOURCE,
               AS_TEXT(printable_member(message, "resource", MAX_NAME_LENGTH, writer.arena)));
    add_object(writer, OBJECT_ALARM_TYPE, AS_INTEGER(summary.type + 1));
    add_object(writer, OBJECT_SEVERITY,
               AS_INTEGER(summary.cleared ? ITU_CLEARED : itu_severities[summary.severity]));
    add_object(writer, OBJECT_PROBABLE_CAUSE, AS_INTEGER(x733[summary.type].cause_number));
    add_object(writer, OBJECT_EVENT_TYPE, AS_INTEGER(x733[summary.type].event_number));
    add_object(
        writer, OBJECT_TEXT,
        AS_TEXT(printable(text_with_name(message, writer.arena), MAX_TEXT_LENGTH, writer.arena)));
    add_object(writer, OBJECT_TIME, AS_TEXT(member_text(message, "changed")));
    add_object(writer, OBJECT_SERIAL,
               AS_TEXT(printable_member(message, "serial", MAX_SERIAL_LENGTH, writer.arena)));
    add_object(writer, OBJECT_CURRENT, AS_INTEGER(scaled_member(message, "current", 1000)));
    add_object(writer, OBJECT_THRESHOLD, AS_INTEGER(scaled_member(message, "threshold", 1000)));
    add_object(writer, OBJECT_CURRENT_UNIT,
               AS_TEXT(printable_member(message, "unit", MAX_UNIT_LENGTH, writer.arena)));
    add_object(writer, OBJECT_ACCELERATION_FACTOR, AS_INTEGER(scaled_member(message, "af", 1000)));
    add_object(writer, OBJECT_REMAINING_LIFE,
               AS_INTEGER(scaled_member(message, "remaining_life_hours", 1)));
    add_object(writer, OBJECT_FULL_NAME, AS_TEXT(printable_full_name(message, writer.arena)));
    add_object(writer, OBJECT_PART,
               AS_TEXT(printable_member(message, "part", MAX_PART_LENGTH, writer.arena)));
    add_object(
        writer, OBJECT_DESCRIPTION,
        AS_TEXT(printable_member(message, "description", MAX_DESCRIPTION_LENGTH, writer.arena)));
}

static enum notification notification_for(struct summary summary)
{
    if (summary.alarm)
        return summary.cleared ? NOTIFICATION_CLEARED : NOTIFICATION_RAISED;
    return !strcmp(summary.event, "heartbeat") ? NOTIFICATION_HEARTBEAT : NOTIFICATION_TEST;
}

void format_snmp(const json_t *message, int64_t uptime, struct request *request,
                 struct arena *arena)
{
    static const uint32_t uptime_arcs[] = { 1, 3, 6, 1, 2, 1, 1, 3, 0 };
    static const uint32_t trap_arcs[] = { 1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0 };
    struct summary summary = summarise(message);
    struct varbind_writer writer = { request, arena };
    enum notification notification = notification_for(summary);
    struct variable sys_up_time = { .name = { uptime_arcs, COUNT(uptime_arcs) },
                                    .type = VARIABLE_TICKS,
                                    .number = uptime / (SECOND / 100) };
    struct variable snmp_trap_oid = { .name = { trap_arcs, COUNT(trap_arcs) },
                                      .type = VARIABLE_OID,
                                      .oid =
                                          mib_oid(writer, OID(MIB_NOTIFICATIONS, notification)) };

    /* Every notification starts with these two varbinds (RFC 3416, section 4.2.6). */
    request->variables.n = 0;
    VEC_PUSH(request->variables, sys_up_time);
    VEC_PUSH(request->variables, snmp_trap_oid);
    add_object(writer, OBJECT_SEQUENCE,
               AS_UNSIGNED((int64_t)json_integer_value(member(message, "sequence"))));
    if (summary.alarm) {
        add_alarm_objects(writer, message, summary);
    } else if (notification == NOTIFICATION_HEARTBEAT) {
        add_object(writer, OBJECT_RAISED_ALARMS, AS_UNSIGNED(scaled_member(message, "alarms", 1)));
        add_object(writer, OBJECT_HEARTBEAT_INTERVAL,
                   AS_UNSIGNED(scaled_member(message, "interval_hours", 3600)));
    } else {
        add_object(writer, OBJECT_TEXT, AS_TEXT(member_text(message, "text")));
    }
}

static int syslog_severity(struct summary summary)
{
    if (!summary.alarm)
        return SYSLOG_INFO;
    return summary.cleared ? SYSLOG_NOTICE : syslog_severities[summary.severity];
}

/* Returns RFC 5674's trendIndication for an alarm. A new alarm is "moreSevere". */
static const char *trend_indication(struct summary summary)
{
    if (summary.cleared || summary.severity < summary.previous)
        return "lessSevere";
    return summary.severity > summary.previous ? "moreSevere" : "noChange";
}

/* Returns the line that people read in a log, such as "olt:0/1: laser-wear major: TEXT [DETAILS]".
 */
static const char *headline(const json_t *message, struct summary summary, struct arena *arena)
{
    const char *text = printable_member(message, "text", MAX_TEXT_LENGTH, arena);

    if (!summary.alarm)
        return text;

    const char *name = printable_full_name(message, arena);
    const char *type = alarm_type_names[summary.type];
    struct buf raw_details = { 0 };

    device_text_add_details(&raw_details, message, "resource");

    const char *details = printable(buf_text(&raw_details), MAX_DETAILS_LENGTH, arena);

    buf_free(&raw_details);
    if (json_is_string(member(message, "clear_reason")))
        return arena_printf(arena, "%s: %s cleared: %s%s", name, type,
                            printable_member(message, "clear_reason", MAX_TEXT_LENGTH, arena),
                            details);
    if (summary.cleared)
        return arena_printf(arena, "%s: %s cleared%s", name, type, details);
    return arena_printf(arena, "%s: %s %s: %s%s", name, type, severity_names[summary.severity],
                        text, details);
}

/* Appends a parameter of structured data, escaped as RFC 5424, section 6.3.3 requires. */
static void add_parameter(struct buf *out, const char *name, const char *value)
{
    buf_printf(out, " %s=\"", name);
    for (; *value; value++)
        buf_printf(out, "%s%c", strchr("\"\\]", *value) ? "\\" : "", *value);
    buf_puts(out, "\"");
}

/* What says which hardware an alarm is about, in syslog's structured data and in the journal. */
static const struct {
    const char *key, *parameter, *journal_field;
    size_t max_length;
} device_fields[] = {
    { "full_name", "fullName", "ALARM_FULL_NAME", MAX_NAME_LENGTH },
    { "serial", "serial", "ALARM_SERIAL", MAX_SERIAL_LENGTH },
    { "part", "part", "ALARM_PART", MAX_PART_LENGTH },
    { "description", "description", "ALARM_DESCRIPTION", MAX_DESCRIPTION_LENGTH },
};

/* The element is left out for a device that has neither a name of its own nor a part number. */
static void add_device_element(struct buf *out, const json_t *message, struct arena *arena)
{
    if (!device_text_is_named(message, "resource") && !json_is_string(member(message, "part")))
        return;
    buf_puts(out, "[" DEVICE_ELEMENT);
    for (size_t i = 0; i < COUNT(device_fields); i++) {
        const char *value =
            printable_member(message, device_fields[i].key, device_fields[i].max_length, arena);

        if (*value)
            add_parameter(out, device_fields[i].parameter, value);
    }
    buf_puts(out, "]");
}

void format_syslog(const json_t *message, int facility, const char *host, struct buf *out)
{
    struct summary summary = summarise(message);
    struct arena arena = { 0 };
    long long sequence = json_integer_value(member(message, "sequence"));

    buf_printf(out, "<%d>1 %s %s lifetimed %d %s ", 8 * facility + syslog_severity(summary),
               member_text(message, summary.alarm ? "changed" : "time"), host, (int)getpid(),
               summary.alarm ? alarm_type_names[summary.type] : summary.event);
    if (summary.alarm) {
        buf_puts(out, "[alarm");
        add_parameter(out, "resource",
                      printable_member(message, "resource", MAX_NAME_LENGTH, &arena));
        add_parameter(out, "probableCause", x733[summary.type].cause);
        add_parameter(out, "perceivedSeverity", perceived_severity(summary));
        add_parameter(out, "eventType", x733[summary.type].event);
        add_parameter(out, "trendIndication", trend_indication(summary));
        /* sequenceId runs from 1 to INT32_MAX, and then starts again at 1. */
        buf_printf(out, "][meta sequenceId=\"%lld\"]", (sequence - 1) % INT32_MAX + 1);
        add_device_element(out, message, &arena);
    } else {
        buf_puts(out, "-");
    }

    const char *line = headline(message, summary, &arena);

    /* RFC 5424, section 6.4 requires a byte order mark before UTF-8. Many receivers display the
     * mark as garbage, so it is left out if the text is plain ASCII. */
    buf_printf(out, " %s%s", utf8_count(line) < strlen(line) ? UTF8_BOM : "", line);
    arena_free(&arena);
}

void format_journal(const json_t *message, struct buf *out)
{
    struct summary summary = summarise(message);
    struct arena arena = { 0 };

    buf_printf(out,
               "MESSAGE=%s\nPRIORITY=%d\nSYSLOG_IDENTIFIER=lifetimed\nALARM_EVENT=%s\nALARM_"
               "SEQUENCE=%.0f\n",
               headline(message, summary, &arena), syslog_severity(summary), summary.event,
               member_number(message, "sequence"));
    if (summary.alarm)
        buf_printf(out,
                   "ALARM_ID=%.0f\nALARM_RESOURCE=%s\nALARM_TYPE=%s\nALARM_SEVERITY=%s\nALARM_"
                   "PROBABLE_CAUSE=%s\n",
                   member_number(message, "id"),
                   printable_member(message, "resource", MAX_NAME_LENGTH, &arena),
                   alarm_type_names[summary.type], perceived_severity(summary),
                   x733[summary.type].cause);
    for (size_t i = 0; i < COUNT(device_fields); i++) {
        const char *value =
            printable_member(message, device_fields[i].key, device_fields[i].max_length, &arena);

        if (*value)
            buf_printf(out, "%s=%s\n", device_fields[i].journal_field, value);
    }
    arena_free(&arena);
}

/* Returns an alert's labels. `severity` is NULL for a heartbeat or a test. Alertmanager identifies
 * an alert by its labels, so they include no changing figure and nothing about this poller. */
static json_t *alert_labels(const json_t *message, const char *severity)
{
    json_t *json = json_object();
    json_t *value;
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

/* Appends one alert. The name and the figures can change, so they go into its annotations. */
static void add_alert(json_t *alerts, const json_t *message, const char *severity, int64_t start,
                      int64_t end)
{
    struct arena arena = { 0 };
    json_t *json = json_pack("{ss}", "summary", text_with_name(message, &arena));

    arena_free(&arena);
    for (const char *const *key = WORDS("id", "serial", "laser", "current", "threshold", "unit",
                                        "af", "remaining_life_hours", "health", "replace_by",
                                        "name", "full_name", "part", "description");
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

/* The severity is a label, so that Alertmanager can route by it. A change of severity therefore
 * ends one alert and starts another. */
void format_alerts(const json_t *message, int64_t now, int64_t history_time, json_t *alerts)
{
    struct summary summary = summarise(message);
    int64_t raised = now;
    double interval = member_number(message, "interval_hours");

    timestamp_parse(member_text(message, "raised"), &raised);
    raised = MIN(raised, now);
    if (!summary.alarm) {
        /* A test has no interval, and lasts for a minute. */
        int64_t lifetime =
            isnan(interval) ? MINUTE : llround(HEARTBEAT_LIFETIME_INTERVALS * interval * HOUR);

        add_alert(alerts, message, NULL, now, now + lifetime);
        return;
    }
    if (summary.previous >= 0 && (summary.cleared || summary.previous != summary.severity))
        add_alert(alerts, message, severity_names[summary.previous], raised, now);
    if (!summary.cleared)
        add_alert(alerts, message, severity_names[summary.severity], raised,
                  MAX(now, history_time) + ALERT_LIFETIME);
}
