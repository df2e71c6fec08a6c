#include "forecast/forecaster.h"

#include <math.h>

#include "alarm/rules.h"
#include "clock.h"
#include "fleet/accounting.h"
#include "fleet/status.h"
#include "fleet/lasers.h"
#include "forecast/batch.h"
#include "store/store.h"

#define SLICE 20 /* ms that the loop spends on ledgers at a time */

enum {
    SMALL_FLEET = 20000,
    MOST_WANTED = 4000,    /* devices in one job */
    MOST_CANDIDATES = 200, /* lasers for a prior, */
    MOST_SEARCHED = 2000   /* among so many devices of a model */
};

struct renewal {
    struct forecast_batch tasks; /* first: it is the job */
    struct daemon *daemon;
    void (*done)(void *context);
    void *context;
    size_t next_unit;
    bool imported;
    bool more; /* were wanted than the job holds */
};

void outlook_want(struct daemon *daemon, struct device *device)
{
    daemon->forecasts_wanted += !device->forecast_wanted;
    device->forecast_wanted = true;
}

/* A forecast needs readings on two days. */
static bool has_history(const struct device *device, int64_t now)
{
    return device->unit->n_lasers && !device->retired && device->unit->first_seen / DAY < now / DAY;
}

void outlook_want_all(struct daemon *daemon, bool changed)
{
    int64_t now = clock_now();
    bool all = changed || daemon->fleet.devices.n <= SMALL_FLEET;

    VEC_EACH (device, daemon->fleet.devices)
        if ((all && has_history(*device, now)) || (*device)->unit->needs_rebuild)
            outlook_want(daemon, *device);
}

void outlook_check(struct daemon *daemon, struct device *device, int64_t now)
{
    struct unit *unit = device->unit;

    /* Polls have covered time that was imported ahead of them, and it must not count twice. */
    if (unit->recheck_at && device->agent && device->agent->heard_until > unit->recheck_at) {
        unit->recheck_at = NEVER;
        unit->needs_rebuild = true;
    }
    if (device->unit->needs_rebuild ||
        (has_history(device, now) && (now - device->unit->forecast_hour * HOUR >= DAY ||
                                      lasers_outdated(&daemon->fleet, device))))
        outlook_want(daemon, device);
}

void outlook_tick(struct daemon *daemon, int64_t now)
{
    bool due =
        now - daemon->renewed_at >= (daemon->fleet.devices.n > SMALL_FLEET ? MINUTE : SECOND);

    if (!daemon->renewals && daemon->forecasts_wanted >= (due ? 1 : MOST_WANTED))
        outlook_renew(daemon, NULL, NULL);
}

static void finish(struct renewal *renewal)
{
    renewal->daemon->renewals--;
    renewal->daemon->renewed_at = clock_now();
    if (renewal->done)
        renewal->done(renewal->context);
    forecast_batch_free(&renewal->tasks);
    free(renewal);
}

static void on_synced(void *context, bool written);

static void on_forecast(struct job *job)
{
    struct renewal *renewal = (struct renewal *)job;
    struct fleet *fleet = &renewal->daemon->fleet;

    VEC_EACH (group, renewal->tasks.groups) {
        VEC_EACH (task, (*group)->tasks) {
            struct unit *unit = task->unit;

            if (!task->done)
                continue;
            lasers_find(unit, task->laser)->forecast = task->forecast;
            unit->forecast_hour = (uint32_t)(renewal->tasks.now / HOUR);
            fleet_touch_unit(fleet, unit);
            if (unit->device)
                fleet_ask_review(fleet, unit->device);
        }
    }
    rules_review_asked(&renewal->daemon->alarms, clock_now());
    store_flush(renewal->daemon->store);
    if (renewal->more && !job->cancelled)
        store_sync(renewal->daemon->store, on_synced, renewal);
    else
        finish(renewal);
}

