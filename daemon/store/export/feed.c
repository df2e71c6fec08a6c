#include "store/export/feed.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/units.h"
#include "store/audit/formats.h"
#include "store/history/rescalings.h"
#include "store/lots.h"
#include "store/schema.h"

enum { MAX_COLUMNS = 12 };

struct feed {
    struct database db;
    feed_reader *take;
    void *context;
    bool ok;      /* No query has failed. */
    bool stopped; /* `take` has returned false. */
};

/* A column of the joint store, and of the queries that fill it. */
struct feed_column {
    const char *name; /* NULL ends a list. */
    enum { FEED_TEXT, FEED_NUMBER, FEED_TIME } type;
};

/* The columns are in the joint store's order. The first is the row's time. */
struct feed_table {
    const char *name;
    struct feed_column columns[MAX_COLUMNS + 1];
};

/* clang-format off */
static const struct feed_table events_table = { "events", {
    { "time", FEED_TIME }, { "id", FEED_NUMBER }, { "type", FEED_TEXT }, { "resource", FEED_TEXT },
    { "actor", FEED_TEXT }, { "text", FEED_TEXT }, { "alarm", FEED_NUMBER }, { "hash", FEED_TEXT },
} };

static const struct feed_table silences_table = { "silences", {
    { "start", FEED_TIME }, { "finish", FEED_TIME }, { "agent", FEED_TEXT },
} };

static const struct feed_table spans_table = { "spans", {
    { "start", FEED_TIME }, { "finish", FEED_TIME }, { "unit", FEED_NUMBER },
    { "device", FEED_TEXT }, { "serial", FEED_TEXT }, { "source", FEED_TEXT },
    { "is_counter", FEED_NUMBER }, { "state", FEED_TEXT }, { "sleep_seconds", FEED_NUMBER },
    { "cycles", FEED_NUMBER },
} };

static const struct feed_table transitions_table = { "transitions", {
    { "time", FEED_TIME }, { "unit", FEED_NUMBER }, { "device", FEED_TEXT },
    { "serial", FEED_TEXT }, { "agent", FEED_TEXT }, { "state", FEED_TEXT },
} };

static const struct feed_table readings_table = { "readings", {
    { "time", FEED_TIME }, { "unit", FEED_NUMBER }, { "device", FEED_TEXT },
    { "serial", FEED_TEXT }, { "source", FEED_TEXT }, { "laser", FEED_TEXT },
    { "current", FEED_NUMBER }, { "temperature", FEED_NUMBER }, { "power", FEED_NUMBER },
    { "input_power", FEED_NUMBER },
} };

/* In the queries below, `r` is the row of history. */

#define STATE_NAME \
    "CASE r.state WHEN 0 THEN 'unknown' WHEN 1 THEN 'on' WHEN 2 THEN 'sleep' WHEN 3 THEN 'off' END"

/* Joins `r` to its unit `u`, and to the device `d` where the unit was at the time. History from
 * before the unit's first placement goes to that first device. */
#define JOIN_UNIT_AND_DEVICE_AT(time) \
    "CROSS JOIN units u ON u.id = r.unit " \
    "LEFT JOIN devices d ON d.id = ifnull(" \
    "  (SELECT device FROM placements WHERE unit = r.unit AND start <= " time \
    "   ORDER BY start DESC LIMIT 1)," \
    "  (SELECT device FROM placements WHERE unit = r.unit ORDER BY start LIMIT 1)) "

#define SELECT_SPANS(rows) \
    "SELECT start, finish, unit, d.name AS device, serial," \
    "  iif(lot < 0, 'imported', 'polled') AS source," \
    "  r.state IS NULL AS is_counter," \
    "  " STATE_NAME " AS state," \
    "  iif(r.state IS NULL, (r.sleep_time + r.off_time) / 1000.0, NULL) AS sleep_seconds," \
    "  iif(r.state IS NULL, r.cycles, NULL) AS cycles " \
    "FROM " rows " " \
    JOIN_UNIT_AND_DEVICE_AT("r.start")

static const char new_events[] = "SELECT * FROM events WHERE id > :after";

static const char polled_silences[] =
    "SELECT start, finish, name AS agent "
    "FROM silences JOIN agents ON id = silences.agent "
    "WHERE lot = :lot";

/* A span may be stored well after it ends, so this looks a day further back. "lot > 0" lets
 * SQLite use the partial index spans_by_lot. */
static const char polled_spans[] =
    SELECT_SPANS("spans r")
    "WHERE lot = :lot AND lot > 0 AND finish >= :since - 86400000";

/* A unit's first state in a new position can be dated a millisecond before its placement there. So
 * for a known state, the device is looked up a millisecond later. */
