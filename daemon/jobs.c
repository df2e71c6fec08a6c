#include "jobs.h"

#include <event2/event.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/alloc.h"

struct jobs {
    struct job *running; /* NULL when idle */
    struct job *waiting; /* a list, oldest first */
    pthread_t thread;
    bool threaded; /* The running job got a thread, which must be joined. */
    bool stopped;
    int finished_fd; /* an eventfd that tells the loop when the running job has ended */
    struct event *event;
};

static void *run(void *opaque)
{
    struct jobs *jobs = opaque;

    jobs->running->work(jobs->running);
    eventfd_write(jobs->finished_fd, 1);
    return NULL;
}

static void start_next(struct jobs *jobs)
{
    if (jobs->running || !jobs->waiting)
        return;
    jobs->running = jobs->waiting;
    jobs->waiting = jobs->running->next;
    jobs->threaded = !jobs->stopped && pthread_create(&jobs->thread, NULL, run, jobs) == 0;
    if (!jobs->threaded) {
        jobs->running->cancelled = true;
        eventfd_write(jobs->finished_fd, 1);
    }
}

static void on_finished(evutil_socket_t fd, short what, void *opaque)
{
    struct jobs *jobs = opaque;
    struct job *job = jobs->running;
    eventfd_t count;

    (void)what;
    if (jobs->threaded)
        pthread_join(jobs->thread, NULL);
    eventfd_read(fd, &count);
    jobs->running = NULL;
    job->done(job);
    start_next(jobs);
}

struct jobs *jobs_new(struct event_base *base)
{
    struct jobs *jobs = xcalloc(1, sizeof *jobs);

    jobs->finished_fd = eventfd(0, EFD_CLOEXEC);
    jobs->event = event_new(base, jobs->finished_fd, EV_READ | EV_PERSIST, on_finished, jobs);
    event_add(jobs->event, NULL);
    return jobs;
}

void jobs_add(struct jobs *jobs, struct job *job)
{
    struct job **last = &jobs->waiting;

    if (jobs->stopped) {
        job->cancelled = true;
        job->done(job);
        return;
    }
    while (*last)
        last = &(*last)->next;
    job->next = NULL;
    *last = job;
    start_next(jobs);
}

void jobs_stop(struct jobs *jobs)
{
    jobs->stopped = true;
    while (jobs->running) {
        jobs->running->cancelled = true;
        on_finished(jobs->finished_fd, 0, jobs);
    }
}

void jobs_free(struct jobs *jobs)
{
    event_free(jobs->event);
    close(jobs->finished_fd);
    free(jobs);
}