/* Lasers are peers if they have the same name in units of one model and kind. */
static void add_tasks(struct forecast_batch *tasks, const struct fleet *fleet,
                      const struct device *device, bool wanted)
{
    const struct hardware *model = figures_model(fleet, device);
    const struct unit *unit = device->unit;
    int64_t installed = figures_installed(device);

    for (size_t i = 0; i < unit->n_lasers; i++) {
        struct peer_group *group = forecast_batch_group(tasks, model->name, unit->lasers[i].name,
                                                        device->kind, installed != NEVER);
        struct forecast_task task = { .unit = device->unit,
                                      .unit_key = unit->key,
                                      .laser = unit->lasers[i].name,
                                      .wanted = wanted,
                                      .birth = installed ? in_hours(installed) : NAN,
                                      .first_seen = unit->first_seen,
                                      .forecast = unit->lasers[i].forecast };
        struct limits limits = lasers_stated_for(fleet, device, &unit->lasers[i]);

        for (enum limit limit = 0; limit < LIMITS; limit++) {
            task.stated[limit] = limits.value[limit];
            task.peer_limits[limit] = lasers_stated(NULL, model, &unit->lasers[i]).value[limit];
        }
        task.design_life = hardware_param(model, PARAM_DESIGN_LIFE, 10 * HOURS_PER_YEAR);
        if (task.wanted || group->tasks.n < MOST_CANDIDATES)
            VEC_PUSH(group->tasks, task);
    }
}

struct search {
    const char *model;
    size_t devices[KINDS];
};

typedef VEC(struct search) search_list;

/* True for the first so many devices of each model and kind. */
static bool may_be_peer(search_list *searches, const struct fleet *fleet,
                        const struct device *device)
{
    const char *model = figures_model(fleet, device)->name;

    VEC_EACH (search, *searches)
        if (search->model == model)
            return ++search->devices[device->kind] < MOST_SEARCHED;
    VEC_PUSH(*searches, (struct search){ .model = model });
    return true;
}

static void start_forecasts(struct renewal *renewal)
{
    struct daemon *daemon = renewal->daemon;
    struct forecast_batch *tasks = &renewal->tasks;
    search_list searches = { 0 };
    size_t taken = 0;

    forecast_batch_free(tasks);
    tasks->now = clock_now();
    tasks->database = arena_strdup(&tasks->arena, daemon->config->database);
    /* What was imported for one unit changes the prior of its peers, so a small fleet is done
     * whole. */
    if (renewal->imported)
        outlook_want_all(daemon, false);
    renewal->imported = false;
    VEC_EACH (device, daemon->fleet.devices) {
        bool wanted = (*device)->forecast_wanted && taken < MOST_WANTED;

        if ((may_be_peer(&searches, &daemon->fleet, *device) || wanted) &&
            has_history(*device, tasks->now))
            add_tasks(tasks, &daemon->fleet, *device, wanted);
        (*device)->forecast_wanted &= !wanted;
        taken += wanted;
    }
    VEC_FREE(searches);
    daemon->forecasts_wanted -= taken;
    renewal->more = daemon->forecasts_wanted && taken == MOST_WANTED;
    tasks->job.work = forecast_batch_run;
    tasks->job.done = on_forecast;
    jobs_add(daemon->jobs, &tasks->job);
}

static bool restate_lasers(struct store *store, struct unit *unit)
{
    float latest[WEAR_RUN];

    for (size_t i = 0; i < unit->n_lasers; i++) {
        if (!store_latest_imported(store, unit, unit->lasers[i].name, latest))
            return false;
        lasers_restate(&unit->lasers[i], latest);
    }
    return true;
}

/* A ledger can be recomputed only while the store holds all that the unit has been through. */
static void on_synced(void *context, bool written)
{
    struct renewal *renewal = context;
    struct daemon *daemon = renewal->daemon;
    struct fleet *fleet = &daemon->fleet;
    int64_t until = clock_monotonic() + SLICE;

    if (!written || daemon->stopping) {
        finish(renewal);
        return;
    }
    for (; renewal->next_unit < fleet->units.n; renewal->next_unit++) {
        struct unit *unit = fleet->units.at[renewal->next_unit];
        struct ledger ledger = { 0 };

        if (!unit->needs_rebuild)
            continue;
        if (clock_monotonic() > until || !books_are_stored(fleet, unit)) {
            store_sync(daemon->store, on_synced, renewal);
            return;
        }
        if (figures_window(fleet, unit, (struct interval){ 0, FOREVER / 2 }, 0, &ledger) < 0 ||
            !restate_lasers(daemon->store, unit))
            continue;
        books_restate(fleet, unit, ledger);
        figures_refresh(fleet, unit, clock_now(), 0);
        renewal->imported = true;
        if (unit->device) {
            outlook_want(daemon, unit->device);
            fleet_ask_review(fleet, unit->device);
        }
    }
    start_forecasts(renewal);
}

void outlook_renew(struct daemon *daemon, void (*done)(void *context), void *context)
{
    struct renewal *renewal = xcalloc(1, sizeof *renewal);

    renewal->daemon = daemon;
    renewal->done = done;
    renewal->context = context;
    daemon->renewals++;
    store_sync(daemon->store, on_synced, renewal);
}
