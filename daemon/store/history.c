/* Reads one unit's past back from the tables. */
#include "store/rows.h"

#include "store/schema.h"

struct query {
    struct database *db;
    const struct unit *unit;
    int64_t from, to;
    struct timeline *out;
    bool ok;
};

static enum state state_at(sqlite3_stmt *row, int column)
{
    int state = sqlite3_column_int(row, column);

    return state > 0 && state < STATES ? (enum state)state : STATE_UNKNOWN;
}

/* Those of each agent that the unit was behind, for as long as it was. */
static void read_silences(struct query *q, int64_t from)
{
    sqlite3_stmt *row = database_query(
        q->db,
        "SELECT max(s.start, p.start), min(s.finish, ifnull(p.finish, s.finish)) "
        "FROM placements p JOIN devices d ON d.id = p.device JOIN silences s ON s.agent = d.agent "
        "WHERE p.unit = ?1 AND s.finish > max(?2, p.start) AND s.start < min(?3, ifnull(p.finish, "
        "?3)) ORDER BY 1",
        DATA(INTEGER(q->unit->key), INTEGER(from), INTEGER(q->to)));

    while (database_row(row, &q->ok))
        VEC_PUSH(q->out->silences,
                 (struct interval){ sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1) });
}

static void read_transitions(struct query *q)
{
    const struct agent *agent = q->unit->device ? q->unit->device->agent : NULL;
    int64_t start =
        database_integer(database_query(q->db,
                                        "SELECT time FROM transitions WHERE unit = ? AND time < ? "
                                        "AND state != 0 ORDER BY time DESC LIMIT 1",
                                        DATA(INTEGER(q->unit->key), INTEGER(q->from))),
                         q->from, &q->ok);
    enum state state = STATE_UNKNOWN;

    read_silences(q, start);

    sqlite3_stmt *row = database_query(q->db,
                                       "SELECT time, state FROM transitions WHERE unit = ? AND "
                                       "time >= ? AND time < ? ORDER BY time",
                                       DATA(INTEGER(q->unit->key), INTEGER(start), INTEGER(q->to)));

    while (database_row(row, &q->ok)) {
        timeline_add_polled(q->out, start, sqlite3_column_int64(row, 0), state);
        start = sqlite3_column_int64(row, 0);
        state = state_at(row, 1);
    }
    timeline_add_polled(q->out, start, agent ? MAX(start, MIN(q->to, agent->heard_until)) : q->to,
                        state);
}

#define SPAN_COLUMNS "start, finish, state, sleep_time, off_time, ifnull(cycles, -1)"

/* Any span that reaches into the window starts at most LONG_SPAN before it, or is a long one. */
static void read_spans(struct query *q, enum source source)
{
    sqlite3_stmt *row = database_query(
        q->db,
        "WITH edge (time) AS (SELECT min(?3 - " LONG_SPAN ", ifnull(max(start), ?3)) FROM "
        "  (SELECT start FROM spans WHERE unit = ?1 AND source = ?2 AND start < ?3 ORDER BY start "
        "DESC LIMIT 1)) "
        "SELECT " SPAN_COLUMNS " FROM spans WHERE unit = ?1 AND source = ?2 AND start >= (SELECT "
        "time FROM edge) AND start < ?4 "
        "UNION ALL SELECT " SPAN_COLUMNS
        " FROM spans INDEXED BY long_spans WHERE unit = ?1 AND source = ?2 "
        "  AND finish >= ?3 AND finish - start > " LONG_SPAN
        " AND start < (SELECT time FROM edge) ORDER BY 1, 2",
        DATA(INTEGER(q->unit->key), INTEGER(source), INTEGER(q->from), INTEGER(q->to)));

    while (database_row(row, &q->ok))
        VEC_PUSH(q->out->spans[source], (struct span){ .start = sqlite3_column_int64(row, 0),
                                                       .end = sqlite3_column_int64(row, 1),
                                                       .state = state_at(row, 2),
                                                       .sleep = sqlite3_column_int64(row, 3),
                                                       .off = sqlite3_column_int64(row, 4),
                                                       .cycles = sqlite3_column_int64(row, 5) });
}

int rows_read_history(void *db, const struct unit *unit, int64_t from, int64_t to,
                      struct timeline *out)
{
    struct query q = { db, unit, from, to, out, true };

    database_integer(database_query(db, "BEGIN", NULL, 0), 0, &q.ok);
    for (enum source source = 0; source < SOURCES; source++) {
        if (source == SOURCE_POLLED_STATE)
            read_transitions(&q);
        else
            read_spans(&q, source);
    }
    database_integer(database_query(db, "COMMIT", NULL, 0), 0, &q.ok);
    return q.ok ? 0 : -1;
}
