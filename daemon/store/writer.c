#include "store/writer.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct writer {
    struct database db;
    pthread_t thread;
    sem_t submitted;
    int finished;              /* an eventfd */
    const struct batch *batch; /* NULL asks the thread to end */
    _Atomic(char *) fault;
};

void batch_add(struct batch *batch, const char *sql, const struct datum *data, size_t n)
{
    VEC_PUSH(batch->steps, (struct step){ sql, NULL, n });
    VEC_RESERVE(batch->data, n);
    for (size_t i = 0; i < n; i++) {
        struct datum *copy = &batch->data.at[batch->data.n++];

        *copy = data[i];
        if (copy->type == DATUM_TEXT)
            copy->text = arena_strdup(&batch->texts, copy->text);
    }
}

void batch_add_task(struct batch *batch, batch_task *task, const struct datum *data, size_t n)
{
    batch_add(batch, NULL, data, n);
    batch->steps.at[batch->steps.n - 1].task = task;
}

void batch_free(struct batch *batch)
{
    VEC_FREE(batch->steps);
    VEC_FREE(batch->data);
    arena_free(&batch->texts);
    batch->stage = NULL;
}

static char *commit(struct database *db, const struct batch *batch)
{
    const struct datum *data = batch->data.at;
    bool ok = true;

    if (batch->stage)
        database_run(database_query(db, "ATTACH ? AS stage", DATA(TEXT(batch->stage))), &ok);
    ok = ok && database_exec(db, "BEGIN IMMEDIATE");
    for (const struct step *step = batch->steps.at; ok && step < batch->steps.at + batch->steps.n;
         data += step++->n) {
        if (step->task)
            ok = step->task(db, data);
        else
            database_run(database_query(db, step->sql, data, step->n), &ok);
    }

    char *fault =
        ok && database_exec(db, "COMMIT")
            ? NULL
            : xstrdup(sqlite3_errcode(db->handle) ? sqlite3_errmsg(db->handle) : "a step failed");

    if (fault)
        database_exec(db, "ROLLBACK");
    if (batch->stage && database_exec(db, "DETACH stage") && !fault)
        unlink(batch->stage);
    return fault;
}

static void *run(void *opaque)
{
    struct writer *writer = opaque;

    for (;;) {
        while (sem_wait(&writer->submitted) < 0)
            continue;
        if (!writer->batch)
            return NULL;
        writer->fault = commit(&writer->db, writer->batch);
        eventfd_write(writer->finished, 1);
    }
}

struct writer *writer_start(struct database *db)
{
    struct writer *writer = xcalloc(1, sizeof *writer);
    sigset_t all, before;

    writer->db = *db;
    writer->finished = eventfd(0, EFD_CLOEXEC);
    sem_init(&writer->submitted, 0, 0);
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);

    bool started = writer->finished >= 0 && pthread_create(&writer->thread, NULL, run, writer) == 0;

    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (started) {
        *db = (struct database){ 0 };
        return writer;
    }
    close(writer->finished);
    free(writer);
    return NULL;
}

void writer_stop(struct writer *writer)
{
    if (!writer)
        return;
    writer_submit(writer, NULL);
    pthread_join(writer->thread, NULL);
    database_close(&writer->db);
    sem_destroy(&writer->submitted);
    close(writer->finished);
    free(writer);
}

int writer_fd(const struct writer *writer)
{
    return writer->finished;
}

void writer_submit(struct writer *writer, const struct batch *batch)
{
    writer->batch = batch;
    sem_post(&writer->submitted);
}

char *writer_finish(struct writer *writer)
{
    eventfd_t count;

    while (eventfd_read(writer->finished, &count) < 0 && errno == EINTR)
        continue;
    return writer->fault;
}
