#include "store/database.h"

#include <assert.h>
#include <math.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <string.h>

#include "base/buf.h"

/* How long to wait for another connection's lock. Nothing waits for a snapshot's reader except the
 * person who asked, so it can be more patient. */
enum { BUSY_WAIT_MS = 1000, SNAPSHOT_BUSY_WAIT_MS = 10000 };

struct column {
    char *name;
    const char *asked_as; /* The constant that it was last looked up by, which saves a strcmp. */
};

struct statement {
    struct database *db;
    sqlite3_stmt *handle;

    /* The key in the cache. For a query it is the SQL alone. */
    const char *sql_or_table;
    enum write_verb verb;
    VEC(const char *) written; /* The columns of a generated write. A query has none. */

    VEC(char *) parameters; /* Their names without the colon, in the order of their indexes. */
    VEC(struct column) columns;
    size_t next_column; /* The next search starts here, just after the previous hit. */
    bool lacks_column;
};

const char *database_error(const struct database *db)
{
    if (db->read_error)
        return db->read_error;
    return sqlite3_errcode(db->handle) == SQLITE_OK ? NULL : sqlite3_errmsg(db->handle);
}

int database_fail(const struct database *db, const char *action, struct diag *err)
{
    struct fault fault = fault_of_database(db);

    return diag_fail(err, (struct place){ db->path, 0 }, "cannot %s: %s; %s", action, fault.reason,
                     fault.remedy);
}

static atomic_uint damaged_reads;

unsigned database_damaged_reads(void)
{
    return damaged_reads;
}

/* Call this after any failure of SQLite. */
static void count_damage(sqlite3 *handle)
{
    int code = sqlite3_errcode(handle);
    int extended = sqlite3_extended_errcode(handle);

    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || extended == SQLITE_IOERR_READ ||
        extended == SQLITE_IOERR_SHORT_READ)
        damaged_reads++;
}

struct product {
    bool started; /* SQLite zeroes the struct before the first step. */
    double value;
};

static void product_step(sqlite3_context *context, int n, sqlite3_value **arguments)
{
    struct product *product = sqlite3_aggregate_context(context, sizeof *product);

    (void)n;
    if (!product) {
        sqlite3_result_error_nomem(context);
        return;
    }
    if (!product->started)
        *product = (struct product){ .started = true, .value = 1 };
    product->value *= sqlite3_value_double(arguments[0]);
}

static void product_end(sqlite3_context *context)
{
    const struct product *product = sqlite3_aggregate_context(context, 0);

    sqlite3_result_double(context, product ? product->value : 1);
}

/* Every connection gets the aggregate function product(X), which is 1 for no rows. */
static bool open_handle(struct database *db, const char *path, int flags)
{
    *db = (struct database){ .path = path, .only_reads = flags == SQLITE_OPEN_READONLY };
    if (sqlite3_open_v2(path, &db->handle, flags | SQLITE_OPEN_NOMUTEX, NULL) != SQLITE_OK)
        return false;
    return sqlite3_create_function(db->handle, "product", 1, SQLITE_UTF8, NULL, NULL, product_step,
                                   product_end) == SQLITE_OK;
}

static int open_with(struct database *db, const char *path, int flags, struct diag *err)
{
    if (!open_handle(db, path, flags))
        return database_fail(db, "be opened", err);
    sqlite3_busy_timeout(db->handle, BUSY_WAIT_MS);
    return 0;
}

int database_open(struct database *db, const char *path, struct diag *err)
{
    return open_with(db, path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, err);
}

int database_open_existing(struct database *db, const char *path, struct diag *err)
{
    return open_with(db, path, SQLITE_OPEN_READWRITE, err);
}

int database_open_reader(struct database *db, const char *path, struct diag *err)
{
    return open_with(db, path, SQLITE_OPEN_READONLY, err);
}

int database_open_snapshot(struct database *db, const char *path, struct diag *err)
{
    if (!open_handle(db, path, SQLITE_OPEN_READONLY))
        return database_fail(db, "be opened", err);
    sqlite3_busy_timeout(db->handle, SNAPSHOT_BUSY_WAIT_MS);

    /* BEGIN alone takes no snapshot. The first read does. */
    if (!database_exec(db,
                       "PRAGMA trusted_schema = OFF; BEGIN; SELECT count(*) FROM sqlite_master"))
        return database_fail(db, "be read", err);
    return 0;
}

