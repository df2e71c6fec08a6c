#include "store/batch.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/sendfile.h>
#include <unistd.h>

#include "store/audit/checksums.h"
#include "store/sidecars.h"

/* No table has more columns than this. */
enum { MAX_VALUES = 64 };

enum { COPY_BYTES = 1 << 24 };

/* Exactly one of `sql`, `table` and `task` is set. */
struct step_form {
    const char *sql;
    const char *table;
    enum write_verb verb;
    batch_task *task;
    const char **names; /* Of the values. */
    size_t n;
};

static bool is_same_form(const struct step_form *known, const struct step_form *wanted,
                         struct sql_values values)
{
    if (known->table != wanted->table || known->sql != wanted->sql || known->task != wanted->task ||
        known->verb != wanted->verb || known->n != values.n)
        return false;
    for (size_t i = 0; i < values.n; i++)
        if (known->names[i] != values.at[i].name)
            return false;
    return true;
}

static const struct step_form *intern_form(struct batch *batch, struct step_form form,
                                           struct sql_values values)
{
    VEC_EACH (known, batch->forms)
        if (is_same_form(*known, &form, values))
            return *known;
    assert(values.n <= MAX_VALUES);
    form.n = values.n;
    form.names = ARENA_NEW(&batch->arena, const char *, values.n);
    for (size_t i = 0; i < values.n; i++)
        form.names[i] = values.at[i].name;

    const struct step_form *added = arena_copy(&batch->arena, &form, 1, sizeof form);

    VEC_PUSH(batch->forms, added);
    return added;
}

static void add_step(struct batch *batch, struct step_form form, struct sql_values values)
{
    const struct step_form *step = intern_form(batch, form, values);

    VEC_PUSH(batch->steps, step);
    VEC_RESERVE(batch->cells, values.n);
    for (size_t i = 0; i < values.n; i++) {
        struct sql_cell *copy = &batch->cells.at[batch->cells.n++];

        *copy = values.at[i].cell;
        if (copy->type == SQL_TEXT)
            copy->text = arena_strdup(&batch->arena, copy->text);
    }
}

void batch_add(struct batch *batch, const char *sql, struct sql_values values)
{
    add_step(batch, (struct step_form){ .sql = sql }, values);
}

void batch_add_task(struct batch *batch, batch_task *task, struct sql_values arguments)
{
    add_step(batch, (struct step_form){ .task = task }, arguments);
}

void batch_write(struct batch *batch, enum write_verb verb, const char *table,
                 struct sql_values row)
{
    add_step(batch, (struct step_form){ .table = table, .verb = verb }, row);
}

static bool run_step(struct database *db, const struct step_form *step,
                     const struct sql_cell *cells)
{
    struct sql_value named[MAX_VALUES];
    struct sql_values values = { named, step->n };
    bool ok = true;

    for (size_t i = 0; i < step->n; i++)
        named[i] = (struct sql_value){ step->names[i], cells[i] };
    if (step->task)
        ok = step->task(db, values);
    else if (step->table)
        database_write(db, step->verb, step->table, values, &ok);
    else
        database_run(database_query(db, step->sql, values), &ok);
    return ok;
}

static bool run_transaction(const struct batch *batch, struct database *db)
{
    size_t next_cell = 0;

    /* The state file has no checksums. */
    if (!(db->checksums ? checksums_begin(db) : database_exec(db, "BEGIN IMMEDIATE")))
        return false;
    VEC_EACH (step, batch->steps) {
        if (!run_step(db, *step, &batch->cells.at[next_cell]))
            return false;
        next_cell += (*step)->n;
    }
    if (!db->checksums)
        return database_exec(db, "COMMIT");
    return checksums_commit(db, batch->checksums_seal, batch->checksums_seal_time);
}

/* `stage` is the path of the database to attach, or NULL. */
static struct fault commit(const struct batch *batch, struct database *db, const char *stage)
{
    struct fault fault = { 0 };
    bool ok = true;

    if (stage)
        database_run(database_query(db, "ATTACH :path AS stage", VALUES(TEXT("path", stage))), &ok);
    if (!ok || !run_transaction(batch, db)) {
        fault = fault_of_database(db);
        database_exec(db, "ROLLBACK");
    }
    if (stage && database_exec(db, "DETACH stage") && !fault.kind)
        unlink(stage);
    return fault;
}

static bool is_stage_in_place(const struct batch *batch)
{
    struct stat held;
    struct stat named;

    return fstat(fileno(batch->stage_file), &held) == 0 && stat(batch->stage, &named) == 0 &&
           is_same_file(&held, &named);
}

static struct fault copy_stage(const struct batch *batch, const char *path)
{
    int copy = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    off_t offset = 0;
    ssize_t sent;

    if (copy < 0)
        return fault_of_errno(path, errno);
    do
        sent = sendfile(copy, fileno(batch->stage_file), &offset, COPY_BYTES);
    while (sent > 0);

    struct fault fault = sent < 0 ? fault_of_errno(path, errno) : (struct fault){ 0 };

    close(copy);
    return fault;
}

struct fault batch_commit(const struct batch *batch, struct database *db)
{
    if (!batch->stage_file || is_stage_in_place(batch))
        return commit(batch, db, batch->stage);

    /* The fleet already counts the import, so its rows must be stored. SQLite cannot attach a file
     * that has no name. */
    char *path = xasprintf("%s" SCRATCH_SUFFIX "copy", db->path);
    struct fault fault = copy_stage(batch, path);

    if (!fault.kind)
        fault = commit(batch, db, path);
    unlink(path);
    free(path);
    return fault;
}

void batch_free(struct batch *batch)
{
    if (batch->stage_file)
        fclose(batch->stage_file);
    VEC_FREE(batch->forms);
    VEC_FREE(batch->steps);
    VEC_FREE(batch->cells);
    arena_free(&batch->arena);
    *batch = (struct batch){ 0 };
}
