#include "forecast/forecaster.h"

#include <assert.h>

#include "clock.h"
#include "fleet/backfill.h"
#include "fleet/journal.h"
#include "forecast/tasks.h"
#include "log.h"
#include "store/store.h"

#define REBUILD_SLICE_MS 20 /* The loop spends this long on rebuilding, and then serves polls. */

struct forecaster {
    struct fleet *fleet;
    struct store *store;
    struct jobs *jobs;
    size_t runs_under_way;
    int64_t last_run_ended;
    bool stopping;
};

struct run {
    struct forecast_batch batch; /* This must be the first member, since it is the job. */
    struct forecaster *forecaster;
    size_t rebuild_cursor;
    bool needs_another_batch;
    void (*done)(void *context); /* May be NULL. */
    void *context;
};

static void on_stored(void *context, bool written);

struct forecaster *forecaster_new(struct fleet *fleet, struct store *store, struct jobs *jobs)
{
    struct forecaster *forecaster = xcalloc(1, sizeof *forecaster);

    forecaster->fleet = fleet;
    forecaster->store = store;
    forecaster->jobs = jobs;
    return forecaster;
}

void forecaster_stop(struct forecaster *forecaster)
{
    forecaster->stopping = true;
}

void forecaster_free(struct forecaster *forecaster)
{
    free(forecaster);
}

static void end_run(struct run *run)
{
    struct forecaster *forecaster = run->forecaster;

    assert(forecaster->runs_under_way > 0);
    forecaster->runs_under_way--;
    forecaster->last_run_ended = clock_now();
    if (run->done)
        run->done(run->context);
    forecast_batch_free(&run->batch);
    free(run);
}

static void on_batch_done(struct job *job)
{
    struct run *run = (struct run *)job;
    struct forecaster *forecaster = run->forecaster;

    VEC_EACH (group, run->batch.groups)
        VEC_EACH (task, (*group)->tasks)
            if (task->done)
                journal_deliver_forecast(forecaster->fleet, task->unit, task->laser,
                                         &task->assessment, run->batch.polled_until);

    bool goes_on = run->needs_another_batch && !job->cancelled;

    /* A client that waits for the run must find the alarms raised, even if some of its devices have
     * asked for a newer forecast in the meantime. */
    journal_release_reviews(forecaster->fleet, !goes_on && run->done);
    store_flush(forecaster->store);
    if (goes_on)
        store_sync(forecaster->store, on_stored, run);
    else
        end_run(run);
}

/* If the write has failed, the forecasts are made from the readings that the store does hold. */
static void on_readings_stored(void *context, bool written)
{
    struct run *run = context;

    (void)written;
    jobs_add(run->forecaster->jobs, &run->batch.job);
}

static void start_batch(struct run *run)
{
    struct fleet *fleet = run->forecaster->fleet;
    struct forecast_batch *batch = &run->batch;

    forecast_batch_free(batch);
    batch->now = clock_now();

    /* Readings that are dated far too late would flatten the trend, and so clear a true alarm. */
    batch->polled_until = fleet_likely_time(fleet, batch->now);
    batch->database = arena_strdup(&batch->arena, store_path(run->forecaster->store));

    size_t taken = forecast_tasks_fill(batch, fleet);

    log_debug(DEBUG_FLEET, "forecasts start for %zu devices, in %zu groups of peers", taken,
              batch->groups.n);
    run->needs_another_batch = journal_forecast_requests(fleet) > 0;
    batch->job.work = forecast_batch_run;
    batch->job.done = on_batch_done;

    /* The batch has also taken the requests of polls that ended during the last write, so their
     * readings must be stored first. An empty batch waits too, because its client's request may be
     * in an earlier batch, which must not be overtaken. */
    store_sync(run->forecaster->store, on_readings_stored, run);
}

static void on_stored(void *context, bool written)
{
    struct run *run = context;
    struct forecaster *forecaster = run->forecaster;
    int64_t deadline = clock_monotonic() + REBUILD_SLICE_MS;
    enum rebuild_progress progress;

    if (!written || forecaster->stopping) {
        journal_release_reviews(forecaster->fleet, true);
        end_run(run);
        return;
    }
    do {
        progress = backfill_rebuild(forecaster->fleet, &run->rebuild_cursor, clock_now());
    } while (progress == REBUILD_CONTINUE && clock_monotonic() <= deadline);

    if (progress == REBUILD_FINISHED)
        start_batch(run);
    else
        store_sync(forecaster->store, on_stored, run);
}

void forecaster_run(struct forecaster *forecaster, void (*done)(void *context), void *context)
{
    struct run *run = xcalloc(1, sizeof *run);

    run->forecaster = forecaster;
    run->done = done;
    run->context = context;
    forecaster->runs_under_way++;
    store_sync(forecaster->store, on_stored, run);
}

bool forecaster_is_busy(const struct forecaster *forecaster)
{
    return forecaster->runs_under_way > 0 || journal_forecast_requests(forecaster->fleet) > 0;
}

/* Each run passes over the whole fleet, so a large fleet gathers its requests for longer. */
void forecaster_tick(struct forecaster *forecaster, int64_t now)
{
    size_t requests = journal_forecast_requests(forecaster->fleet);
    int64_t pause = fleet_device_count(forecaster->fleet) > SMALL_FLEET ? MINUTE : SECOND;

    if (forecaster->runs_under_way > 0 || requests == 0)
        return;
    if (now - forecaster->last_run_ended >= pause || requests >= MAX_DEVICES_PER_BATCH)
        forecaster_run(forecaster, NULL, NULL);
}
