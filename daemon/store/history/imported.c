#include "store/history/imported.h"

#include "model/wear.h"
#include "store/columns.h"

void imported_begin(struct imported_reader *reader, struct database *db, int64_t unit,
                    const char *laser)
{
    static const char sql[] =
        "SELECT time, current, temperature, power, input_power FROM imported_readings "
        "WHERE unit = :unit AND laser = :laser "
        "ORDER BY time";

    *reader = (struct imported_reader){
        .db = db,
        .unit = unit,
        .rows = database_query(db, sql, VALUES(INTEGER("unit", unit), TEXT("laser", laser))),
        .ok = true,
    };
}

/* Rests must be added in order of their start. Those that touch or overlap are merged. */
static void add_rest(struct imported_reader *reader, struct interval rest)
{
    struct interval *last = reader->rests.n ? &reader->rests.at[reader->rests.n - 1] : NULL;

    if (last && rest.start <= last->end)
        last->end = MAX(last->end, rest.end);
    else
        VEC_PUSH(reader->rests, rest);
}

/* Where imports disagree about a time, one state of rest is enough to rule a reading out. */
static void load_rests(struct imported_reader *reader)
{
    static const char sql[] = "SELECT state, start, finish FROM spans "
                              "WHERE unit = :unit AND source = :source "
                              "ORDER BY start";
    struct statement *row = database_query(
        reader->db, sql,
        VALUES(INTEGER("unit", reader->unit), INTEGER("source", SOURCE_IMPORTED_STATE)));

    while (database_row(row, &reader->ok)) {
        if (wear_counts_in_state(column_state(row, "state")))
            continue;

        int64_t start = column_integer(row, "start");
        int64_t finish = column_integer(row, "finish");

        /* A state that was seen only once has no length, but covers a reading of the same time. */
        add_rest(reader, (struct interval){ start, MAX(finish, start + 1) });
    }
    reader->rests_loaded = true;
}

static int compare_time_to_rest(const void *key, const void *item)
{
    int64_t time = *(const int64_t *)key;
    const struct interval *rest = item;

    if (time < rest->start)
        return -1;
    return time >= rest->end;
}

static bool is_wear(struct imported_reader *reader, int64_t time)
{
    if (!reader->rests_loaded)
        load_rests(reader);
    return !reader->rests.n || !bsearch(&time, reader->rests.at, reader->rests.n,
                                        sizeof *reader->rests.at, compare_time_to_rest);
}

bool imported_next(struct imported_reader *reader, struct imported_reading *reading)
{
    struct statement *row = reader->rows;

    while (reader->ok && database_row(row, &reader->ok)) {
        *reading = (struct imported_reading){
            .time = column_integer(row, "time"),
            .current = column_real(row, "current"),
            .temperature = column_real(row, "temperature"),
            .power = column_real(row, "power"),
            .input_power = column_real(row, "input_power"),
        };
        if (is_wear(reader, reading->time))
            return reader->ok;
    }
    return false;
}

bool imported_end(struct imported_reader *reader)
{
    database_stop(reader->rows, &reader->ok);
    VEC_FREE(reader->rests);
    return reader->ok;
}
