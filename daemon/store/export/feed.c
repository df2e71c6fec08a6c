#include "store/export/feed.h"

#include <math.h>
#include <stdio.h>

#include "base/units.h"
#include "store/retention.h"
#include "store/schema.h"

enum { MOST_COLUMNS = 12 };

struct feed {
    struct database db;
    feed_reader *take;
    void *context;
    int64_t latest; /* time of the rows given */
    bool ok, stopped;
};

#define STATE_NAME                                                                                 \
    "CASE r.state WHEN 0 THEN 'unknown' WHEN 1 THEN 'on' WHEN 2 THEN 'sleep' WHEN 3 THEN 'off' "   \
    "END"

/* Joins a row `r` to its unit, and to the position that this had at the time, or else its first. */
#define WHOSE(time)                                                                                \
    " CROSS JOIN units u ON u.id = r.unit LEFT JOIN devices d ON d.id = ifnull("                   \
    "(SELECT device FROM placements WHERE unit = r.unit AND start <= " time                        \
    " ORDER BY start DESC LIMIT 1), "                                                              \
    "(SELECT device FROM placements WHERE unit = r.unit ORDER BY start LIMIT 1)) "

#define SPANS                                                                                      \
    "SELECT start, finish, unit, d.name, serial, iif(lot < 0, 'imported', 'polled'), "             \
    "r.state IS NULL, " STATE_NAME ", "                                                            \
    "iif(r.state IS NULL, (r.sleep_time + r.off_time) / 1000.0, NULL), "                           \
    "iif(r.state IS NULL, r.cycles, NULL) FROM spans r" WHOSE("r.start")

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
    bool known =
        database_integer(database_query(&feed->db, "SELECT 1 FROM events WHERE id = ? AND hash = ?",
                                        DATA(INTEGER(cursor->event), TEXT(cursor->event_hash))),
                         0, &feed->ok);

    if (!feed->ok)
        database_fail(&feed->db, "be read", err);
    return known;
}

/* The first so many columns are times. */
static void give(struct feed *feed, const char *table, int times, const char *sql,
                 const struct datum *data, size_t n)
{
    sqlite3_stmt *row = database_query(&feed->db, sql, data, n);
    struct feed_value values[MOST_COLUMNS];

    while (!feed->stopped && database_row(row, &feed->ok)) {
        int columns = sqlite3_column_count(row);

        for (int i = 0; i < columns; i++) {
            bool text = sqlite3_column_type(row, i) == SQLITE_TEXT;

            values[i] = (struct feed_value){ text ? database_text(row, i) : NULL,
                                             text || i < times ? NAN : database_real(row, i),
                                             i < times ? sqlite3_column_int64(row, i) : 0 };
        }
        feed->latest = MAX(feed->latest, sqlite3_column_int64(row, 0));
        feed->stopped = !feed->take(feed->context, table, values, (size_t)columns);
    }
}

static void give_events(struct feed *feed, struct feed_cursor *cursor)
{
    give(feed, "events", 1,
         "SELECT time, id, type, resource, actor, text, alarm, hash FROM events WHERE id > ?",
         DATA(INTEGER(cursor->event)));
    for (sqlite3_stmt *row = database_query(
             &feed->db, "SELECT id, hash FROM events ORDER BY id DESC LIMIT 1", NULL, 0);
         database_row(row, &feed->ok);) {
        cursor->event = sqlite3_column_int64(row, 0);
        snprintf(cursor->event_hash, sizeof cursor->event_hash, "%s", database_text(row, 1));
    }
}

/* Gives the time of its last transition. */
static int64_t give_lot(struct feed *feed, int64_t lot, int64_t since)
{
    give(feed, "silences", 2,
         "SELECT start, finish, name FROM silences JOIN agents ON id = agent WHERE lot = ?",
         DATA(INTEGER(lot)));
    give(feed, "spans", 2, SPANS "WHERE lot = ?1 AND lot > 0 AND finish >= ?2 - 86400000",
         DATA(INTEGER(lot), INTEGER(since)));
    feed->latest = since;
    give(feed, "transitions", 1,
         "SELECT time, unit, d.name, serial, (SELECT name FROM agents WHERE id = "
         "d.agent), " STATE_NAME " FROM transitions r" WHOSE(
             "r.time + (r.state != 0)") "WHERE week IN (SELECT week FROM lot_weeks WHERE lot = ?1) "
                                        "AND lot = ?1 AND time >= ?2",
         DATA(INTEGER(lot), INTEGER(since)));
    return feed->latest;
}

static void give_import(struct feed *feed, int64_t lot)
{
    give(feed, "spans", 2, SPANS "WHERE lot = ?", DATA(INTEGER(lot)));
    give(feed, "readings", 1,
         "SELECT time, unit, d.name, serial, 'imported', laser, current, r.temperature, power FROM "
         "imported_readings r" WHOSE("r.time") "WHERE lot = ?",
         DATA(INTEGER(lot)));
}

static void give_day(struct feed *feed, int64_t day)
{
    give(feed, "readings", 1,
         "SELECT time, unit, d.name, serial, 'polled', laser, current_sum / readings, "
         "temperature_sum / temperatures, power_sum / powers "
         "FROM (SELECT *, 86400000 * day + 1000 * CAST(3600 * hour_sum / readings AS INTEGER) AS "
         "time FROM daily_readings WHERE day = ?) r" WHOSE("r.time"),
         DATA(INTEGER(day)));
}

bool feed_advance(struct feed *feed, struct feed_cursor *cursor, feed_reader *take, void *context,
                  struct diag *err)
{
    struct keeping keeping = { 0 };
    int64_t day = database_integer(
        database_query(&feed->db, "SELECT min(day) FROM daily_readings WHERE day >= ?",
                       DATA(INTEGER(cursor->day))),
        INT64_MAX, &feed->ok);
    bool more = true;

    feed->take = take;
    feed->context = context;
    feed->ok &= keeping_load(&feed->db, &keeping);
    give_events(feed, cursor);
    if (cursor->imports < keeping.imports) {
        give_import(feed, -++cursor->imports);
    } else if (cursor->lot < keeping.lot) {
        give_lot(feed, cursor->lot++, 0);
        cursor->ahead = 0;
    } else if (day < keeping.sealed_days) {
        give_day(feed, day);
        cursor->day = day + 1;
    } else {
        int64_t latest = give_lot(feed, keeping.lot, cursor->ahead);

        cursor->ahead = MAX(cursor->ahead, latest - SECOND);
        more = false;
    }
    if (!feed->ok)
        database_fail(&feed->db, "be read", err);
    return more;
}