#define SELECT_TRANSITIONS(rows) \
    "SELECT time, unit, d.name AS device, serial," \
    "  (SELECT name FROM agents WHERE id = d.agent) AS agent," \
    "  " STATE_NAME " AS state " \
    "FROM " rows " " \
    JOIN_UNIT_AND_DEVICE_AT("r.time + (r.state != 0)")

static const char polled_transitions[] =
    SELECT_TRANSITIONS("transitions r")
    "WHERE week IN (SELECT week FROM lot_weeks WHERE lot = :lot) AND lot = :lot AND time >= :since";

/* A polled day is one reading: its mean, at its mean time. `rows` are some of daily_readings. */
#define SELECT_POLLED_READINGS(rows) \
    "SELECT time, unit, d.name AS device, serial, 'polled' AS source, laser," \
    "  " POLLED_CURRENT_SQL " AS current," \
    "  temperature_sum / temperatures AS temperature," \
    "  power_sum / powers AS power," \
    "  input_power_sum / input_powers AS input_power " \
    "FROM (SELECT *, 86400000 * day + 1000 * CAST(3600 * hour_sum / readings AS INTEGER) AS time" \
    "      FROM " rows ") r " \
    JOIN_UNIT_AND_DEVICE_AT("r.time")

static const char polled_readings[] = SELECT_POLLED_READINGS("daily_readings WHERE day = :day");

/* The days before :day of the lasers that were rescaled after the event :after. Those days have
 * been sent with the old scale. The joint store replaces a row that it receives again. */
static const char rescaled_readings[] =
    "WITH RECURSIVE rescaled (unit, laser) AS ("
    "  SELECT DISTINCT json_extract(data, '$.unit'), json_extract(data, '$.laser')"
    "  FROM event_data CROSS JOIN events ON id = event"
    "  WHERE event > :after AND type = '" EVENT_RESCALED "'), "
    "days (day) AS ("
    "  SELECT min(day) FROM daily_readings"
    "  UNION ALL SELECT day + 1 FROM days WHERE day + 1 < :day) "
    SELECT_POLLED_READINGS("rescaled CROSS JOIN days"
                           " CROSS JOIN daily_readings USING (day, unit, laser) WHERE day < :day");

static const char imported_spans[] =
    SELECT_SPANS("spans r")
    "WHERE lot = :lot";

#define SELECT_IMPORTED_READINGS(rows) \
    "SELECT time, unit, d.name AS device, serial, 'imported' AS source, laser, current," \
    "  r.temperature AS temperature, power, r.input_power AS input_power " \
    "FROM " rows " " \
    JOIN_UNIT_AND_DEVICE_AT("r.time")

static const char imported_readings[] =
    SELECT_IMPORTED_READINGS("imported_readings r")
    "WHERE lot = :lot";

/* The first revision after the event :after, or NULL. */
#define FIRST_NEW_REVISION \
    "SELECT min(CAST(text AS INTEGER)) FROM events " \
    "WHERE resource = '" REVISION_RESOURCE "' AND type = '" EVENT_REVISION "' AND id > :after"

/* The times that those revisions have changed, for each unit and each kind of history. */
#define REVISED \
    "(SELECT unit AS subject, history, min(first) AS first, max(last) AS last FROM revised_units" \
    " WHERE revision >= (" FIRST_NEW_REVISION ") GROUP BY 1, 2)"

static const char revised_transitions[] =
    SELECT_TRANSITIONS(REVISED " CROSS JOIN transitions r")
    "WHERE history = 'transitions' AND r.unit = subject AND r.time BETWEEN first AND last"
    "  AND week IN (SELECT week FROM lot_weeks)";

static const char revised_silences[] =
    "SELECT start, finish, name AS agent "
    "FROM " REVISED " CROSS JOIN silences ON silences.agent = subject JOIN agents ON id = subject "
    "WHERE history = 'silences' AND start BETWEEN first AND last";

static const char revised_spans[] =
    SELECT_SPANS(REVISED " CROSS JOIN spans r")
    "WHERE history = iif(lot < 0, 'imported spans', 'polled spans') AND r.unit = subject"
    "  AND r.start BETWEEN first AND last";

static const char revised_imported_readings[] =
    SELECT_IMPORTED_READINGS(REVISED " CROSS JOIN imported_readings r")
    "WHERE history = 'imported readings' AND r.unit = subject AND r.time BETWEEN first AND last";