bool database_copy_pages(struct database *from, struct database *to)
{
    sqlite3_backup *backup = sqlite3_backup_init(to->handle, "main", from->handle, "main");

    if (!backup)
        return false;

    int status = sqlite3_backup_step(backup, -1);

    return sqlite3_backup_finish(backup) == SQLITE_OK && status == SQLITE_DONE;
}

int database_switch_to_copy(struct database *db, struct diag *err)
{
    struct database copy;

    /* An empty path asks SQLite for a temporary file that has no name. */
    if (!open_handle(&copy, "", SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE) ||
        !database_exec(&copy, "PRAGMA trusted_schema = OFF") || !database_copy_pages(db, &copy)) {
        diag_fail(err, (struct place){ db->path, 0 },
                  "has an older format, and no temporary copy can be made to read it: %s; free "
                  "some disk space in /var/tmp, or set TMPDIR",
                  sqlite3_errmsg(copy.handle));
        database_close(&copy);
        return -1;
    }
    copy.path = db->path;
    copy.file_format = db->file_format;
    database_close(db);
    *db = copy;
    return 0;
}

/* SQLite's report has a heading, and then a line for each fault. */
struct fault database_check(struct database *db, bool thorough)
{
    struct statement *row = database_query(
        db, thorough ? "PRAGMA main.integrity_check(1)" : "PRAGMA main.quick_check(1)", NO_VALUES);
    struct fault fault = { 0 };
    bool ok = true;

    if (!database_row(row, &ok))
        return fault_of_database(db);

    const char *report = (const char *)sqlite3_column_text(row->handle, 0);

    if (report && strcmp(report, "ok") != 0) {
        const char *line = strchr(report, '\n') ? strchr(report, '\n') + 1 : report;

        fault = fault_new(FAULT_DAMAGED, "restore it from a backup", "%.*s",
                          (int)strcspn(line, "\n"), line);
    }
    database_stop(row, &ok);
    return fault;
}

void database_close(struct database *db)
{
    VEC_EACH (statement, db->cache)
        statement_free(*statement);
    VEC_FREE(db->cache);
    sqlite3_close(db->handle);
    db->handle = NULL;
    free(db->read_error);
    db->read_error = NULL;
}

bool database_exec(struct database *db, const char *sql)
{
    if (sqlite3_exec(db->handle, sql, NULL, NULL, NULL) == SQLITE_OK)
        return true;
    count_damage(db->handle);
    return false;
}

/* Searches from *next onwards and then wraps around, so that names which are asked for in the
 * order of the list are found at the first try. */
static const struct sql_cell *find_value(struct sql_values values, const char *name, size_t *next)
{
    const struct sql_cell *found = NULL;

    for (size_t tried = 0; tried < values.n && !found; tried++) {
        if (*next >= values.n)
            *next = 0;

        const struct sql_value *value = &values.at[(*next)++];

        if (strcmp(value->name, name) == 0)
            found = &value->cell;
    }
    assert(found && "a parameter or an argument has no value");
    return found;
}

int64_t values_integer(struct sql_values values, const char *name)
{
    size_t next = 0;
    const struct sql_cell *cell = find_value(values, name, &next);

    assert(cell->type == SQL_INTEGER || cell->type == SQL_NULL);
    return cell->integer;
}

const char *values_text(struct sql_values values, const char *name)
{
    size_t next = 0;
    const struct sql_cell *cell = find_value(values, name, &next);

    assert(cell->type == SQL_TEXT || cell->type == SQL_NULL);
    return cell->type == SQL_TEXT ? cell->text : NULL;
}

/* Returns NULL on an error. The names are copied, since SQLite frees its own whenever it prepares
 * the statement again. */
static struct statement *prepare(struct database *db, const char *sql, unsigned flags)
{
    sqlite3_stmt *handle;

    if (sqlite3_prepare_v3(db->handle, sql, -1, flags, &handle, NULL) != SQLITE_OK) {
        count_damage(db->handle);
        return NULL;
    }

    struct statement *statement = xcalloc(1, sizeof *statement);

    statement->db = db;
    statement->handle = handle;
    for (int i = 1; i <= sqlite3_bind_parameter_count(handle); i++) {
        const char *name = sqlite3_bind_parameter_name(handle, i);

        assert(name && name[0] == ':');
        VEC_PUSH(statement->parameters, xstrdup(name + 1));
    }
    for (int i = 0; i < sqlite3_column_count(handle); i++)
        VEC_PUSH(statement->columns,
                 (struct column){ .name = xstrdup(sqlite3_column_name(handle, i)) });
    return statement;
}

