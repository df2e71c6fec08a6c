#include "import/import.h"

#include <unistd.h>

#include "clock.h"
#include "fleet/backfill.h"
#include "fleet/journal.h"
#include "forecast/forecaster.h"
#include "jobs.h"
#include "log.h"
#include "store/store.h"

struct importer {
    struct fleet *fleet;
    struct store *store;
    struct forecaster *forecaster;
    struct jobs *jobs;
    struct import *queue; /* The first import is running, and the others wait. */
};

struct import {
    struct job job; /* This must be the first member. */
    struct importer *importer;
    struct import_request request;
    struct manifest manifest;
    const char *stage_path;
    struct diag err;
    size_t new_devices;
    struct import *next;
};

struct importer *importer_new(struct fleet *fleet, struct store *store,
                              struct forecaster *forecaster, struct jobs *jobs)
{
    struct importer *importer = xcalloc(1, sizeof *importer);

    importer->fleet = fleet;
    importer->store = store;
    importer->forecaster = forecaster;
    importer->jobs = jobs;
    return importer;
}

void importer_free(struct importer *importer)
{
    free(importer);
}

/* Reports the result, and starts the next import. */
static void finish(struct import *import, enum import_result result)
{
    struct importer *importer = import->importer;
    struct import_report report = { .result = result,
                                    .error = import->err.text,
                                    .manifest = &import->manifest,
                                    .new_devices = import->new_devices };

    importer->queue = import->next;
    import->request.done(import->request.context, &report);
    manifest_free(&import->manifest);
    free(import);
    if (importer->queue)
        jobs_add(importer->jobs, &importer->queue->job);
}

static void on_forecasts_done(void *import)
{
    finish(import, IMPORT_DONE);
}

static void on_stored(void *context, bool written)
{
    struct import *import = context;

    if (written) {
        forecaster_run(import->importer->forecaster, on_forecasts_done, import);
        return;
    }
    diag_fail(&import->err, NOWHERE,
              "the store cannot be written, so the file is kept only if that is fixed before a "
              "restart; see the status, and then import it again, which does no harm");
    finish(import, IMPORT_UNAVAILABLE);
}

static void backfill_devices(struct fleet *fleet, const struct manifest *manifest)
{
    struct label *labels = xcalloc(manifest->label_keys.n, sizeof *labels);

    VEC_EACH (entry, manifest->devices) {
        const struct listed_device *listed = *entry;
        struct imported_device device = { .id = listed->id,
                                          .kind = listed->kind.text,
                                          .overrides = listed->overrides.text,
                                          .installed = listed->installed,
                                          .labels = { labels, 0 },
                                          .placements = listed->placements.at,
                                          .placement_count = listed->placements.n };

        for (size_t i = 0; i < manifest->label_keys.n; i++)
            if (listed->labels[i].text)
                labels[device.labels.n++] =
                    (struct label){ manifest->label_keys.at[i], listed->labels[i].text };
        backfill_device(fleet, &device, manifest->now);
    }
    free(labels);
}

static void record_import(struct import *import)
{
    const struct manifest *manifest = &import->manifest;
    char *text = xasprintf("%s: %lld rows for %zu devices", manifest->name,
                           (long long)manifest->rows, manifest->devices.n);
    struct audit_event event = {
        .time = clock_now(), .type = "import", .actor = import->request.actor, .text = text
    };

    journal_add_event(import->importer->fleet, event, NULL);
    log_info("importing %s", text);
    free(text);
}

static void on_staged(struct job *job)
{
    struct import *import = (struct import *)job;
    struct importer *importer = import->importer;
    size_t devices_before = fleet_device_count(importer->fleet);

    if (job->cancelled || store_health(importer->store).error)
        diag_fail(&import->err, NOWHERE,
                  "the daemon is stopping, or its store cannot be written; import the file again "
                  "later");
    if (diag_failed(&import->err)) {
        bool file_is_to_blame = import->err.file == import->manifest.name;

        unlink(import->stage_path);
        finish(import, file_is_to_blame ? IMPORT_BAD_FILE : IMPORT_UNAVAILABLE);
        return;
    }
    backfill_begin(importer->fleet, import->stage_path);
    backfill_devices(importer->fleet, &import->manifest);
    import->new_devices = fleet_device_count(importer->fleet) - devices_before;
    record_import(import);
    store_sync(importer->store, on_stored, import);
}

/* This runs on the worker thread. */
static void stage_file(struct job *job)
{
    struct import *import = (struct import *)job;

    manifest_read(&import->manifest, import->stage_path, &import->err);
}

/* The worker thread must not read the fleet or the config, so the manifest gets copies. */
static void copy_known_facts(struct manifest *manifest, const struct fleet *fleet)
{
    const struct models *models = &fleet_config(fleet)->models;
    struct replacement_list replacements = fleet_replacements(fleet);

    manifest->aliases = aliases_copy(fleet);
    manifest->models = ARENA_NEW(&manifest->arena, const char *, models->all.n + 1);
    for (size_t i = 0; i < models->all.n; i++)
        manifest->models[i] = arena_strdup(&manifest->arena, models->all.at[i]->name);
    VEC_EACH (replacement, replacements) {
        const char *id = device_id((*replacement)->device); /* An id never changes or moves. */
        struct known_swap *swap = ARENA_NEW(&manifest->arena, struct known_swap, 1);

        swap->time = (*replacement)->time;
        swap->serial = arena_strdup(&manifest->arena, replacement_shared_serial(*replacement));
        swap->next = table_get(&manifest->known_swaps, id);
        table_put(&manifest->known_swaps, id, swap);
    }
}

void importer_start(struct importer *importer, const struct import_request *request)
{
    struct import *import = xcalloc(1, sizeof *import);
    struct manifest *manifest = &import->manifest;
    struct import **last = &importer->queue;

    import->job.work = stage_file;
    import->job.done = on_staged;
    import->importer = importer;
    import->request = *request;
    import->stage_path = store_scratch_path(importer->store, &manifest->arena);
    manifest->stream = request->stream;
    manifest->name = request->name;
    manifest->zone = request->zone;
    manifest->date_order = request->date_order;
    manifest->now = clock_now();
    manifest->cancelled = &import->job.cancelled;
    copy_known_facts(manifest, importer->fleet);

    while (*last)
        last = &(*last)->next;
    *last = import;
    if (importer->queue == import)
        jobs_add(importer->jobs, &import->job);
}

int64_t importer_progress(const struct importer *importer)
{
    return importer->queue ? importer->queue->manifest.rows : -1;
}
