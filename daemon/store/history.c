#include "store/history.h"

#include <math.h>

#include "base/units.h"
#include "store/schema.h"

struct query {
    struct database *db;
    const struct subject *subject;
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
        DATA(INTEGER(q->subject->unit), INTEGER(from), INTEGER(q->to)));

    while (database_row(row, &q->ok))
        VEC_PUSH(q->out->silences,
                 (struct interval){ sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1) });
}

/* The last one before a fold is kept with it, since its row may have gone. */
static void read_transitions(struct query *q)
{
    int64_t start = database_integer(
        database_query(q->db,
                       "SELECT max(time) FROM (SELECT * FROM (SELECT time FROM transitions WHERE "
                       "unit = ?1 AND time < ?2 AND state != 0 ORDER BY time DESC LIMIT 1) "
                       "UNION ALL SELECT last_time FROM folds WHERE unit = ?1 AND last_time < ?2)",
                       DATA(INTEGER(q->subject->unit), INTEGER(q->from))),
        q->from, &q->ok);
    enum state state = STATE_UNKNOWN;

    read_silences(q, start);

    sqlite3_stmt *row = database_query(
        q->db,
        "SELECT time, state FROM transitions WHERE unit = ?1 AND time >= ?2 AND time < ?3 "
        "UNION SELECT last_time, last_state FROM folds WHERE unit = ?1 AND last_time >= ?2 AND "
        "last_time < ?3 ORDER BY 1",
        DATA(INTEGER(q->subject->unit), INTEGER(start), INTEGER(q->to)));

    while (database_row(row, &q->ok)) {
        timeline_add_polled(q->out, start, sqlite3_column_int64(row, 0), state);
        start = sqlite3_column_int64(row, 0);
        state = state_at(row, 1);
    }
    timeline_add_polled(q->out, start, MAX(start, MIN(q->to, q->subject->heard_until)), state);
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
        DATA(INTEGER(q->subject->unit), INTEGER(source), INTEGER(q->from), INTEGER(q->to)));

    while (database_row(row, &q->ok))
        VEC_PUSH(q->out->spans[source], (struct span){ .start = sqlite3_column_int64(row, 0),
                                                       .end = sqlite3_column_int64(row, 1),
                                                       .state = state_at(row, 2),
                                                       .sleep = sqlite3_column_int64(row, 3),
                                                       .off = sqlite3_column_int64(row, 4),
                                                       .cycles = sqlite3_column_int64(row, 5) });
}

bool history_read(struct database *db, const struct subject *subject, int64_t from, int64_t to,
                  struct timeline *out)
{
    struct query q = { db, subject, from, to, out, true };
    sqlite3_stmt *fold = database_query(db, "SELECT until, last_known FROM folds WHERE unit = ?",
                                        DATA(INTEGER(subject->unit)));

    while (database_row(fold, &q.ok)) {
        out->origin = sqlite3_column_int64(fold, 0);
        out->last_known = state_at(fold, 1);
    }
    q.from = MAX(from, out->origin);
    for (enum source source = 0; source < SOURCES && q.from < to; source++) {
        if (source == SOURCE_POLLED_STATE)
            read_transitions(&q);
        else
            read_spans(&q, source);
    }
    for (size_t i = 0; i < subject->n_latest; i++)
        VEC_PUSH(out->spans[SOURCE_POLLED_COUNTER], subject->latest[i]);
    return q.ok;
}

struct summer {
    struct interval window;
    int64_t step;
    struct ledger *sums;
    int64_t first_day;
    bool *summarised; /* by day */
};

static struct ledger *slot_at(const struct summer *s, int64_t time)
{
    return &s->sums[s->step ? (time - s->window.start) / s->step : 0];
}

static int64_t day_share(sqlite3_stmt *row, int column, int64_t from, int64_t to)
{
    double total = sqlite3_column_double(row, column);

    return llround(total * (double)to / DAY) - llround(total * (double)from / DAY);
}

static void add_summary(struct summer *s, sqlite3_stmt *row)
{
    int64_t day = sqlite3_column_int64(row, 0), end = MIN(s->window.end - day * DAY, DAY);

    for (int64_t from = MAX(s->window.start - day * DAY, 0), to; from < end; from = to) {
        struct ledger *slot = slot_at(s, day * DAY + from);

        to = s->step ? MIN(from + s->step, end) : end;
        *slot = ledger_plus(
            *slot, (struct ledger){ day_share(row, 1, from, to), day_share(row, 2, from, to),
                                    day_share(row, 3, from, to), day_share(row, 4, from, to),
                                    day_share(row, 5, from, to) });
    }
    s->summarised[day - s->first_day] = true;
}

static void add_latecomer(void *context, const struct piece *piece)
{
    const struct summer *s = context;
    struct ledger *slot = slot_at(s, piece->start);

    if (!s->summarised[piece->start / DAY - s->first_day])
        *slot = ledger_plus(*slot, piece->sum);
}