static struct statement *prepare_cached(struct database *db, const char *sql, const char *key)
{
    struct statement *statement = prepare(db, sql, SQLITE_PREPARE_PERSISTENT);

    if (statement) {
        statement->sql_or_table = key;
        VEC_PUSH(db->cache, statement);
    }
    return statement;
}

void statement_free(struct statement *statement)
{
    if (!statement)
        return;
    sqlite3_finalize(statement->handle);
    VEC_EACH (name, statement->parameters)
        free(*name);
    VEC_EACH (column, statement->columns)
        free(column->name);
    VEC_FREE(statement->parameters);
    VEC_FREE(statement->columns);
    VEC_FREE(statement->written);
    free(statement);
}

sqlite3_stmt *statement_handle(const struct statement *statement)
{
    return statement->handle;
}

/* `position` counts from 0, and SQLite's indexes from 1. */
static void bind_cell(struct statement *statement, size_t position, const struct sql_cell *cell)
{
    int index = (int)position + 1;

    switch (cell->type) {
    case SQL_INTEGER:
        sqlite3_bind_int64(statement->handle, index, cell->integer);
        break;
    case SQL_REAL:
        sqlite3_bind_double(statement->handle, index, cell->real);
        break;
    case SQL_TEXT:
        sqlite3_bind_text(statement->handle, index, cell->text, -1, SQLITE_STATIC);
        break;
    case SQL_NULL:
        sqlite3_bind_null(statement->handle, index);
        break;
    }
}

static void bind_by_name(struct statement *statement, struct sql_values values)
{
    size_t next = 0;

    /* The previous user may have given up half way, after an error elsewhere. */
    if (sqlite3_stmt_busy(statement->handle))
        sqlite3_reset(statement->handle);
    for (size_t i = 0; i < statement->parameters.n; i++)
        bind_cell(statement, i, find_value(values, statement->parameters.at[i], &next));
}

static struct statement *find_query(struct database *db, const char *sql)
{
    VEC_EACH (cached, db->cache)
        if ((*cached)->sql_or_table == sql)
            return *cached;
    return prepare_cached(db, sql, sql);
}

struct statement *database_query(struct database *db, const char *sql, struct sql_values values)
{
    struct statement *statement = find_query(db, sql);

    if (statement) {
        statement->db = db; /* The connection may have been moved, as writer_start does. */
        bind_by_name(statement, values);
    }
    return statement;
}

struct statement *database_compose(struct database *db, struct sql_values values,
                                   const char *format, ...)
{
    va_list args;

    va_start(args, format);

    char *sql = sqlite3_vmprintf(format, args);
    struct statement *statement = sql ? prepare(db, sql, 0) : NULL;

    va_end(args);
    sqlite3_free(sql);
    if (statement)
        bind_by_name(statement, values);
    return statement;
}

void database_stop(struct statement *statement, bool *ok)
{
    if (!statement) {
        *ok = false;
        return;
    }
    sqlite3_reset(statement->handle);
    if (statement->lacks_column)
        *ok = false;
}

bool database_row(struct statement *statement, bool *ok)
{
    int status = SQLITE_ERROR;

    if (statement && !statement->lacks_column)
        status = sqlite3_step(statement->handle);
    if (status == SQLITE_ROW)
        return true;
    if (status != SQLITE_DONE)
        *ok = false;
    if (status != SQLITE_DONE && statement)
        count_damage(sqlite3_db_handle(statement->handle));
    database_stop(statement, ok);
    return false;
}

int64_t database_integer(struct statement *statement, int64_t fallback, bool *ok)
{
    int64_t result = fallback;

    assert(!statement || statement->columns.n == 1);
    while (database_row(statement, ok))
        if (sqlite3_column_type(statement->handle, 0) != SQLITE_NULL)
            result = sqlite3_column_int64(statement->handle, 0);
    return result;
}

void database_run(struct statement *statement, bool *ok)
{
    while (*ok && database_row(statement, ok))
        continue;
}

/* For example "REPLACE INTO labels (device, key) VALUES (:device, :key)". */
static void compose_insert(struct buf *sql, const char *verb, const char *table,
                           struct sql_values row)
{
    buf_printf(sql, "%s INTO %s (", verb, table);
    for (size_t i = 0; i < row.n; i++)
        buf_printf(sql, "%s%s", i ? ", " : "", row.at[i].name);
    buf_printf(sql, ") VALUES (");
    for (size_t i = 0; i < row.n; i++)
        buf_printf(sql, "%s:%s", i ? ", " : "", row.at[i].name);
    buf_printf(sql, ")");
}

