#include "store/history/history.h"

#include <math.h>

#include "base/units.h"
#include "store/schema.h"
#include "store/history/transitions.h"

struct query {
    struct database *db;
    const struct subject *subject;
    int64_t from, to;
    struct timeline *out;
    bool ok;
};

/* Up to `until`, a unit's polled rows may have expired. Its summaries end at `origin`, and no state
 * was polled in between. */
struct fold {
    int64_t until, origin;
    enum state last_known;
    struct change last; /* whose row may have gone */
};

static struct fold read_fold(struct database *db, int64_t unit, bool *ok)
{
    struct fold fold = { 0 };
    sqlite3_stmt *row =
        database_query(db,
                       "SELECT until, (SELECT (max(day) + 1) * 86400000 FROM daily_states WHERE "
                       "unit = ?1), last_known, last_time, last_state FROM folds WHERE unit = ?1",
                       DATA(INTEGER(unit)));

    while (database_row(row, ok))
        fold = (struct fold){ sqlite3_column_int64(row, 0),
                              sqlite3_column_int64(row, 1),
                              transitions_state(row, 2),
                              { sqlite3_column_int64(row, 3), transitions_state(row, 4) } };
    return fold;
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

static void read_transitions(struct query *q, const struct fold *fold)
{
    int64_t unit = q->subject->unit;
    struct change since = transitions_last(q->db, unit, q->from, true, &q->ok);
    change_list changes = { 0 };

    if (q->to <= fold->until)
        return;
    if (since.time < fold->until)
        since = (struct change){ fold->until, fold->last.state };
    read_silences(q, since.time);
    transitions_read(q->db, unit, since.time, q->to, &changes, &q->ok);
    VEC_EACH (change, changes) {
        if (change->time > since.time)
            timeline_add_polled(q->out, since.time, change->time, since.state);
        since = *change;
    }
    timeline_add_polled(q->out, since.time, MAX(since.time, MIN(q->to, q->subject->heard_until)),
                        since.state);
    VEC_FREE(changes);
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
                                                       .state = transitions_state(row, 2),
                                                       .sleep = sqlite3_column_int64(row, 3),
                                                       .off = sqlite3_column_int64(row, 4),
                                                       .cycles = sqlite3_column_int64(row, 5) });
}

bool history_read(struct database *db, const struct subject *subject, int64_t from, int64_t to,
                  struct timeline *out)
{
    struct query q = { db, subject, from, to, out, true };
    struct fold fold = read_fold(db, subject->unit, &q.ok);

    out->origin = fold.origin;
    out->last_known = fold.last_known;
    q.from = MAX(from, out->origin);
    for (enum source source = 0; source < SOURCES && q.from < to; source++) {
        if (source == SOURCE_POLLED_STATE)
            read_transitions(&q, &fold);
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
            "(SELECT min(start) - 1 FROM placements WHERE unit = ?1)) AS time "
            "UNION ALL SELECT min(start) FROM spans WHERE unit = ?1 AND source IN (1, 3))",
            DATA(INTEGER(unit))),
        FOREVER, ok);
}

/* A unit with no rows of the kind that expires sooner keeps the others unfolded. */
static int64_t fold_due(struct database *db, int64_t unit, const struct fold *fold, int64_t states,
                        int64_t counters, bool *ok)
{
    static const char oldest[] = "SELECT min(start) FROM spans WHERE unit = ? AND source IN (?, ?)";
    bool has_counters =
        database_integer(database_query(db, oldest,
                                        DATA(INTEGER(unit), INTEGER(SOURCE_POLLED_COUNTER),
                                             INTEGER(SOURCE_IMPORTED_COUNTER))),
                         FOREVER, ok) < counters;
    bool has_states =
        fold->last.time || transitions_last(db, unit, states, false, ok).time ||
        database_integer(database_query(db, oldest,
                                        DATA(INTEGER(unit), INTEGER(SOURCE_POLLED_STATE),
                                             INTEGER(SOURCE_IMPORTED_STATE))),
                         FOREVER, ok) < states;

    return MAX(fold->until, MAX(has_states ? states : 0, has_counters ? counters : 0));
}

bool history_fold(struct database *db, int64_t unit, int64_t states, int64_t counters, int64_t lot)
{
    bool ok = true;
    struct span open;
    struct subject subject = history_subject(db, unit, &open, &ok);
    struct fold fold = read_fold(db, unit, &ok);
    int64_t since = unfolded_since(db, unit, &ok), first = MAX(since, 0) / DAY,
            until = fold_due(db, unit, &fold, states, counters, &ok);

    if (!ok || first >= until / DAY)
        return ok;

    struct ledger *days = xcalloc((size_t)(until / DAY - first), sizeof *days);
    struct change last = transitions_last(db, unit, until, false, &ok);

    last = last.time > fold.last.time ? last : fold.last;
    ok = ok && sum_until(db, &subject, (struct interval){ first * DAY, until }, DAY, days,
                         &fold.last_known);
    for (const struct ledger *day = days; ok && day < days + (until / DAY - first); day++)
        if (ledger_observed(day) || day->cycles)
            database_run(
                database_query(db, "INSERT OR IGNORE INTO daily_states VALUES (?,?,?,?,?,?,?,?)",
                               DATA(INTEGER(unit), INTEGER(first + (day - days)), INTEGER(day->on),
                                    INTEGER(day->sleep), INTEGER(day->off), INTEGER(day->cycles),
                                    INTEGER(day->counted), INTEGER(lot))),
                &ok);
    database_run(database_query(db, "REPLACE INTO folds VALUES (?,?,?,?,?)",
                                DATA(INTEGER(unit), INTEGER(until), INTEGER(fold.last_known),
                                     OPTIONAL(last.time), INTEGER(last.state))),
                 &ok);
    free(days);
    return ok;
}
