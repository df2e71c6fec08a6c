/* jobs.h: a queue of long jobs. They run one at a time on a worker thread, so that they never
 * delay a poll. Call these functions only from the event loop's thread. */
#ifndef JOBS_H
#define JOBS_H
#include <stdatomic.h>
#include <stdbool.h>

struct event_base;
struct jobs;

struct job {
    /* This runs on the worker thread, and may touch nothing but the job. */
    void (*work)(struct job *job);
    /* This runs on the event loop, even if the job was cancelled. It may free the job. */
    void (*done)(struct job *job);
    /* The daemon is stopping, or no thread could be started. Long work should check this. */
    atomic_bool cancelled;
    struct job *next;
};

/* Creates an empty queue. */
struct jobs *jobs_new(struct event_base *base);

/* Appends a job. The caller owns the job, and must keep it alive until `done` is called. */
void jobs_add(struct jobs *jobs, struct job *job);

/* Cancels every job, including any that is added later, and waits for the running job to end. */
void jobs_stop(struct jobs *jobs);

/* Frees the queue. Call jobs_stop first. */
void jobs_free(struct jobs *jobs);

#endif
