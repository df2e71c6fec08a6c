#include "store/database.h"

#include <math.h>
#include <stdarg.h>

enum { BUSY_WAIT_MS = 1000 };

int database_fail(const struct database *db, const char *action, struct diag *err)
{
    int code = sqlite3_errcode(db->handle);

    return diag_fail(
        err, (struct place){ db->path, 0 }, "cannot %s: %s; %s", action, sqlite3_errmsg(db->handle),
        code == SQLITE_NOTADB    ? "name a database of lifetimed's own"
        : code == SQLITE_CORRUPT ? "restore it from a backup"
        : code == SQLITE_BUSY    ? "end the program that holds its lock"
                                 : "check the disk, and who may write to the file and its folder");
}

int database_open(struct database *db, const char *path, struct diag *err)
{
    *db = (struct database){ .path = path };
    if (sqlite3_open_v2(path, &db->handle,
                        SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX,
                        NULL) != SQLITE_OK)
        return database_fail(db, "be opened", err);
    sqlite3_busy_timeout(db->handle, BUSY_WAIT_MS);
    return 0;
}

int database_open_snapshot(struct database *db, const char *path, struct diag *err)
{
    *db = (struct database){ .path = path };
    if (sqlite3_open_v2(path, &db->handle, SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, NULL) !=
        SQLITE_OK)
        return database_fail(db, "be opened", err);
    sqlite3_busy_timeout(db->handle, 10 * BUSY_WAIT_MS);
    return database_exec(db,
                         "PRAGMA trusted_schema = OFF; BEGIN; SELECT count(*) FROM sqlite_master")
               ? 0
               : database_fail(db, "be read", err);
}

void database_close(struct database *db)
{
    VEC_EACH (prepared, db->prepared)
        sqlite3_finalize(prepared->statement);
    VEC_FREE(db->prepared);
    sqlite3_close(db->handle);
    db->handle = NULL;
}

bool database_exec(struct database *db, const char *sql)
{
    return sqlite3_exec(db->handle, sql, NULL, NULL, NULL) == SQLITE_OK;
}

static sqlite3_stmt *prepare(struct database *db, const char *sql)
{
    sqlite3_stmt *statement;

    VEC_EACH (prepared, db->prepared)
        if (prepared->sql == sql)
            return prepared->statement;
    if (sqlite3_prepare_v3(db->handle, sql, -1, SQLITE_PREPARE_PERSISTENT, &statement, NULL) !=
        SQLITE_OK)
        return NULL;
    VEC_PUSH(db->prepared, (struct prepared){ sql, statement });
    return statement;
}

sqlite3_stmt *database_query(struct database *db, const char *sql, const struct datum *data,
                             size_t n)
{
    sqlite3_stmt *statement = prepare(db, sql);

    for (int i = 0; statement && (size_t)i < n && i < sqlite3_bind_parameter_count(statement);
         i++) {
        if (data[i].type == DATUM_INTEGER)
            sqlite3_bind_int64(statement, i + 1, data[i].integer);
        else if (data[i].type == DATUM_REAL)
            sqlite3_bind_double(statement, i + 1, data[i].real);
        else if (data[i].type == DATUM_TEXT)
            sqlite3_bind_text(statement, i + 1, data[i].text, -1, SQLITE_STATIC);
        else
            sqlite3_bind_null(statement, i + 1);
    }
    return statement;
}

bool database_row(sqlite3_stmt *statement, bool *ok)
{
    int status = statement ? sqlite3_step(statement) : SQLITE_ERROR;

    if (status == SQLITE_ROW)
        return true;
    sqlite3_reset(statement);
    *ok &= status == SQLITE_DONE;
    return false;
}

int64_t database_integer(sqlite3_stmt *statement, int64_t fallback, bool *ok)
{
    while (database_row(statement, ok))
        if (sqlite3_column_type(statement, 0) != SQLITE_NULL)
            fallback = sqlite3_column_int64(statement, 0);
    return fallback;
}

void database_run(sqlite3_stmt *statement, bool *ok)
{
    while (*ok && database_row(statement, ok))
        continue;
}

sqlite3_stmt *database_compose(struct database *db, const char *format, ...)
{
    sqlite3_stmt *statement = NULL;
    va_list args;

    va_start(args, format);

    char *sql = sqlite3_vmprintf(format, args);

    va_end(args);
    sqlite3_prepare_v2(db->handle, sql, -1, &statement, NULL);
    sqlite3_free(sql);
    return statement;
}

const char *database_text(sqlite3_stmt *row, int column)
{
    return (const char *)sqlite3_column_text(row, column);
}

double database_real(sqlite3_stmt *row, int column)
{
    return sqlite3_column_type(row, column) == SQLITE_NULL ? NAN
                                                           : sqlite3_column_double(row, column);
}
