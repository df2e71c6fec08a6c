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

/* One laser of the batch. */
struct forecast_task {
    struct unit *unit; /* Identifies the result on the loop. The worker must not follow it. */
    int64_t unit_key;  /* The unit's key in the store. */
    const char *laser;
    int64_t first_seen;
    double birth; /* The install date in hours since 1970, or NAN if it is not known. */
    bool wanted;  /* False if the laser only serves as a peer of the others. */

    /* The settings for the laser's own forecast, which include the device's overrides. */
    double stated[LIMITS];
    double design_life; /* hours */

    /* The limits without the device's overrides. The prior is learned from these, so that an
     * override on one device does not move the forecasts of its peers. */
    double peer_limits[LIMITS];

    struct laser_forecast forecast; /* The previous forecast, and the new one once `done` is set. */
    bool done;
};

/* Lasers that share a prior. */
struct peer_group {
    enum kind kind;
    VEC(struct forecast_task) tasks;
};

/* A zeroed batch is empty. */
struct forecast_batch {
    struct job job; /* This must be the first member. */
    const char *database;
    int64_t now;
    VEC(struct peer_group *) groups;
    struct table groups_by_name;
    struct arena arena;
};

/* Returns the group for such a laser, and adds the group if it is new. Lasers are peers if they
 * have the same name in units of one model and kind, and their ages are all known or all unknown.
 */
struct peer_group *forecast_batch_group(struct forecast_batch *batch, const char *model,
                                        const char *laser, enum kind kind, bool age_known);

/* Computes the forecast of every wanted task. This is the job's `work` function. */
void forecast_batch_run(struct job *job);

void forecast_batch_free(struct forecast_batch *batch);

#endif
