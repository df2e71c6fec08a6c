#include "store/history/transitions.h"

#include "store/columns.h"

/* The next week in which any unit has a transition, or FOREVER. */
static int64_t week_after(struct database *db, int64_t week, bool *ok)
{
    static const char sql[] = "SELECT min(week) FROM transitions WHERE week > :week";

    return database_integer(database_query(db, sql, VALUES(INTEGER("week", week))), FOREVER, ok);
}

/* The previous such week, or -1. */
static int64_t week_before(struct database *db, int64_t week, bool *ok)
{
    static const char sql[] = "SELECT max(week) FROM transitions WHERE week < :week";

    return database_integer(database_query(db, sql, VALUES(INTEGER("week", week))), -1, ok);
}

static struct state_change column_change(struct statement *row)
{
    return (struct state_change){
        .time = column_integer(row, "time"),
        .state = column_state(row, "state"),
    };
}

struct state_change transitions_last(struct database *db, int64_t unit, int64_t before,
                                     bool known_only, bool *ok)
{
    static const char sql[] =
        "SELECT time, state FROM transitions "
        "WHERE week = :week AND unit = :unit AND at < :before AND state >= :min_state "
        "ORDER BY at DESC LIMIT 1";
    struct state_change last = { NEVER, STATE_UNKNOWN };

    for (int64_t week = before / WEEK; week >= 0; week = week_before(db, week, ok)) {
        struct statement *row =
            database_query(db, sql,
                           VALUES(INTEGER("week", week), INTEGER("unit", unit),
                                  INTEGER("before", before - week * WEEK),
                                  INTEGER("min_state", known_only ? STATE_ON : STATE_UNKNOWN)));

        while (database_row(row, ok))
            last = column_change(row);
        if (last.time)
            break;
    }
    return last;
}

void transitions_read(struct database *db, int64_t unit, int64_t from, int64_t to,
                      state_change_list *out, bool *ok)
{
    static const char sql[] = "SELECT time, state FROM transitions "
                              "WHERE week = :week AND unit = :unit AND at >= :from AND at < :to "
                              "ORDER BY at";
    int64_t last_week = to / WEEK;

    for (int64_t week = from / WEEK; week <= last_week; week = week_after(db, week, ok)) {
        struct statement *row = database_query(db, sql,
                                               VALUES(INTEGER("week", week), INTEGER("unit", unit),
                                                      INTEGER("from", from - week * WEEK),
                                                      INTEGER("to", to - week * WEEK)));

        while (database_row(row, ok))
            VEC_PUSH(*out, column_change(row));
        if (week == last_week)
            break;
    }
}
