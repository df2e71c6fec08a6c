/* The SQL in this file has these parameters:
 *
 *   :event      The id of the last event before the correction.
 *   :earliest   No time before this one changes.
 *   :latest     The end of the history before the correction.
 *   :now        The end of the history after it.
 *   :unfolded   A midnight. No day from then on may stay folded. */
#include "store/history/redate.h"

#include "store/audit/corrections.h"
#include "store/audit/formats.h"
#include "store/history/revise.h"
#include "store/history/transitions.h"

/* clang-format off */
#define MS_PER_HOUR "3600000"
#define MS_PER_DAY "86400000"
#define MS_PER_WEEK "604800000"

#define RIGHT(time) "corrected(:event, " time ")"
#define CORRECT(column) column " = " RIGHT(column)

/* Moved rows join the open lot, because retention takes a lot's seal to be later than its rows. */
#define OPEN_LOT "(SELECT lot FROM keeping)"

#define TRANSITION_TIME "week * " MS_PER_WEEK " + at"
#define LATE_TRANSITIONS "week >= :earliest / " MS_PER_WEEK " AND " TRANSITION_TIME " >= :earliest"

#define READING_TIME "day * " MS_PER_DAY " + CAST(" MS_PER_HOUR " * hour_sum / readings AS INTEGER)"
#define LATE_READINGS "day >= :earliest / " MS_PER_DAY

/* The units that retention has folded by the wrong clock. */
#define WRONGLY_FOLDED "(SELECT unit FROM folds WHERE until > :earliest)"

/* A counter span cannot be shortened, and no polled span may lie among the folded days. */
#define SPAN_HAS_NO_ROOM \
    "(" RIGHT("finish") " - " RIGHT("start") " != finish - start" \
    " OR (" RIGHT("start") " < :unfolded AND unit IN " WRONGLY_FOLDED "))"

struct redating {
    struct database *db;
    struct sql_values values;
    struct revision revision;
};

static void run(struct redating *r, const char *sql)
{
    if (r->revision.ok)
        database_run(database_query(r->db, sql, r->values), &r->revision.ok);
}

/* Of the transitions that get the same time, only the last can stay. */
static void move_transitions(struct redating *r)
{
    revise_withdraw(&r->revision, SEALED_TRANSITIONS,
        LATE_TRANSITIONS " AND (week, unit, at) IN ("
        "  SELECT week, unit, at"
        "  FROM (SELECT week, unit, at, time,"
        "          lead(time) OVER (PARTITION BY unit ORDER BY time) AS next_time"
        "        FROM transitions WHERE " LATE_TRANSITIONS ")"
        "  WHERE " RIGHT("time") " = " RIGHT("next_time") ")", r->values);
    revise_update(&r->revision, SEALED_TRANSITIONS,
        "week = " RIGHT(TRANSITION_TIME) " / " MS_PER_WEEK ","
        "at = " RIGHT(TRANSITION_TIME) " % " MS_PER_WEEK ", lot = " OPEN_LOT,
        LATE_TRANSITIONS, r->values);
}

static void move_silences(struct redating *r)
{
    revise_withdraw(&r->revision, SEALED_SILENCES,
        "finish >= :earliest AND " RIGHT("start") " = " RIGHT("finish"), r->values);
    revise_update(&r->revision, SEALED_SILENCES,
        CORRECT("start") ", " CORRECT("finish") ", lot = " OPEN_LOT,
        "finish >= :earliest", r->values);
}

static void move_counters(struct redating *r)
{
    revise_withdraw(&r->revision, SEALED_COUNTERS,
        "lot > 0 AND finish >= :earliest AND " SPAN_HAS_NO_ROOM, r->values);
    revise_update(&r->revision, SEALED_COUNTERS,
        CORRECT("start") ", " CORRECT("finish") ", lot = " OPEN_LOT,
        "lot > 0 AND finish >= :earliest", r->values);
    run(r, "DELETE FROM open_spans WHERE finish >= :earliest AND " SPAN_HAS_NO_ROOM);
    run(r, "UPDATE open_spans SET " CORRECT("start") ", " CORRECT("finish")
           " WHERE finish >= :earliest");
}

/* A rescaling applies to the days before its own. If a day of readings lands on or after the day of
 * a rescaling that applied to it, its currents must take on the factor. */
#define LOST_FACTOR \
    "(SELECT product(factor) FROM rescalings s" \
    " WHERE s.unit = r.unit AND s.laser = r.laser AND s.day > r.day" \
    "   AND corrected_day(:event, s.day) <= new_day)"

#define RESCALED_CURRENTS \
    "(SELECT current_sum * f, least * f, most * f" \
    " FROM (SELECT " LOST_FACTOR " AS f" \
    "       FROM (SELECT unit, laser, day, " RIGHT(READING_TIME) " / " MS_PER_DAY " AS new_day) r))"