static const char revised_polled_readings[] =
    "WITH RECURSIVE days (day, unit, last_day) AS ("
    "  SELECT first / 86400000, subject, min(last / 86400000, :day - 1) FROM " REVISED
    "  WHERE history = 'polled readings'"
    "  UNION ALL SELECT day + 1, unit, last_day FROM days WHERE day < last_day) "
    SELECT_POLLED_READINGS("days CROSS JOIN daily_readings USING (day, unit) WHERE day < :day");

/* The events of a type after the event :after, with their data. */
#define NEW_EVENTS(type) \
    "event_data CROSS JOIN events ON events.id = event WHERE event > :after AND type = '" type "'"

/* Maps the name that each row of a table had at the event :after to its present name. If two rows
 * have had one name since then, the earlier comes last, and so wins in PostgreSQL's jsonb. */
#define SELECT_RENAMED(table, key) \
    "SELECT json_group_object(old, name) AS map FROM (" \
    "  SELECT old, name FROM (" \
    "    SELECT json_extract(data, '$." key "') AS renamed, min(event) AS first," \
    "      json_extract(data, '$.from') AS old" \
    "    FROM " NEW_EVENTS(EVENT_RENAMED) " GROUP BY renamed)" \
    "  CROSS JOIN " table " ON id = renamed ORDER BY first DESC)"

static const char *const renamings[] = {
    [FEED_DEVICE_IDS] = SELECT_RENAMED("devices", "device"),
    [FEED_AGENT_NAMES] = SELECT_RENAMED("agents", "agent"),
    [FEED_SERIALS] =
        "SELECT json_group_object(CAST(id AS TEXT), serial) AS map FROM units WHERE id IN ("
        "  SELECT json_extract(data, '$.unit') FROM " NEW_EVENTS("reidentified")
        "    AND json_extract(data, '$.serial') IS NOT NULL)",
    [FEED_UNUSED_IDS] =
        "SELECT json_group_object(old, NULL) AS map "
        "FROM (SELECT json_extract(data, '$.from') AS old FROM " NEW_EVENTS(EVENT_RENAMED)
        "      UNION SELECT resource FROM events WHERE id > :after AND type = 'removed') "
        "WHERE old NOT IN (SELECT name FROM devices)",
    [FEED_REVISED_TIMES] =
        "SELECT json_group_object(history || subject, json_object("
        "  'history', history, 'unit', subject, 'first', first, 'last', last,"
        "  'agent', (SELECT name FROM agents WHERE id = subject AND history = 'silences'))) AS map "
        "FROM " REVISED,
};
/* clang-format on */

struct feed *feed_open(const char *path, const atomic_bool *cancelled, struct diag *err)
{
    struct feed *feed = xcalloc(1, sizeof *feed);

    feed->ok = true;
    if (schema_open_snapshot(&feed->db, path, cancelled, err) == 0)
        return feed;
    feed_close(feed);
    return NULL;
}

void feed_close(struct feed *feed)
{
    if (feed)
        database_close(&feed->db);
    free(feed);
}

bool feed_knows(struct feed *feed, const struct feed_cursor *cursor, struct diag *err)
{
    struct statement *query =
        database_query(&feed->db, "SELECT 1 FROM events WHERE id = :id AND hash = :hash",
                       VALUES(INTEGER("id", cursor->event), TEXT("hash", cursor->event_hash)));
    bool known = database_integer(query, 0, &feed->ok);

    if (!feed->ok)
        database_fail(&feed->db, "be read", err);
    return known;
}

char *feed_renamings(struct feed *feed, const struct feed_cursor *cursor, enum feed_renaming what)
{
    struct statement *row =
        database_query(&feed->db, renamings[what], VALUES(INTEGER("after", cursor->event)));
    char *map = NULL;

    while (database_row(row, &feed->ok))
        if (strcmp(column_text(row, "map"), "{}") != 0)
            xstrset(&map, column_text(row, "map"));
    return map;
}

static struct feed_value read_value(struct statement *row, const struct feed_column *column)
{
    struct feed_value value = { .number = NAN };

    if (column->type == FEED_TEXT)
        value.text = column_text(row, column->name);
    else if (column->type == FEED_NUMBER)
        value.number = column_real(row, column->name);
    else
        value.time = column_integer(row, column->name);
    return value;
}

/* Returns the latest time among the rows, or NEVER if there were none. */
static int64_t send_rows(struct feed *feed, const struct feed_table *table, const char *sql,
                         struct sql_values parameters)
{
    struct statement *row = database_query(&feed->db, sql, parameters);
    int64_t latest = NEVER;

    while (!feed->stopped && database_row(row, &feed->ok)) {
        struct feed_value values[MAX_COLUMNS] = { { 0 } };
        size_t n = 0;

        for (; table->columns[n].name; n++)
            values[n] = read_value(row, &table->columns[n]);
        latest = MAX(latest, values[0].time);
        feed->stopped = !feed->take(feed->context, table->name, values, n);
    }
    return latest;
}

