/* writer.h: a thread that commits batches of statements. It shares nothing else with the loop. */
#ifndef WRITER_H
#define WRITER_H
#include "base/arena.h"
#include "store/database.h"

/* A step that takes more than a statement. False on a fault, which the connection then holds. */
typedef bool batch_task(struct database *db, const struct datum *data);

/* Statements with copies of their values, to be one transaction. A zeroed batch is empty. */
struct batch {
    VEC(struct step {
        const char *sql;
        batch_task *task; /* in its place */
        size_t n;
    })
    steps;
    VEC(struct datum) data;
    struct arena texts;
    const char *stage; /* a database to attach as "stage", and to delete once it is taken */
};

/* The SQL must be a constant. */
void batch_add(struct batch *batch, const char *sql, const struct datum *data, size_t n);
void batch_add_task(struct batch *batch, batch_task *task, const struct datum *data, size_t n);
void batch_free(struct batch *batch);

struct writer;

/* Takes over the connection. */
struct writer *writer_start(struct database *db);
void writer_stop(struct writer *writer);

/* Becomes readable when a batch is finished. */
int writer_fd(const struct writer *writer);

/* One at a time. The batch must be left alone until writer_finish. */
void writer_submit(struct writer *writer, const struct batch *batch);

/* Waits for the batch. Returns NULL, or why it was rolled back, which the caller frees. */
char *writer_finish(struct writer *writer);

#endif
