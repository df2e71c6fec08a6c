#include "store/history/transitions.h"

enum state transitions_state(sqlite3_stmt *row, int column)
{
    int state = sqlite3_column_int(row, column);

    return state > 0 && state < STATES ? (enum state)state : STATE_UNKNOWN;
}

static int64_t week_after(struct database *db, int64_t week, bool *ok)
{
    return database_integer(
        database_query(db, "SELECT min(week) FROM transitions WHERE week > ?", DATA(INTEGER(week))),
        FOREVER, ok);
}

static int64_t week_before(struct database *db, int64_t week, bool *ok)
{
    return database_integer(
        database_query(db, "SELECT max(week) FROM transitions WHERE week < ?", DATA(INTEGER(week))),
        -1, ok);
}

struct change transitions_last(struct database *db, int64_t unit, int64_t before, bool known,
                               bool *ok)
{
    struct change last = { NEVER, STATE_UNKNOWN };

    for (int64_t week = before / WEEK; week >= 0; week = week_before(db, week, ok)) {
        sqlite3_stmt *row = database_query(
            db,
            "SELECT time, state FROM transitions WHERE week = ? AND unit = ? AND at < ? AND state "
            ">= ? ORDER BY at DESC LIMIT 1",
            DATA(INTEGER(week), INTEGER(unit), INTEGER(before - week * WEEK), INTEGER(known)));

        while (database_row(row, ok))
            last = (struct change){ sqlite3_column_int64(row, 0), transitions_state(row, 1) };
        if (last.time)
            break;
    }
    return last;
}

void transitions_read(struct database *db, int64_t unit, int64_t from, int64_t to, change_list *out,
                      bool *ok)
{
    for (int64_t week = from / WEEK; week <= to / WEEK;
         week = week < to / WEEK ? week_after(db, week, ok) : FOREVER) {
        sqlite3_stmt *row =
            database_query(db,
                           "SELECT time, state FROM transitions WHERE week = ? AND unit = ? AND at "
                           ">= ? AND at < ? ORDER BY at",
                           DATA(INTEGER(week), INTEGER(unit), INTEGER(from - week * WEEK),
                                INTEGER(to - week * WEEK)));

        while (database_row(row, ok))
            VEC_PUSH(*out,
                     (struct change){ sqlite3_column_int64(row, 0), transitions_state(row, 1) });
    }
}
