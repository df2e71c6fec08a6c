/* jobs.h: long work, done one piece at a time on a thread of its own, so that no poll waits. */
#ifndef JOBS_H
#define JOBS_H
#include <stdatomic.h>
#include <stdbool.h>

struct event_base;
struct jobs;

struct job {
    void (*work)(struct job *job); /* on the thread: it may touch nothing but the job */
    void (*done)(struct job *job); /* on the loop, also if it was cancelled */
    atomic_bool cancelled;         /* the daemon is stopping */
    struct job *next;
};

struct jobs *jobs_new(struct event_base *base);
void jobs_add(struct jobs *jobs, struct job *job);

/* Cancels all that is left, and all that is added from now on. */
void jobs_stop(struct jobs *jobs);
void jobs_free(struct jobs *jobs);

#endif