/* A day of readings moves by its mean time. Days that are cut off are taken out, and not added to
 * the last day that stays. */
static void move_readings(struct redating *r)
{
    revise_reopen_days(&r->revision, values_integer(r->values, "earliest") / DAY);
    revise_withdraw(&r->revision, SEALED_DAILY_READINGS,
        LATE_READINGS " AND " RIGHT(READING_TIME) " = " RIGHT(READING_TIME " - " MS_PER_DAY),
        r->values);
    revise_update(&r->revision, SEALED_DAILY_READINGS,
        "(current_sum, least, most) = " RESCALED_CURRENTS ","
        "day = " RIGHT(READING_TIME) " / " MS_PER_DAY ","
        "hour_sum = 1.0 * readings * (" RIGHT(READING_TIME) " % " MS_PER_DAY ") / " MS_PER_HOUR,
        LATE_READINGS, r->values);
    run(r, "UPDATE rescalings SET day = corrected_day(:event, day)");
}

/* A fold hides the polled rows before its end, so one that reaches too far must be shortened. The
 * summaries after the new end are taken out, and what only they recorded becomes unknown. The fold
 * has kept the state at its old end, which becomes a transition again. */
static void shorten_folds(struct redating *r)
{
    int64_t unfolded = values_integer(r->values, "unfolded");
    struct statement *row = NULL;

    revise_withdraw(&r->revision, SEALED_DAILY_STATES, "day >= :unfolded / " MS_PER_DAY, r->values);
    run(r, "INSERT OR IGNORE INTO transitions (week, unit, at, state, lot, revision) "
           "SELECT time / " MS_PER_WEEK ", unit, time % " MS_PER_WEEK ", last_state, lot, revision "
           "FROM (SELECT unit, last_state, " RIGHT("until") " AS time FROM folds"
           "      WHERE until > :earliest AND last_time IS NOT NULL), keeping");
    run(r, "INSERT OR IGNORE INTO lot_weeks "
           "SELECT DISTINCT " OPEN_LOT ", " RIGHT("until") " / " MS_PER_WEEK " "
           "FROM folds WHERE until > :earliest AND last_time IS NOT NULL");

    VEC(int64_t) units = { 0 };

    if (r->revision.ok)
        row = database_query(r->db, "SELECT unit FROM " WRONGLY_FOLDED, r->values);
    while (database_row(row, &r->revision.ok))
        VEC_PUSH(units, column_integer(row, "unit"));
    VEC_EACH (unit, units) {
        struct state_change last = transitions_last(r->db, *unit, unfolded, false, &r->revision.ok);

        database_update(r->db, "folds",
                        VALUES(INTEGER("unit", *unit), INTEGER("until", unfolded),
                               INTEGER("last_time", last.time ? last.time : unfolded - 1),
                               INTEGER("last_state", last.state)),
                        &r->revision.ok);
    }
    VEC_FREE(units);
}

#define LATE_PLACEMENTS "FROM placements WHERE max(start, ifnull(finish, 0)) >= :earliest"

/* Two placements may get the same key. The later one then stays. */
static void move_placements(struct redating *r)
{
    run(r, "CREATE TEMP TABLE IF NOT EXISTS late_placements AS SELECT * FROM placements LIMIT 0");
    run(r, "INSERT INTO temp.late_placements SELECT * " LATE_PLACEMENTS " ORDER BY start");
    run(r, "DELETE " LATE_PLACEMENTS);
    run(r, "UPDATE temp.late_placements SET " CORRECT("start") ", " CORRECT("finish"));
    run(r, "INSERT OR REPLACE INTO placements "
           "SELECT * FROM temp.late_placements ORDER BY finish IS NULL, rowid");
    run(r, "DELETE FROM temp.late_placements");
}

#define IMPORTED_SPANS "FROM spans WHERE unit = units.id AND lot < 0"

