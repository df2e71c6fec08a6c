/* Compares the rows that are never sealed, because they change, with the events that record those
 * changes. Each query gives one finding for each row that disagrees.
 *
 * Nothing here reads text that is meant for people. It reads only the columns of an event, its
 * data, and the machine formats of formats.h. */
#include "store/audit/corrections.h"
#include "store/audit/formats.h"
#include "store/audit/verifier.h"

/* clang-format off */

/* The text of the last event of a type about the row's `name`. */
#define LAST_TEXT(type) \
    "(SELECT text FROM events WHERE resource = name AND type = '" type "' ORDER BY id DESC LIMIT 1)"

static const char overrides_altered[] =
    "SELECT 'the overrides of ' || name || ' were altered' AS finding "
    "FROM devices "
    "WHERE ifnull(overrides, '{}') != ifnull(" LAST_TEXT(EVENT_OVERRIDES) ", '{}')";

static const char parameters_altered[] =
    "SELECT 'the parameters of ' || name || ' were altered' AS finding "
    "FROM parameters "
    "WHERE value IS NOT " LAST_TEXT(EVENT_PARAMETERS);

static const char settings_altered[] =
    "SELECT 'the settings of the agent ' || name || ' were altered' AS finding "
    "FROM agents "
    "WHERE settings IS NOT " LAST_TEXT(EVENT_AGENT);

static const char parameters_missing[] =
    "SELECT 'the parameters of ' || resource || ' are missing' AS finding "
    "FROM events "
    "WHERE type = '" EVENT_PARAMETERS "' AND resource NOT IN (SELECT name FROM parameters) "
    "GROUP BY resource";

/* The checks below depend on the data of these events. Without this check, an event that has lost
 * its data and its seal would simply not be checked. */
static const char data_missing[] =
    "SELECT 'the data of event ' || id || ' (' || type || ' of ' || ifnull(resource, '')"
    "  || ') is missing' AS finding "
    "FROM events "
    "WHERE id > :last_format_1_event"
    "  AND (type GLOB 'alarm-*' OR type = '" EVENT_RESCALED "'"
    "       OR (type = 'replaced' AND resource IN (SELECT name FROM devices)))"
    "  AND id NOT IN (SELECT event FROM event_data)";

/* A replacement has a second event if an operator confirms what a new serial had shown, and the
 * last event counts. With max(), SQLite takes the other columns from the row of the maximum. */
static const char replacement_altered_or_missing[] =
    "WITH latest AS ("
    "  SELECT data_id, max(id), resource, corrected(id, time) AS time, actor, data"
    "  FROM (SELECT *, json_extract(data, '$.replacement') AS data_id"
    "        FROM event_data CROSS JOIN events ON id = event"
    "        WHERE type = 'replaced')"
    "  WHERE data_id IS NOT NULL"
    "  GROUP BY data_id) "
    "SELECT iif(r.id IS NULL, 'a replacement in ' || e.resource || ' is missing',"
    "           'replacement ' || r.id || ' in ' || e.resource || ' was altered') AS finding "
    "FROM latest e "
    "LEFT JOIN replacements r ON r.id = e.data_id "
    "LEFT JOIN (" IDS_OF_REPLACED_DEVICES ") d ON d.device = r.device AND d.name = e.resource "
    "WHERE NOT ifnull(r.void, 0) AND (d.name, r.time, r.actor, r.old, r.new, r.model, r.failed, r.reason) IS NOT"
    "  (e.resource, e.time, e.actor,"
    "   json_extract(data, '$.old_unit'), json_extract(data, '$.new_unit'),"
    "   json_extract(data, '$.model'), json_extract(data, '$.failed'),"
    "   json_extract(data, '$.reason'))";

/* A replacement is void if, and only if, an event has taken it back. */
static const char replacement_void_altered[] =
    "SELECT 'replacement ' || id || ' was altered' AS finding "
    "FROM replacements "
    "WHERE ifnull(void, 0) != (id IN ("
    "  SELECT json_extract(data, '$.replacement') FROM event_data CROSS JOIN events e ON e.id = event"
    "  WHERE e.type = 'replacement-undone'))";

/* A replacement that no event's data describes must have an event of format 1, whose wording
 * verify_format_1.c checks. */
static const char replacement_added[] =
    "SELECT 'replacement ' || r.id || ' in ' || ifnull(d.name, 'no device') || ' was altered'"
    "  AS finding "
    "FROM replacements r "
    "LEFT JOIN devices d ON d.id = r.device "
    "WHERE r.id NOT IN (" REPLACEMENTS_WITH_DATA ")"
    "  AND (r.device, r.time) NOT IN ("
    "    SELECT device, corrected(id, time)"
    "    FROM (" IDS_OF_REPLACED_DEVICES ") CROSS JOIN events ON resource = name"
    "    WHERE type = 'replaced' AND id <= :last_format_1_event)";

/* Each row needs an event of its own, and each event a row. Factors are compared as text, since
 * JSON does not keep every bit of them. */
static const char rescaling_altered[] =
    "SELECT 'the rescalings of laser ' || laser || ' of unit ' || unit || ' were altered' AS finding "
    "FROM (SELECT unit, laser, day, factor, 1 AS balance FROM rescalings"
    "      UNION ALL"
    "      SELECT json_extract(data, '$.unit'), json_extract(data, '$.laser'),"
    "        corrected_day(id, json_extract(data, '$.day')), json_extract(data, '$.factor'), -1"
    "      FROM event_data CROSS JOIN events ON id = event"
    "      WHERE type = '" EVENT_RESCALED "') "
    "GROUP BY unit, laser, day, printf('%.12g', factor) "
    "HAVING sum(balance) != 0";

