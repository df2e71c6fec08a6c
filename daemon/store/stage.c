#include "store/stage.h"

#include <unistd.h>

#include "store/database.h"

struct stage {
    struct database db;
    sqlite3_stmt *sorted;
};

static int run(struct stage *stage, const char *sql, const struct datum *data, size_t n,
               struct diag *err)
{
    bool ok = true;

    database_integer(database_query(&stage->db, sql, data, n), 0, &ok);
    return ok ? 0 : database_fail(&stage->db, "be written", err);
}

struct stage *stage_create(const char *path, struct diag *err)
{
    struct stage *stage = xcalloc(1, sizeof *stage);

    unlink(path);
    if (database_open(&stage->db, path, err) == 0 &&
        database_exec(
            &stage->db,
            "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -2000;"
            "PRAGMA threads = 1; BEGIN;"
            "CREATE TABLE records (device, time, line, state, serial, laser, current, temperature, "
            "power, duration, sleep_time, cycles, model);"
            "CREATE TABLE new_spans (stay, source, start, finish, state, sleep_time, cycles);"
            "CREATE TABLE new_readings (stay, laser, time, current, temperature, power, resting);"
            "CREATE TABLE stays (stay INTEGER PRIMARY KEY, unit INTEGER)"))
        return stage;
    database_fail(&stage->db, "be set up", err);
    stage_finish(stage, err);
    return NULL;
}

int stage_add_record(struct stage *stage, const struct import_record *r, struct diag *err)
{
    return run(stage, "INSERT INTO records VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?)",
               DATA(INTEGER(r->device), INTEGER(r->time), INTEGER(r->line), INTEGER(r->state),
                    TEXT(r->serial), TEXT(r->laser), REAL(r->current), REAL(r->temperature),
                    REAL(r->power), INTEGER(r->duration), INTEGER(r->sleep_time),
                    INTEGER(r->cycles), INTEGER(r->model)),
               err);
}

void stage_drop_records(struct stage *stage)
{
    database_exec(&stage->db, "DELETE FROM records");
}

bool stage_next_record(struct stage *stage, struct import_record *record, struct diag *err)
{
    bool ok = true;

    if (!stage->sorted)
        stage->sorted = database_query(&stage->db,
                                       "SELECT * FROM records ORDER BY device, time, state != 0 OR "
                                       "serial IS NULL, state DESC, current",
                                       NULL, 0);

    sqlite3_stmt *row = stage->sorted;

    if (!database_row(row, &ok)) {
        if (!ok)
            database_fail(&stage->db, "be sorted", err);
        return false;
    }
    *record = (struct import_record){
        sqlite3_column_int64(row, 0),
        sqlite3_column_int64(row, 1),
        (unsigned)sqlite3_column_int64(row, 2),
        sqlite3_column_int(row, 3),
        (const char *)sqlite3_column_text(row, 4),
        (const char *)sqlite3_column_text(row, 5),
        database_real(row, 6),
        database_real(row, 7),
        database_real(row, 8),
        sqlite3_column_int64(row, 9),
        sqlite3_column_int64(row, 10),
        sqlite3_column_int64(row, 11),
        sqlite3_column_int(row, 12),
    };
    return true;
}

void stage_add_span(struct stage *stage, int64_t stay, enum source source, const struct span *span,
                    struct diag *err)
{
    run(stage, "INSERT INTO new_spans VALUES (?,?,?,?,?,?,nullif(?, -1))",
        DATA(INTEGER(stay), INTEGER(source), INTEGER(span->start), INTEGER(span->end),
             OPTIONAL(span->state), INTEGER(span->sleep), INTEGER(span->cycles)),
        err);
}

void stage_add_reading(struct stage *stage, int64_t stay, const char *laser,
                       const struct import_record *r, bool resting, struct diag *err)
{
    run(stage, "INSERT INTO new_readings VALUES (?,?,?,?,?,?,?)",
        DATA(INTEGER(stay), TEXT(laser), INTEGER(r->time), REAL(r->current), REAL(r->temperature),
             REAL(r->power), INTEGER(resting)),
        err);
}

int64_t stage_wake_readings(struct stage *stage, int64_t n, int64_t after, struct diag *err)
{
    run(stage,
        "UPDATE new_readings SET resting = 0 WHERE rowid > (SELECT max(rowid) FROM new_readings) - "
        "? AND time > ?",
        DATA(INTEGER(n), INTEGER(after)), err);
    return sqlite3_changes(stage->db.handle);
}

int stage_finish(struct stage *stage, struct diag *err)
{
    sqlite3_reset(stage->sorted);
    if (!diag_failed(err) && !database_exec(&stage->db, "COMMIT"))
        database_fail(&stage->db, "be written", err);
    database_close(&stage->db);
    free(stage);
    return diag_status(err);
}