/* For example "UPDATE agents SET misses = :misses WHERE id = :id". */
static void compose_update(struct buf *sql, const char *table, struct sql_values row)
{
    buf_printf(sql, "UPDATE %s SET ", table);
    for (size_t i = 1; i < row.n; i++)
        buf_printf(sql, "%s%s = :%s", i > 1 ? ", " : "", row.at[i].name, row.at[i].name);
    buf_printf(sql, " WHERE %s = :%s", row.at[0].name, row.at[0].name);
}

static bool is_same_write(const struct statement *statement, enum write_verb verb,
                          const char *table, struct sql_values row)
{
    if (statement->sql_or_table != table || statement->verb != verb ||
        statement->written.n != row.n)
        return false;
    for (size_t i = 0; i < row.n; i++)
        if (statement->written.at[i] != row.at[i].name)
            return false;
    return true;
}

static struct statement *find_write(struct database *db, enum write_verb verb, const char *table,
                                    struct sql_values row)
{
    static const char *const insert_verbs[] = {
        [WRITE_INSERT] = "INSERT",
        [WRITE_INSERT_OR_IGNORE] = "INSERT OR IGNORE",
        [WRITE_REPLACE] = "REPLACE",
    };
    struct buf sql = { 0 };

    VEC_EACH (cached, db->cache)
        if (is_same_write(*cached, verb, table, row))
            return *cached;
    if (verb == WRITE_UPDATE)
        compose_update(&sql, table, row);
    else
        compose_insert(&sql, insert_verbs[verb], table, row);

    struct statement *statement = prepare_cached(db, sql.data, table);

    buf_free(&sql);
    if (!statement)
        return NULL;
    assert(statement->parameters.n == row.n && "a column is named twice");
    statement->verb = verb;
    for (size_t i = 0; i < row.n; i++)
        VEC_PUSH(statement->written, row.at[i].name);
    return statement;
}

void database_write(struct database *db, enum write_verb verb, const char *table,
                    struct sql_values row, bool *ok)
{
    assert(row.n > 0);
    if (!*ok)
        return;

    struct statement *statement = find_write(db, verb, table, row);

    if (statement && verb == WRITE_UPDATE) {
        bind_by_name(statement, row);
    } else if (statement) {
        /* An insert has its parameters in the order of the values, so no search is needed. */
        for (size_t i = 0; i < row.n; i++)
            bind_cell(statement, i, &row.at[i].cell);
    }
    database_run(statement, ok);
}

/* The first look-up by each constant compares the text. Returns -1 if there is no such column. */
static int find_column_by_text(struct statement *row, const char *name)
{
    for (size_t i = 0; i < row->columns.n; i++) {
        if (strcmp(row->columns.at[i].name, name) == 0) {
            row->columns.at[i].asked_as = name;
            row->next_column = i + 1;
            return (int)i;
        }
    }
    row->lacks_column = true;
    if (!row->db->read_error)
        row->db->read_error = xasprintf("no such column: %s", name);
    return -1;
}

static int find_column(struct statement *row, const char *name)
{
    size_t at = row->next_column;

    for (size_t tried = 0; tried < row->columns.n; tried++, at++) {
        if (at == row->columns.n)
            at = 0;
        if (row->columns.at[at].asked_as == name) {
            row->next_column = at + 1;
            return (int)at;
        }
    }
    return find_column_by_text(row, name);
}

int64_t column_integer(struct statement *row, const char *name)
{
    int column = find_column(row, name);

    return column < 0 ? 0 : sqlite3_column_int64(row->handle, column);
}

double column_real(struct statement *row, const char *name)
{
    int column = find_column(row, name);

    if (column < 0 || sqlite3_column_type(row->handle, column) == SQLITE_NULL)
        return NAN;
    return sqlite3_column_double(row->handle, column);
}

const char *column_text(struct statement *row, const char *name)
{
    int column = find_column(row, name);

    return column < 0 ? NULL : (const char *)sqlite3_column_text(row->handle, column);
}

bool column_is_null(struct statement *row, const char *name)
{
    int column = find_column(row, name);

    return column < 0 || sqlite3_column_type(row->handle, column) == SQLITE_NULL;
}