/* An alarm's last raise, change or clear gives its time of change, and whether it is cleared. */
static const char alarm_change_altered[] =
    "SELECT 'alarm ' || e.alarm || ' of ' || e.resource || ' was altered' AS finding "
    "FROM (" LAST_ALARM_CHANGES ") e "
    "LEFT JOIN alarms a ON a.id = e.alarm "
    "WHERE (a.changed, a.cleared) IS NOT (corrected(e.id, e.time), e.type = 'alarm-cleared')";

/* An alarm follows its device to a new id, so only its last event has its present resource. */
static const char alarm_resource_altered[] =
    "SELECT 'alarm ' || e.alarm || ' of ' || e.resource || ' was altered' AS finding "
    "FROM (SELECT alarm, max(id), resource FROM events WHERE type GLOB 'alarm-*' GROUP BY alarm) e "
    "JOIN alarms a ON a.id = e.alarm "
    "WHERE a.resource IS NOT e.resource";

/* The data of any event of an alarm is the alarm's state just after that event. */
static const char alarm_state_altered[] =
    "SELECT 'alarm ' || e.alarm || ' of ' || e.resource || ' was altered' AS finding "
    "FROM (SELECT alarm, max(id), resource, data"
    "      FROM event_data CROSS JOIN events ON id = event"
    "      WHERE type GLOB 'alarm-*'"
    "      GROUP BY alarm) e "
    "LEFT JOIN alarms a ON a.id = e.alarm "
    "WHERE (a.type, a.severity, a.cleared, a.operator_state, a.operator_reason) IS NOT"
    "    (json_extract(data, '$.type'), json_extract(data, '$.severity'),"
    "     json_extract(data, '$.cleared'), json_extract(data, '$.operator_state'),"
    "     json_extract(data, '$.operator_reason'))"
    "  OR iif(a.operator_state = 'none', coalesce(a.operator_time, a.operator) IS NOT NULL,"
    "         a.operator_time IS NULL)";

static const char alarm_raise_altered[] =
    "SELECT 'alarm ' || a.id || ' of ' || resource || ' was altered' AS finding "
    "FROM alarms a "
    "LEFT JOIN (SELECT alarm, max(id) AS id, time FROM events WHERE type = 'alarm-raised'"
    "           GROUP BY alarm) e ON e.alarm = a.id "
    "WHERE raised IS NOT corrected(e.id, e.time)";

/* An acknowledgement or a close needs an event of that operator at that time. */
static const char alarm_operator_altered[] =
    "SELECT 'alarm ' || id || ' of ' || resource || ' was altered' AS finding "
    "FROM alarms a "
    "WHERE operator_time IS NOT NULL AND id NOT IN ("
    "  SELECT h.id FROM events e CROSS JOIN alarms h ON h.id = e.alarm"
    "  WHERE corrected(e.id, time) = h.operator_time AND actor IS h.operator"
    "    AND e.type = iif(h.operator_state = 'ack', 'alarm-acknowledged', 'alarm-closed'))";

/* The units that other rows refer to. For speed, the large tables give only their highest id. */
static const char unit_missing[] =
    "SELECT 'unit ' || unit || ' is missing' AS finding "
    "FROM (SELECT unit FROM placements"
    "      UNION SELECT max(unit) FROM spans"
    "      UNION SELECT max(unit) FROM imported_readings) "
    "WHERE unit > 0 AND unit NOT IN (SELECT id FROM units)";

static const char unit_misplaced[] =
    "SELECT 'unit ' || id || ' is not where its placements have it' AS finding "
    "FROM units u "
    "WHERE device IS NOT (SELECT device FROM placements WHERE unit = u.id AND finish IS NULL)";

/* A fold hides the polled rows before its end, so it must not pass the latest recorded cut-off. */
static const char fold_too_far[] =
    "SELECT 'unit ' || unit || ' is folded further than retention has gone' AS finding "
    "FROM folds "
    "WHERE until > ifnull(1000 * strftime('%s', ("
    "  SELECT max(text) FROM events"
    "  WHERE resource = '" FOLD_RESOURCE "' AND type = '" EVENT_FOLD "')), 0)";

/* An open span outranks transitions and has no seal. Polls end it daily, so three days is ample. */
static const char open_span_too_long[] =
    "SELECT 'the open span of unit ' || unit || ' is longer than polls make one' AS finding "
    "FROM open_spans "
    "WHERE finish - start > 3 * 86400000";

/* clang-format on */

void verify_tables(struct verifier *v)
{
    static const char *const queries[] = {
        overrides_altered,   parameters_altered,     settings_altered,
        parameters_missing,  data_missing,           replacement_altered_or_missing,
        replacement_added,   alarm_change_altered,   alarm_state_altered,
        alarm_raise_altered, alarm_operator_altered, unit_missing,
        unit_misplaced,      fold_too_far,           open_span_too_long,
        rescaling_altered,   alarm_resource_altered, replacement_void_altered,
    };

    v->ok = v->ok && corrections_define_functions(&v->db);
    verifier_run(v, queries, COUNT(queries));
}