static void move_fleet(struct redating *r)
{
    run(r, "UPDATE agents SET " CORRECT("heard_until") ", " CORRECT("uptime_at"));
    run(r, "UPDATE devices SET " CORRECT("last_seen") ", " CORRECT("gone_since") " "
           "WHERE max(ifnull(last_seen, 0), ifnull(gone_since, 0)) >= :earliest");
    run(r, "UPDATE replacements SET " CORRECT("time") " WHERE time >= :earliest");

    /* If such a device is due by the right clock too, it retires again. */
    run(r, "UPDATE devices SET retired = 0 "
           "WHERE retired AND forgotten IS NULL AND ("
           "  SELECT type = 'retired' AND actor IS NULL AND corrected(id, time) >= :earliest"
           "  FROM events WHERE resource = devices.name AND alarm IS NULL"
           "  ORDER BY id DESC LIMIT 1)");

    /* Imported history may now reach beyond the polls, which `recheck_at` must then say. */
    run(r, "UPDATE units SET " CORRECT("installed") ", " CORRECT("moved") ","
           "  first_seen = min(" RIGHT("first_seen") ","
           "                   ifnull((SELECT min(start) " IMPORTED_SPANS "), :now)),"
           "  recheck_at = ifnull((SELECT max(finish) " IMPORTED_SPANS " AND finish >= :earliest),"
           "                      " RIGHT("recheck_at") "),"
           "  stale = 1, forecast_hour = NULL "
           "WHERE void IS NULL");

    /* A unit gets no forecast on its first day, so nothing would replace the wrong one. */
    run(r, "UPDATE lasers SET threshold_05 = NULL, threshold_50 = NULL, threshold_95 = NULL,"
           "  max_05 = NULL, max_50 = NULL, max_95 = NULL, baseline = NULL, corrected = NULL,"
           "  provisional = 0, rising = 0, quickening = 0, forecast_threshold = NULL,"
           "  limit_stated = NULL, worn = NULL, season_unknown = NULL, load_unmeasured = NULL,"
           "  was_due = NULL, fast_rise = NULL, output_loss = NULL, steep_slope = NULL,"
           "  peer_slope = NULL, step = NULL, step_hour = NULL, loaded_current = NULL,"
           "  stated_50 = NULL "
           "WHERE unit IN (SELECT id FROM units"
           "               WHERE first_seen / " MS_PER_DAY " >= :now / " MS_PER_DAY ")");
}

/* A value of the undo log is a time, or ends with one. */
#define CORRECT_TAIL(column) \
    column " = rtrim(" column ", '0123456789') || " \
    RIGHT("CAST(substr(" column ", length(rtrim(" column ", '0123456789')) + 1) AS INTEGER)")

#define FACTS_WITH_TIMES "fact IN ('last-seen', 'whereabouts', 'rows', 'installed')"

/* An undo compares its log with the fleet, so the two must be corrected alike. */
static void move_imports(struct redating *r)
{
    run(r, "UPDATE imports SET " CORRECT("time") ", " CORRECT("undone_at"));
    run(r, "UPDATE undo_log SET " CORRECT_TAIL("value") ", " CORRECT_TAIL("before") " "
           "WHERE " FACTS_WITH_TIMES);
}

/* The text of an alarm may hold a wrong date, so it is marked as old. A shelf that began by the
 * wrong clock keeps its length. Any other has dates that an operator chose, unless it was ended. */
static void move_alarms(struct redating *r)
{
    run(r, "UPDATE alarms SET " CORRECT("raised") ", " CORRECT("changed") ","
           CORRECT("operator_time") ", worded = iif(worded >= :earliest, 0, worded)");
    run(r, "UPDATE former_handlings SET " CORRECT("time"));
    run(r, "UPDATE shelves SET " CORRECT("start") ","
           "  finish = iif(ended_by IS NULL, " RIGHT("start") " + finish - start, " RIGHT("finish") ") "
           "WHERE ended_by IS NOT NULL"
           "  OR (start <= :latest AND " RIGHT("start") " = :now)"
           "  OR (start <= :latest AND " RIGHT("start") " != " RIGHT("start - 1") ")");
}
/* clang-format on */

static bool redate_task(struct database *db, struct sql_values arguments)
{
    int64_t earliest = values_integer(arguments, "earliest");
    int64_t now = values_integer(arguments, "now");
    bool ok = true;
    int64_t event =
        database_integer(database_query(db, "SELECT max(id) - 1 FROM events", NO_VALUES), 0, &ok);

    if (!ok || !corrections_define_functions(db))
        return false;

    /* The summary of the day on which the clock went wrong stays, unless that day is not over. */
    int64_t unfolded = MIN((earliest + DAY - 1) / DAY, now / DAY) * DAY;
    struct redating r = {
        .db = db,
        .values = VALUES(INTEGER("event", event), INTEGER("earliest", earliest),
                         INTEGER("latest", values_integer(arguments, "latest")),
                         INTEGER("now", now), INTEGER("unfolded", unfolded)),
        .revision = revise_begin(db, now),
    };

    move_transitions(&r);
    move_silences(&r);
    move_counters(&r);
    move_readings(&r);
    shorten_folds(&r);
    move_placements(&r);
    move_fleet(&r);
    move_imports(&r);
    move_alarms(&r);

    /* The next transaction then seals the open lot, and the feed sends all of it again. */
    run(&r, "UPDATE keeping SET lot_day = 0");
    return revise_end(&r.revision);
}

void redate_store(struct batch *batch, const struct clock_correction *correction, int64_t latest)
{
    batch_add_task(batch, redate_task,
                   VALUES(INTEGER("earliest", clock_correction_earliest(correction)),
                          INTEGER("latest", latest),
                          INTEGER("now", clock_correction_apply(correction, latest))));
}
