/* tasks.h: forecasts to make away from the loop, with copies of all that they need. */
#ifndef TASKS_H
#define TASKS_H
#include "fleet/fleet.h"
#include "jobs.h"

struct task {
    int64_t unit, first_seen;
    const char *laser;
    double birth; /* hours since 1970, or NAN */
    double stated[LIMITS];
    bool wanted; /* otherwise it is only a peer */

    bool done;
    struct outlook outlook; /* the last one, until it is done */
};

/* Lasers that share a prior. */
struct group {
    enum kind kind;
    double design_life;
    VEC(struct task) tasks;
};

struct tasks {
    struct job job;
    const char *database;
    int64_t now;
    VEC(struct group *) groups;
    struct table by_name;
    struct arena arena;
};

struct group *tasks_group(struct tasks *tasks, const char *model, const char *laser, enum kind kind,
                          bool age_known);
void tasks_run(struct job *job);
void tasks_free(struct tasks *tasks);

#endif
