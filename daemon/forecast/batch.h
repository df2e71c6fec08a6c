/* batch.h: a batch of forecasts, which is computed on a worker thread.
 *
 * The batch holds a copy of every input except the readings, which the worker reads from the
 * store. The worker therefore never touches the fleet. */
#ifndef FORECAST_BATCH_H
#define FORECAST_BATCH_H
#include <stdint.h>

#include "base/arena.h"
#include "base/table.h"
#include "base/vec.h"
#include "jobs.h"
#include "model/hardware.h"
#include "model/kind.h"
#include "model/laser_forecast.h"

struct unit;

/* What a laser can be to the others in its group. */
enum peer_role {
    PEER_NONE,
    PEER_SAMPLED,  /* The laser is in an even sample of the fleet. */
    PEER_REPLACED, /* The laser's unit has been replaced, so its curve may be a whole one. */
};

/* One laser of the batch. */
struct forecast_task {
    struct unit *unit; /* Identifies the result on the loop. The worker must not follow it. */
    int64_t unit_key;  /* The unit's key in the store. */
    const char *laser;
    int64_t first_seen;
    double installed; /* In hours since 1970, or NAN if the date is not known. */
    double current;   /* The latest sound reading, which shows what lasers are alike. */
    bool has_rested;  /* The unit has been asleep or off, so its hours lit must be read. */
    bool wanted;      /* False if the laser only serves as a peer of the others. */
    enum peer_role role;

    /* The settings for the laser's own forecast, which include the device's overrides. */
    double stated[LIMITS];
    double design_life; /* hours */

    /* The limits without the device's overrides. The prior is learned from these, so that an
     * override on one device does not move the forecasts of its peers. */
    double peer_limits[LIMITS];

    struct assessment assessment; /* The previous one, and the new one once `done` is set. */
    bool done;
};

/* Lasers that may be each other's peers. The worker divides them further by their currents. */
struct peer_group {
    enum kind kind;
    VEC(struct forecast_task) tasks;
};

/* A zeroed batch is empty. */
struct forecast_batch {
    struct job job; /* This must be the first member. */
    const char *database;
    int64_t now;
    int64_t polled_until; /* Readings that were polled on a later day may be misdated. */
    VEC(struct peer_group *) groups;
    struct table groups_by_name;
    struct arena arena;
};

/* Lasers are in one group if they have the same name in units of one type and kind, and their ages
 * are all known or all unknown. */
struct group_key {
    const char *type; /* A part number or the name of a model, with a prefix that says which. */
    const char *laser;
    enum kind kind;
    bool age_known;
};

/* Adds a task to its group. A task that is not wanted is dropped unless the group exists, so the
 * wanted tasks must be added first. */
void forecast_batch_add(struct forecast_batch *batch, struct group_key key,
                        const struct forecast_task *task);

/* Computes the forecast of every wanted task. This is the job's `work` function. */
void forecast_batch_run(struct job *job);

void forecast_batch_free(struct forecast_batch *batch);

#endif
