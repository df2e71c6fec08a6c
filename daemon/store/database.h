/* database.h: one connection to SQLite, for one thread. Private to this directory. */
#ifndef DATABASE_H
#define DATABASE_H
#include <sqlite3.h>
#include <stdint.h>

#include "base/vec.h"
#include "text/diag.h"

struct database {
    sqlite3 *handle;
    const char *path;
    VEC(struct prepared {
        const char *sql;
        sqlite3_stmt *statement;
    })
    prepared;
};

/* A value for a statement's parameter. */
struct datum {
    enum { DATUM_NULL, DATUM_INTEGER, DATUM_REAL, DATUM_TEXT } type;
    union {
        int64_t integer;
        double real;
        const char *text;
    };
};

#define INTEGER(value) ((struct datum){ DATUM_INTEGER, .integer = (value) })
#define OPTIONAL(value)                                                                            \
    ((struct datum){ (value) ? DATUM_INTEGER : DATUM_NULL, .integer = (value) }) /* 0 is null */
#define REAL(value) ((struct datum){ DATUM_REAL, .real = (value) })              /* NAN is null */
#define TEXT(value) ((struct datum){ DATUM_TEXT, .text = (value) })
#define DATA(...)                                                                                  \
    (const struct datum[]){ __VA_ARGS__ }, COUNT(((const struct datum[]){ __VA_ARGS__ }))

int database_open(struct database *db, const char *path, struct diag *err);
/* For reading a file that may be anyone's. All that is read until it is closed is one snapshot. */
int database_open_snapshot(struct database *db, const char *path, struct diag *err);
void database_close(struct database *db);

/* Runs statements that have no parameters. True on success. */
bool database_exec(struct database *db, const char *sql);

/* The statement, bound and ready to step; NULL on a fault. The SQL must be a constant, since its
 * address is what finds the statement again. Text must last until the last step. */
sqlite3_stmt *database_query(struct database *db, const char *sql, const struct datum *data,
                             size_t n);

/* Steps to the next row. At the end it resets the statement, and clears *ok if there
 * was a fault. */
bool database_row(sqlite3_stmt *statement, bool *ok);

/* The first column of the last row, or the fallback if that is null or there is none. */
int64_t database_integer(sqlite3_stmt *statement, int64_t fallback, bool *ok);

/* Runs a statement for its effect. */
void database_run(sqlite3_stmt *statement, bool *ok);

/* For SQL that is put together. The caller finalizes it. NULL on a fault. */
sqlite3_stmt *database_compose(struct database *db, const char *format, ...) PRINTF_LIKE(2, 3);

const char *database_text(sqlite3_stmt *row, int column); /* NULL for null */
double database_real(sqlite3_stmt *row, int column);      /* NAN for null */

/* Records SQLite's last message as the reason why `action` failed, and returns -1. */
int database_fail(const struct database *db, const char *action, struct diag *err);

#endif
