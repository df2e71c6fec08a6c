/* batch.h: a list of writes that is built on the loop thread and committed on another, as one
 * transaction. A batch copies every value, so it refers to nothing that the loop may change. As in
 * database.h, SQL and the names of tables and values must be string constants. */
#ifndef BATCH_H
#define BATCH_H
#include <stdio.h>

#include "base/arena.h"
#include "store/database.h"

/* A step that needs more than one statement. It reads its arguments with values_integer and
 * values_text, and returns false on an error. */
typedef bool batch_task(struct database *db, struct sql_values arguments);

/* A zeroed batch is empty. */
struct batch {
    /* A batch may hold millions of cells. So what the steps of one kind have in common, such as
     * the names of their values, is kept once, as a form. */
    VEC(const struct step_form *) forms;
    VEC(const struct step_form *) steps;
    VEC(struct sql_cell) cells; /* Those of each step in turn. */
    struct arena arena;         /* Holds the forms and the copied text. */

    const char *stage; /* A database to attach as "stage", and to delete after the commit. */
    FILE *stage_file;  /* The same file, held open in case it is deleted. batch_free closes it. */
    int64_t event_data_rows; /* How many rows the steps add to the table event_data. */

    /* The resource of a seal over the checksums that ends the transaction, or NULL; and its time.
     */
    const char *checksums_seal;
    int64_t checksums_seal_time;
};

/* Each of these adds a step. They mirror database_query and database_write. */
void batch_add(struct batch *batch, const char *sql, struct sql_values values);
void batch_add_task(struct batch *batch, batch_task *task, struct sql_values arguments);
void batch_write(struct batch *batch, enum write_verb verb, const char *table,
                 struct sql_values row);

#define batch_insert(batch, table, row) batch_write(batch, WRITE_INSERT, table, row)
#define batch_replace(batch, table, row) batch_write(batch, WRITE_REPLACE, table, row)
#define batch_update(batch, table, row) batch_write(batch, WRITE_UPDATE, table, row)

static inline bool batch_is_empty(const struct batch *batch)
{
    return batch->steps.n == 0;
}

/* Runs the steps in one transaction. If the result is a fault, the transaction is rolled back, and
 * the batch can be tried again. */
struct fault batch_commit(const struct batch *batch, struct database *db);

/* Frees the contents, and leaves the batch empty. */
void batch_free(struct batch *batch);

#endif
