/* The routes that set thresholds and import history. */
#include "http/routes.h"

#include <string.h>

#include "fleet/status.h"
#include "fleet/overrides.h"
#include "http/filter.h"
#include "import/import.h"
#include "forecast/forecaster.h"
#include "text/timezone.h"
#include "text/words.h"

/* RFC 7386: null removes a key. An object that is left empty goes too. */
static void merge_patch(json_t *target, json_t *patch)
{
    const char *key;
    json_t *value;

    json_object_foreach (patch, key, value) {
        if (json_is_object(value)) {
            if (!json_is_object(json_object_get(target, key)))
                json_object_set_new(target, key, json_object());
            merge_patch(json_object_get(target, key), value);
        } else {
            json_object_set(target, key, value);
        }
        if (json_is_null(value) ||
            (json_is_object(value) && !json_object_size(json_object_get(target, key))))
            json_object_del(target, key);
    }
}

/* NULL if no override is left. */
static const char *patched(struct call *call, const struct device *device, json_t *patch)
{
    const char *before = device->notes ? device->notes->overrides_text : NULL;
    json_t *json = json_loads(before ? before : "{}", 0, NULL);
    struct buf text = { 0 };

    merge_patch(json, patch);
    json_append_to(&text, json);

    const char *after =
        strcmp(buf_text(&text), "{}") ? arena_strdup(&call->arena, text.data) : NULL;

    buf_free(&text);
    return after;
}

/* Changes all of the devices, or none. */
static bool patch_devices(struct call *call, struct device *const *devices, size_t n)
{
    struct fleet *fleet = &call->daemon->fleet;
    struct diag err = { 0 };
    json_t *patch = yaml_is_map(call_body(call, &err), NULL, &err)
                        ? json_loadb(buf_text(&call->body), call->body.length, 0, NULL)
                        : NULL;
    const char **texts = ARENA_NEW(&call->arena, const char *, n);

    if (!patch)
        diag_fail(&err, NOWHERE,
                  "the body is empty; send overrides such as {\"laser\": {\"threshold\": 640}}");
    for (size_t i = 0; i < n && !diag_failed(&err); i++)
        notes_check(fleet, devices[i], texts[i] = patched(call, devices[i], patch), &err);
    json_decref(patch);
    if (diag_failed(&err))
        return call_fail(call, 400, "%s", err.text);
    for (size_t i = 0; i < n; i++) {
        notes_set_overrides(fleet, devices[i], texts[i]);
        fleet_record(fleet, call->now, "overrides", devices[i]->id, call->actor, "%s",
                     texts[i] ? texts[i] : "{}");
        fleet_touch_device(fleet, devices[i]);
        fleet_touch_unit(fleet, devices[i]->unit);
        fleet_ask_review(fleet, devices[i]);
        outlook_want(call->daemon, devices[i]);
    }
    return true;
}

static void answer_device(void *context)
{
    struct call *call = context;

    call_answer(call, routes_view_device(call, routes_device(call)));
    call->resume(call);
}

void route_patch_device(struct call *call)
{
    struct device *device = routes_device(call);

    if (device && patch_devices(call, &device, 1)) {
        call->deferred = true;
        outlook_renew(call->daemon, answer_device, call);
    }
}

static void resume(void *call)
{
    ((struct call *)call)->resume(call);
}

void route_patch_devices(struct call *call)
{
    VEC(struct device *) chosen = { 0 };
    struct filter filter;

    if (!filter_read(call, &filter))
        return;
    VEC_EACH (device, call->daemon->fleet.devices)
        if (filter_admits(&filter, *device))
            VEC_PUSH(chosen, *device);
    if (!filter_is_narrow(&filter))
        call_fail(call, 400, "this would change every device; name one, or give a filter");
    else if (!chosen.n)
        call_fail(call, 404, "no device fits this filter; try it with `lifetimectl devices`");
    else if (patch_devices(call, chosen.at, chosen.n)) {
        call_answer(call, json_pack("{sI}", "changed", (json_int_t)chosen.n));
        call->deferred = true;
        outlook_renew(call->daemon, resume, call);
    }
    VEC_FREE(chosen);
}

static json_t *view_ignored(const struct manifest *manifest)
{
    json_t *json = json_array();

    VEC_EACH (name, manifest->ignored)
        json_array_append_new(json, json_of_text(*name));
    return json;
}

/* If the file may reach into days whose summaries it cannot change, when those end. */
static int64_t final_before(const struct call *call, const struct import_report *report)
{
    const struct retention_settings *retention = &call->daemon->config->retention;
    const struct manifest *m = report->manifest;
    int64_t kept = MIN(retention->transitions ? retention->transitions : FOREVER,
                       retention->counters ? retention->counters : FOREVER);
    int64_t until = (call->now - MIN(kept, call->now)) / DAY * DAY;

    return m->states + m->counters && m->first < until && report->new_devices < m->devices.n
               ? until
               : NEVER;
}

static void answer_import(void *context, const struct import_report *report)
{
    const struct manifest *m = report->manifest;
    struct call *call = context;

    if (report->result == IMPORT_DONE)
        call_answer(call, json_pack("{sI sI sI sI sI sI sI so so so so}", "rows",
                                    (json_int_t)m->rows, "devices", (json_int_t)m->devices.n,
                                    "new_devices", (json_int_t)report->new_devices, "states",
                                    (json_int_t)m->states, "readings", (json_int_t)m->readings,
                                    "resting_readings", (json_int_t)m->resting_readings, "counters",
                                    (json_int_t)m->counters, "from", json_of_time(m->first), "to",
                                    json_of_time(m->last), "ignored_columns", view_ignored(m),
                                    "final_before", json_of_time(final_before(call, report))));
    else
        call_fail(call, report->result == IMPORT_BAD_FILE ? 400 : 503, "%s", report->error);
    call->resume(call);
}

/* Checks that the `timezone` argument can be loaded. Leaves *zone unchanged for UTC. */
static bool read_zone(struct call *call, const char **zone)
{
    const char *name = call_argument(call, "timezone");
    struct diag err = { 0 };

    if (!name || !strcasecmp(name, "UTC"))
        return true;
    if (!timezone_load(TIMEZONE_DIRECTORY, name, &call->arena, &err))
        return call_fail(call, 400, "%s", err.text);
    *zone = name;
    return true;
}

void route_import(struct call *call)
{
    const char *name = call_argument(call, "name");
    struct import_request request = { .stream = call->spool,
                                      .name = name ? name : "the file",
                                      .actor = call->actor,
                                      .date_order = -1,
                                      .done = answer_import,
                                      .context = call };

    if (!call_choice(call, "date_order", WORDS("dmy", "mdy"), &request.date_order) ||
        !read_zone(call, &request.zone))
        return;
    if (!call->spool || fflush(call->spool) != 0 || ferror(call->spool)) {
        call_fail(call, 503,
                  "the upload cannot be kept beside the database; free some disk space there");
        return;
    }
    call->spool = NULL;
    call->deferred = true;
    import_start(call->daemon, &request);
}