static void send_events(struct feed *feed, struct feed_cursor *cursor)
{
    send_rows(feed, &events_table, new_events, VALUES(INTEGER("after", cursor->event)));

    struct statement *last = database_query(
        &feed->db, "SELECT id, hash FROM events ORDER BY id DESC LIMIT 1", NO_VALUES);

    while (database_row(last, &feed->ok)) {
        cursor->event = column_integer(last, "id");
        snprintf(cursor->event_hash, sizeof cursor->event_hash, "%s", column_text(last, "hash"));
    }
}

/* Returns the time of the last transition that was sent, or NEVER. */
static int64_t send_lot(struct feed *feed, int64_t lot, int64_t since)
{
    struct sql_values parameters = VALUES(INTEGER("lot", lot), INTEGER("since", since));

    send_rows(feed, &silences_table, polled_silences, parameters);
    send_rows(feed, &spans_table, polled_spans, parameters);
    return send_rows(feed, &transitions_table, polled_transitions, parameters);
}

static void send_import(struct feed *feed, int64_t lot)
{
    send_rows(feed, &spans_table, imported_spans, VALUES(INTEGER("lot", lot)));
    send_rows(feed, &readings_table, imported_readings, VALUES(INTEGER("lot", lot)));
}

/* The first day from `day` on that has polled readings, or FOREVER. */
static int64_t next_polled_day(struct feed *feed, int64_t day)
{
    static const char sql[] = "SELECT min(day) FROM daily_readings WHERE day >= :day";

    return database_integer(database_query(&feed->db, sql, VALUES(INTEGER("day", day))), FOREVER,
                            &feed->ok);
}

/* A correction of the clock moves readings to days that the cursor may have passed. */
static void follow_corrections(struct feed *feed, struct feed_cursor *cursor)
{
    static const char sql[] =
        "SELECT min(json_extract(data, '$.earliest')) FROM events JOIN event_data ON event = id "
        "WHERE resource = '" CLOCK_RESOURCE "' AND type = '" EVENT_CLOCK_CORRECTED "'"
        "  AND id > :after";
    int64_t earliest =
        database_integer(database_query(&feed->db, sql, VALUES(INTEGER("after", cursor->event))),
                         FOREVER, &feed->ok);

    cursor->day = MIN(cursor->day, earliest / DAY);
}

/* Sends the rows again that have taken the place of those in FEED_REVISED_TIMES. */
static void send_revised(struct feed *feed, struct sql_values parameters)
{
    send_rows(feed, &silences_table, revised_silences, parameters);
    send_rows(feed, &transitions_table, revised_transitions, parameters);
    send_rows(feed, &spans_table, revised_spans, parameters);
    send_rows(feed, &readings_table, revised_imported_readings, parameters);
    send_rows(feed, &readings_table, revised_polled_readings, parameters);
}

bool feed_advance(struct feed *feed, struct feed_cursor *cursor, feed_reader *take, void *context,
                  struct diag *err)
{
    follow_corrections(feed, cursor);

    struct lots lots = { 0 };
    int64_t day = next_polled_day(feed, cursor->day);
    bool more = true;

    feed->take = take;
    feed->context = context;
    if (!lots_load(&feed->db, &lots))
        feed->ok = false;

    struct sql_values sent = VALUES(INTEGER("after", cursor->event), INTEGER("day", cursor->day));
    bool is_revised =
        database_integer(database_query(&feed->db, FIRST_NEW_REVISION, sent), 0, &feed->ok);

    send_rows(feed, &readings_table, rescaled_readings, sent);
    send_events(feed, cursor);
    if (is_revised) {
        send_revised(feed, sent);
    } else if (cursor->imports < lots.imports) {
        cursor->imports++;
        send_import(feed, -cursor->imports);
    } else if (cursor->lot < lots.open) {
        send_lot(feed, cursor->lot, 0);
        cursor->lot++;
        cursor->ahead = 0;
    } else if (day < lots.sealed_days) {
        send_rows(feed, &readings_table, polled_readings, VALUES(INTEGER("day", day)));
        cursor->day = day + 1;
    } else {
        /* The next piece overlaps this one by a second, for rows that are stored out of order. */
        int64_t latest = send_lot(feed, lots.open, cursor->ahead);

        cursor->ahead = MAX(cursor->ahead, latest - SECOND);
        more = false;
    }
    if (!feed->ok)
        database_fail(&feed->db, "be read", err);
    return more;
}
