#include "import/import.h"

#include <string.h>
#include <unistd.h>

#include "clock.h"
#include "import/merge.h"
#include "jobs.h"
#include "log.h"
#include "forecast/forecaster.h"
#include "store/store.h"

struct import {
    struct job job;
    struct daemon *daemon;
    struct import_request request;
    struct manifest manifest;
    const char *stage_path;
    struct diag err;
    size_t new_devices;
    struct import *next; /* waiting for its turn */
};

static void finish(struct import *import, enum import_result result)
{
    struct daemon *daemon = import->daemon;

    daemon->imports = import->next;
    import->request.done(import->request.context,
                         &(struct import_report){ result, import->err.text, &import->manifest,
                                                  import->new_devices });
    manifest_free(&import->manifest);
    free(import);
    if (daemon->imports)
        jobs_add(daemon->jobs, &daemon->imports->job);
}

static void on_forecast(void *import)
{
    finish(import, IMPORT_DONE);
}

static void on_stored(void *context, bool written)
{
    struct import *import = context;

    if (written) {
        outlook_renew(import->daemon, on_forecast, import);
        return;
    }
    diag_fail(
        &import->err, NOWHERE,
        "the store cannot be written, so the file is kept only if that mends before a restart; "
        "see the status, and then import it again, which does no harm");
    finish(import, IMPORT_UNAVAILABLE);
}

static void on_staged(struct job *job)
{
    struct import *import = (struct import *)job;
    struct daemon *daemon = import->daemon;
    struct manifest *manifest = &import->manifest;

    if (job->cancelled || store_health(daemon->store).fault)
        diag_fail(
            &import->err, NOWHERE,
            "the daemon is stopping, or its store cannot be written; import the file again later");
    if (diag_failed(&import->err)) {
        unlink(import->stage_path);
        finish(import, strncmp(import->err.text, manifest->name, strlen(manifest->name))
                           ? IMPORT_UNAVAILABLE
                           : IMPORT_BAD_FILE);
        return;
    }

    struct fleet *fleet = &daemon->fleet;
    size_t before = fleet->devices.n;

    fleet->journal.stage = xstrdup(import->stage_path);
    VEC_EACH (device, manifest->devices)
        merge_device(fleet, manifest, *device);
    import->new_devices = fleet->devices.n - before;
    fleet_record(fleet, clock_now(), "import", NULL, import->request.actor,
                 "%s: %lld rows for %zu devices", manifest->name, (long long)manifest->rows,
                 manifest->devices.n);
    log_info("importing %s: %lld rows for %zu devices", manifest->name, (long long)manifest->rows,
             manifest->devices.n);
    store_sync(daemon->store, on_stored, import);
}

static void stage(struct job *job)
{
    struct import *import = (struct import *)job;

    manifest_read(&import->manifest, import->stage_path, &import->err);
}

void import_start(struct daemon *daemon, const struct import_request *request)
{
    struct import *import = xcalloc(1, sizeof *import), **last = &daemon->imports;
    struct manifest *manifest = &import->manifest;
    const struct models *models = &daemon->config->models;

    import->job.work = stage;
    import->job.done = on_staged;
    import->daemon = daemon;
    import->request = *request;
    manifest->stream = request->stream;
    manifest->name = request->name;
    manifest->zone = request->zone;
    manifest->date_order = request->date_order;
    manifest->now = clock_now();
    manifest->cancelled = &import->job.cancelled;
    manifest->models = ARENA_NEW(&manifest->arena, const char *, models->all.n + 1);
    for (size_t i = 0; i < models->all.n; i++)
        manifest->models[i] = arena_strdup(&manifest->arena, models->all.at[i]->name);
    VEC_EACH (replacement, daemon->fleet.replacements) {
        struct handover handover = { replacement->time,
                                     table_get(&manifest->handovers, replacement->device->id) };

        table_put(&manifest->handovers, replacement->device->id,
                  arena_copy(&manifest->arena, &handover, 1, sizeof handover));
    }
    import->stage_path = arena_printf(&manifest->arena, "%s.import-%u", daemon->config->database,
                                      daemon->imports_begun++);
    while (*last)
        last = &(*last)->next;
    *last = import;
    if (daemon->imports == import)
        jobs_add(daemon->jobs, &import->job);
}

int64_t import_progress(const struct daemon *daemon)
{
    return daemon->imports ? daemon->imports->manifest.rows : -1;
}
