#include "store/writer.h"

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
    int finished;      /* An eventfd, which the thread signals after each piece of work. */
    writer_work *work; /* NULL asks the thread to end. */
    void *context;
    atomic_bool is_done; /* Makes what the work has written visible to the loop. */
};

static void *run(void *opaque)
{
    struct writer *writer = opaque;

    for (;;) {
        while (sem_wait(&writer->submitted) < 0)
            continue;
        if (!writer->work)
            return NULL;
        writer->work(writer->context, &writer->db);
        writer->is_done = true;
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

    /* The thread inherits this mask, so that signals always go to the loop thread. */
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
    writer_submit(writer, NULL, NULL);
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

void writer_submit(struct writer *writer, writer_work *work, void *context)
{
    writer->work = work;
    writer->context = context;
    writer->is_done = false;
    sem_post(&writer->submitted);
}

void writer_finish(struct writer *writer)
{
    eventfd_t count;

    while (eventfd_read(writer->finished, &count) < 0 || !writer->is_done)
        continue;
}

struct database *writer_database(struct writer *writer)
{
    return &writer->db;
}