/* A day's summary is final. What is imported later counts only for days that have none. */
static bool sum_folded(struct database *db, const struct subject *subject, struct summer s,
                       int64_t until)
{
    struct timeline late = { 0 };
    struct query q = { db, subject, s.window.start, MIN(s.window.end, until), &late, true };
    sqlite3_stmt *row = database_query(
        db,
        "SELECT day, on_time, sleep_time, off_time, cycles, counted_time FROM daily_states WHERE "
        "unit = ? AND day >= ? AND day <= ?",
        DATA(INTEGER(subject->unit), INTEGER(q.from / DAY), INTEGER((q.to - 1) / DAY)));

    s.first_day = q.from / DAY;
    s.summarised = xcalloc((size_t)((q.to - 1) / DAY - s.first_day + 1), sizeof *s.summarised);
    while (database_row(row, &q.ok))
        add_summary(&s, row);
    read_spans(&q, SOURCE_IMPORTED_COUNTER);
    read_spans(&q, SOURCE_IMPORTED_STATE);
    if (late.spans[SOURCE_IMPORTED_COUNTER].n || late.spans[SOURCE_IMPORTED_STATE].n) {
        int64_t midnight = MIN((q.from + DAY - 1) / DAY * DAY, q.to);

        timeline_walk(&late, q.from, midnight, 0, add_latecomer, &s);
        timeline_walk(&late, midnight, q.to, DAY, add_latecomer, &s);
    }
    timeline_free(&late);
    free(s.summarised);
    return q.ok;
}

static bool sum_until(struct database *db, const struct subject *subject, struct interval window,
                      int64_t step, struct ledger *sums, enum state *last_known)
{
    struct timeline timeline = { 0 };
    bool ok = history_read(db, subject, window.start, window.end, &timeline);

    if (ok && window.start < MIN(timeline.origin, window.end))
        ok =
            sum_folded(db, subject, (struct summer){ .window = window, .step = step, .sums = sums },
                       timeline.origin);
    if (ok)
        *last_known = timeline_sum(&timeline, window.start, window.end, step, sums);
    timeline_free(&timeline);
    return ok;
}

bool history_sum(struct database *db, const struct subject *subject, struct interval window,
                 int64_t step, struct ledger *sums)
{
    enum state ignored;

    window.start = MAX(window.start, 0);
    return sum_until(db, subject, window, step, sums, &ignored);
}

struct subject history_subject(struct database *db, int64_t unit, struct span *open, bool *ok)
{
    struct subject subject = { .unit = unit, .heard_until = FOREVER, .latest = open };
    sqlite3_stmt *row = database_query(db,
                                       "SELECT start, finish, sleep_time, off_time, ifnull(cycles, "
                                       "-1) FROM open_spans WHERE unit = ?",
                                       DATA(INTEGER(unit)));

    while (database_row(row, ok)) {
        *open = (struct span){
            sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1), STATE_UNKNOWN,
            sqlite3_column_int64(row, 2), sqlite3_column_int64(row, 3), sqlite3_column_int64(row, 4)
        };
        subject.n_latest = 1;
    }
    subject.heard_until =
        database_integer(database_query(db,
                                        "SELECT a.heard_until FROM units u JOIN devices d ON d.id "
                                        "= u.device JOIN agents a ON a.id = d.agent WHERE u.id = ?",
                                        DATA(INTEGER(unit))),
                         FOREVER, ok);
    return subject;
}

/* Where the last fold ended, or where an import has since put rows before that. */
static int64_t unfolded_since(struct database *db, int64_t unit, bool *ok)
{
    return database_integer(
        database_query(
            db,
            "SELECT min(time) FROM (SELECT ifnull((SELECT until FROM folds WHERE unit = ?1), "
            "(SELECT min(time) FROM transitions WHERE unit = ?1)) AS time UNION ALL SELECT "
            "min(start) FROM spans WHERE unit = ?1 AND source = 0 AND ?1 NOT IN (SELECT unit FROM "
            "folds) "
            "UNION ALL SELECT start FROM open_spans WHERE unit = ?1 AND ?1 NOT IN (SELECT unit "
            "FROM folds) "
            "UNION ALL SELECT min(start) FROM spans WHERE unit = ?1 AND source IN (1, 3))",
            DATA(INTEGER(unit))),
        FOREVER, ok);
}

bool history_fold(struct database *db, int64_t unit, int64_t until, int64_t lot)
{
    bool ok = true;
    struct span open;
    struct subject subject = history_subject(db, unit, &open, &ok);
    int64_t first = MAX(unfolded_since(db, unit, &ok), 0) / DAY;
    enum state last_known;

    until = MAX(until, database_integer(database_query(db, "SELECT until FROM folds WHERE unit = ?",
                                                       DATA(INTEGER(unit))),
                                        0, &ok));
    if (!ok || first >= until / DAY)
        return ok;

    struct ledger *days = xcalloc((size_t)(until / DAY - first), sizeof *days);

    ok = sum_until(db, &subject, (struct interval){ first * DAY, until }, DAY, days, &last_known);
    for (const struct ledger *day = days; ok && day < days + (until / DAY - first); day++)
        if (ledger_observed(day) || day->cycles)
            database_run(
                database_query(db, "INSERT OR IGNORE INTO daily_states VALUES (?,?,?,?,?,?,?,?)",
                               DATA(INTEGER(unit), INTEGER(first + (day - days)), INTEGER(day->on),
                                    INTEGER(day->sleep), INTEGER(day->off), INTEGER(day->cycles),
                                    INTEGER(day->counted), INTEGER(lot))),
                &ok);
    if (ok)
        database_run(
            database_query(db,
                           "REPLACE INTO folds SELECT ?1, ?2, ?3, max(time), state FROM (SELECT "
                           "time, state FROM transitions WHERE unit = ?1 AND time < ?2 "
                           "UNION ALL SELECT last_time, last_state FROM folds WHERE unit = ?1)",
                           DATA(INTEGER(unit), INTEGER(until), INTEGER(last_known))),
            &ok);
    free(days);
    return ok;
}
