/* database.h: one SQLite connection, for use by one thread. Private to store/.
 *
 * Parameters are bound by name and columns are read by name:
 *
 *     struct statement *row = database_query(db, "SELECT name FROM lasers WHERE unit = :unit",
 *                                            VALUES(INTEGER("unit", key)));
 *
 *     while (database_row(row, &ok))
 *         puts(column_text(row, "name"));
 *
 * SQL, table names and column names must be string constants, because the caches recognise them
 * by their address. A function with a `bool *ok` clears it on an error and never sets it, so the
 * caller can check a series of calls once, at the end. */
#ifndef DATABASE_H
#define DATABASE_H
#include <sqlite3.h>
#include <stdint.h>

#include "base/vec.h"
#include "store/fault.h"
#include "text/diag.h"

/* A prepared statement, with the names of its parameters and columns. */
struct statement;

struct checksums;

struct database {
    sqlite3 *handle;
    const char *path;
    VEC(struct statement *) cache;
    bool only_reads;
    char *read_error; /* Set when a row lacked a column that was asked for. */
    int file_format;  /* The format that the file had when it was opened. schema.c sets it. */

    /* Set only on the writer's connection. audit/checksums.h explains it. */
    struct checksums *checksums;
};

/* The content of one column or parameter. */
struct sql_cell {
    enum { SQL_NULL, SQL_INTEGER, SQL_REAL, SQL_TEXT } type;
    union {
        int64_t integer;
        double real;
        const char *text;
    };
};

/* A cell with the name of the column or parameter that it is meant for. */
struct sql_value {
    const char *name;
    struct sql_cell cell;
};

struct sql_values {
    const struct sql_value *at;
    size_t n;
};

/* These make a value. SQL's NULL is stored for a REAL of NAN, a TEXT of NULL, and an OPTIONAL of 0.
 * OPTIONAL suits row ids, and times that may be NEVER. */
#define INTEGER(name, x) ((struct sql_value){ (name), { SQL_INTEGER, .integer = (x) } })
#define REAL(name, x) ((struct sql_value){ (name), { SQL_REAL, .real = (x) } })
#define TEXT(name, x) ((struct sql_value){ (name), { SQL_TEXT, .text = (x) } })
#define NULL_VALUE(name) ((struct sql_value){ (name), { SQL_NULL, .integer = 0 } })
#define OPTIONAL(name, x) value_unless_zero(name, x)

/* A list of values, which lasts until the end of the enclosing block. */
#define VALUES(...)                                                                                \
    ((struct sql_values){ (const struct sql_value[]){ __VA_ARGS__ },                               \
                          COUNT(((const struct sql_value[]){ __VA_ARGS__ })) })
#define NO_VALUES ((struct sql_values){ NULL, 0 })

static inline struct sql_value value_unless_zero(const char *name, int64_t integer)
{
    return integer ? INTEGER(name, integer) : NULL_VALUE(name);
}

/* Look up a value, which must be in the list and have the right type. NULL gives 0 or NULL. */
int64_t values_integer(struct sql_values values, const char *name);
const char *values_text(struct sql_values values, const char *name);

/* Opens a file for reading and writing, and creates it if need be. The path must outlive the
 * connection. Like the next four, it returns 0 or -1, and the caller must close it either way. */
int database_open(struct database *db, const char *path, struct diag *err);

/* These two never create the file. The second connection cannot write. */
int database_open_existing(struct database *db, const char *path, struct diag *err);
int database_open_reader(struct database *db, const char *path, struct diag *err);

/* Opens a file read-only, without trusting its schema. All reads see one snapshot. */
int database_open_snapshot(struct database *db, const char *path, struct diag *err);

/* Replaces a snapshot with a private, writable copy, which SQLite deletes when it is closed. */
int database_switch_to_copy(struct database *db, struct diag *err);

/* Replaces the contents of `to`, which has the error if the result is false. */
bool database_copy_pages(struct database *from, struct database *to);

/* Reads every page, and returns the first damage. A thorough check also compares the indexes with
 * their tables. */
struct fault database_check(struct database *db, bool thorough);

/* Counts the statements that have met damage or a read error, on any connection of the process. */
unsigned database_damaged_reads(void);

void database_close(struct database *db);

/* Runs one or more statements that have no parameters. Returns false on an error. */
bool database_exec(struct database *db, const char *sql);

/* Returns the cached statement for this SQL, bound and ready for database_row, or NULL on an error.
 * Each `:name` in the SQL must have a value; other values are ignored. Text is not copied, and must
 * last until the last row has been read. */
struct statement *database_query(struct database *db, const char *sql, struct sql_values values);

/* The same for SQL that is composed at run time. It is not cached: call statement_free. */
struct statement *database_compose(struct database *db, struct sql_values values,
                                   const char *format, ...) PRINTF_LIKE(3, 4);
void statement_free(struct statement *statement);

/* Steps to the next row, and returns false after the last. A NULL statement counts as an error. */
bool database_row(struct statement *statement, bool *ok);

/* Ends a query whose rows have not all been read, which releases its snapshot. */
void database_stop(struct statement *statement, bool *ok);

/* Runs a query of one column. Returns its last value that is not NULL, or else the fallback. */
int64_t database_integer(struct statement *statement, int64_t fallback, bool *ok);

/* Runs a statement for its effect, unless *ok is already false. */
void database_run(struct statement *statement, bool *ok);

enum write_verb {
    WRITE_INSERT,
    WRITE_INSERT_OR_IGNORE,
    WRITE_REPLACE,
    WRITE_UPDATE, /* The first value is the key of the row. The others are set. */
};

/* Writes one row, unless *ok is already false. The SQL is generated from the values' names, and
 * cached. */
void database_write(struct database *db, enum write_verb verb, const char *table,
                    struct sql_values row, bool *ok);

#define database_insert(db, table, row, ok) database_write(db, WRITE_INSERT, table, row, ok)
#define database_replace(db, table, row, ok) database_write(db, WRITE_REPLACE, table, row, ok)
#define database_update(db, table, row, ok) database_write(db, WRITE_UPDATE, table, row, ok)

/* These read a column of the current row. SQL's NULL gives 0, NAN or NULL. Text lasts until the
 * next step. A column that the row lacks reads as NULL, and makes the next database_row or
 * database_stop fail. Reading is fastest in the order of the columns. */
int64_t column_integer(struct statement *row, const char *name);
double column_real(struct statement *row, const char *name);
const char *column_text(struct statement *row, const char *name);
bool column_is_null(struct statement *row, const char *name);

/* For code that treats all columns alike and in order, as hashing does. */
sqlite3_stmt *statement_handle(const struct statement *statement);

/* Describes the connection's last error, or returns NULL if it has none. */
const char *database_error(const struct database *db);

/* Records the last error as the reason why the file cannot `action`, and returns -1. */
int database_fail(const struct database *db, const char *action, struct diag *err);

#endif
