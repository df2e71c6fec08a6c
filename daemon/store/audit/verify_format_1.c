/* FOR FORMAT 1 ONLY. Events that release 0.1.0 wrote have no data, so rows are compared with the
 * English wording of that release. The wording here must stay as it is, however new events are
 * worded. A row that has a later event with data is checked in verify_tables.c instead. */
#include "store/audit/verifier.h"

/* clang-format off */

/* "unit SERIAL (MODEL) was replaced[ after failing][: REASON]" */
static const char replacement_altered[] =
    "SELECT 'replacement ' || r.id || ' in ' || d.name || ' was altered' AS finding "
    "FROM replacements r "
    "JOIN devices d ON d.id = r.device "
    "WHERE r.id NOT IN (" REPLACEMENTS_WITH_DATA ") AND r.id NOT IN ("
    "  SELECT r.id FROM replacements r"
    "  JOIN (" IDS_OF_REPLACED_DEVICES ") d ON d.device = r.device"
    "  CROSS JOIN events e"
    "  WHERE e.id <= :last_format_1_event"
    "    AND resource = d.name AND type = 'replaced' AND corrected(e.id, e.time) = r.time"
    "    AND e.actor IS r.actor"
    "    AND substr(text, instr(text, ' (' || r.model || ') was replaced')) ="
    "      ' (' || r.model || ') was replaced' || iif(failed, ' after failing', '')"
    "      || ifnull(': ' || reason, ''))";

/* The event about an agent's unnamed laser has no row, and does not begin with "unit". */
static const char replacement_missing[] =
    "SELECT 'a replacement in ' || resource || ' is missing' AS finding "
    "FROM events "
    "WHERE id <= :last_format_1_event AND type = 'replaced' AND text GLOB 'unit *'"
    "  AND (resource, corrected(id, time)) NOT IN ("
    "    SELECT name, time FROM replacements JOIN (" IDS_OF_REPLACED_DEVICES ") USING (device))";

/* "TYPE (SEVERITY): TEXT", or "TYPE (cleared)" */
static const char alarm_state_altered[] =
    "SELECT 'alarm ' || e.alarm || ' of ' || e.resource || ' was altered' AS finding "
    "FROM (" LAST_ALARM_CHANGES ") e "
    "JOIN alarms a ON a.id = e.alarm "
    "WHERE e.id <= :last_format_1_event"
    "  AND instr(e.text, a.type || ' (' || iif(a.cleared, 'cleared', a.severity)) != 1";

/* "TYPE (acknowledged)[: REASON]", or "TYPE (closed)[: REASON]" */
static const char alarm_operator_altered[] =
    "SELECT 'alarm ' || id || ' of ' || resource || ' was altered' AS finding "
    "FROM alarms a "
    "WHERE operator_time IS NOT NULL AND NOT EXISTS ("
    "  SELECT 1 FROM events e"
    "  WHERE resource = a.resource AND alarm = a.id"
    "    AND (e.id > :last_format_1_event OR ("
    "      corrected(e.id, e.time) = operator_time AND actor IS operator"
    "      AND text = a.type || iif(operator_state = 'ack', ' (acknowledged)', ' (closed)')"
    "                 || ifnull(': ' || operator_reason, ''))))";

/* clang-format on */

void verify_format_1(struct verifier *v)
{
    static const char *const queries[] = {
        replacement_altered,
        replacement_missing,
        alarm_state_altered,
        alarm_operator_altered,
    };

    if (v->last_format_1_event)
        verifier_run(v, queries, COUNT(queries));
}
