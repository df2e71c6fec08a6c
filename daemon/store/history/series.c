#include "store/history/series.h"

#include <math.h>

#include "base/units.h"
#include "model/timeline.h"
#include "store/database.h"

struct series {
    struct database db;
};

/* The sums of one day: time, current, and then each covariate. */
struct day {
    int64_t number;
    double sum[2 + COVARIATES], n[2 + COVARIATES];
};

struct series *series_open(const char *path)
{
    struct series *series = xcalloc(1, sizeof *series);
    struct diag err = { 0 };

    if (database_open(&series->db, path, &err) == 0)
        return series;
    series_close(series);
    return NULL;
}

void series_close(struct series *series)
{
    if (series)
        database_close(&series->db);
    free(series);
}

static void close_day(struct day *day, sample_list *out)
{
    double mean[COUNT(day->sum)];

    for (size_t i = 0; i < COUNT(mean); i++)
        mean[i] = day->n[i] > 0 ? day->sum[i] / day->n[i] : NAN;
    if (day->n[0] > 0)
        VEC_PUSH(*out, (struct sample){ mean[0], mean[1], { mean[2], mean[3] } });
    *day = (struct day){ 0 };
}

static void read_imported(struct database *db, int64_t unit, const char *laser, sample_list *out,
                          bool *ok)
{
    sqlite3_stmt *row =
        database_query(db,
                       "SELECT time, current, temperature, power FROM imported_readings WHERE unit "
                       "= ? AND laser = ? ORDER BY time",
                       DATA(INTEGER(unit), TEXT(laser)));
    sqlite3_stmt *rests = database_query(
        db,
        "SELECT start, max(finish, start + 1) FROM spans WHERE unit = ? AND source = ? AND state > "
        "? ORDER BY start",
        DATA(INTEGER(unit), INTEGER(SOURCE_IMPORTED_STATE), INTEGER(STATE_ON)));
    struct interval rest = { 0 };
    struct day day = { 0 };

    while (database_row(row, ok)) {
        int64_t time = sqlite3_column_int64(row, 0);

        /* The states may have come in another file than the readings. */
        while (rest.end <= time)
            rest = database_row(rests, ok) ? (struct interval){ sqlite3_column_int64(rests, 0),
                                                                sqlite3_column_int64(rests, 1) }
                                           : (struct interval){ FOREVER, FOREVER };
        if (time >= rest.start)
            continue;
        if (time / DAY != day.number)
            close_day(&day, out);
        day.number = time / DAY;
        for (int i = 0; i < (int)COUNT(day.sum); i++) {
            double value = i ? database_real(row, i) : in_hours(time);

            day.sum[i] += isnan(value) ? 0 : value;
            day.n[i] += !isnan(value);
        }
    }
    sqlite3_reset(rests);
    close_day(&day, out);
}

bool series_read_from(struct database *db, int64_t unit, const char *laser, int64_t polled_since,
                      int64_t now, sample_list *out)
{
    sample_list imported = { 0 };
    size_t next = 0;
    bool ok = true;

    out->n = 0;
    read_imported(db, unit, laser, &imported, &ok);

    /* The table is in order of day, so each day is looked up. */
    sqlite3_stmt *row = database_query(
        db,
        "WITH RECURSIVE days (day) AS (SELECT max(?3, min(day)) FROM daily_readings UNION ALL "
        "SELECT day + 1 FROM days WHERE day < ?4) "
        "SELECT 24 * r.day + hour_sum / readings, current_sum / readings, temperature_sum / "
        "temperatures, power_sum / powers "
        "FROM days CROSS JOIN daily_readings r ON r.day = days.day AND unit = ?1 AND laser = ?2",
        DATA(INTEGER(unit), TEXT(laser), INTEGER(polled_since / DAY), INTEGER(now / DAY)));

    while (database_row(row, &ok)) {
        struct sample polled = { database_real(row, 0),
                                 database_real(row, 1),
                                 { database_real(row, 2), database_real(row, 3) } };

        for (; next < imported.n && floor(imported.at[next].hours / 24) <= floor(polled.hours / 24);
             next++)
            if (floor(imported.at[next].hours / 24) < floor(polled.hours / 24))
                VEC_PUSH(*out, imported.at[next]);
        VEC_PUSH(*out, polled);
    }
    for (; next < imported.n; next++)
        VEC_PUSH(*out, imported.at[next]);
    VEC_FREE(imported);
    return ok;
}

bool series_read(struct series *series, int64_t unit, const char *laser, int64_t polled_since,
                 int64_t now, sample_list *out)
{
    return series_read_from(&series->db, unit, laser, polled_since, now, out);
}
