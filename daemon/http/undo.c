/* The routes that list the imports, and take back an import or a replacement.
 *
 * An undo reads the store, changes the fleet, and answers once the figures are rebuilt. */
#include "http/routes.h"

#include <string.h>

#include "clock.h"
#include "fleet/edit.h"
#include "fleet/full_name.h"
#include "fleet/status.h"
#include "forecast/forecaster.h"
#include "http/page.h"
#include "http/view.h"
#include "log.h"
#include "store/imports.h"
#include "store/store.h"
#include "text/timestamp.h"

#define UNREADABLE "the store cannot be read; see `lifetimectl status`"

/* Changes the fleet and prepares the answer. Returns false if the call has failed instead. */
typedef bool undo_step(struct call *call);

struct pending_undo {
    struct call *call;
    undo_step *step;
};

static void answer_now(void *context)
{
    struct call *call = context;

    call->resume(call);
}

static void on_undo_stored(void *context, bool written)
{
    struct call *call = context;

    /* If the write has failed, the server says so. */
    if (written)
        forecaster_run(call->parts->forecaster, answer_now, call);
    else
        answer_now(call);
}

static void on_store_ready(void *context, bool written)
{
    struct pending_undo *undo = context;
    struct call *call = undo->call;

    call->now = clock_now();
    if (!written) {
        call_fail(call, 503,
                  "nothing was undone, because the store cannot be written; see `lifetimectl "
                  "status`");
        answer_now(call);
    } else if (!undo_is_ready(call->parts->fleet)) {
        store_sync(call->parts->store, on_store_ready, undo);
    } else if (undo->step(call)) {
        store_sync(call->parts->store, on_undo_stored, call);
    } else {
        answer_now(call);
    }
}

static void start_undo(struct call *call, undo_step *step)
{
    struct pending_undo *undo = ARENA_NEW(&call->arena, struct pending_undo, 1);

    *undo = (struct pending_undo){ call, step };
    call->deferred = true;
    store_sync(call->parts->store, on_store_ready, undo);
}

static json_t *view_count(const struct stored_import *import, int64_t count)
{
    return import->has_undo_log ? json_integer(count) : json_null();
}

static json_t *view_import(struct call *call, void *object)
{
    const struct stored_import *import = object;
    const struct import_summary *summary = &import->summary;
    json_t *json = json_object();

    (void)call;
    SET("id", json_integer(summary->id));
    SET("time", json_of_time(summary->time));
    SET("actor", json_of_text(summary->actor));
    SET("name", json_of_text(summary->name));
    SET("rows", view_count(import, summary->rows));
    SET("devices", view_count(import, summary->devices));
    SET("new_devices", view_count(import, summary->new_devices));
    SET("from", json_of_time(summary->first));
    SET("to", json_of_time(summary->last));
    SET("undone", json_of_time(import->undone_at));
    SET("undone_by", json_of_text(import->undone_by));
    return json;
}

void route_imports(struct call *call)
{
    struct page *page = page_start(call, false);
    stored_import_list imports = { 0 };

    if (page && !imports_read(call->parts->store, 0, &call->arena, &imports)) {
        call_fail(call, 503, UNREADABLE);
    } else if (page) {
        VEC_EACH (import, imports)
            page_offer(page, (struct page_item){
                                 .number = (double)import->summary.id,
                                 .text = "",
                                 .id = "-",
                                 .object = arena_copy(&call->arena, import, 1, sizeof *import) });
        page_answer(page, "imports", view_import);
    }
    VEC_FREE(imports);
}

/* Finds the import that the call names. Fails the call unless that import still stands. */
static bool find_import(struct call *call, struct stored_import *import)
{
    bool is_number = strspn(call->subject, "0123456789") == strlen(call->subject);
    int64_t id = is_number ? strtoll(call->subject, NULL, 10) : 0;
    stored_import_list found = { 0 };
    bool ok = id == 0 || imports_read(call->parts->store, id, &call->arena, &found);
    bool exists = found.n > 0;

    if (exists)
        *import = found.at[0];
    VEC_FREE(found);
    if (!ok)
        return call_fail(call, 503, UNREADABLE);
    if (!exists)
        return call_fail(call, 404,
                         "there is no import \"%.200s\"; `lifetimectl imports` lists their ids",
                         call->subject);
    if (import->undone_at)
        return call_fail(call, 409,
                         "import %lld was already undone at %s; to bring its rows back, import the "
                         "file again",
                         (long long)id, timestamp_format(import->undone_at).text);
    if (!import->has_undo_log)
        return call_fail(
            call, 409,
            "import %lld cannot be undone: release 0.1.0 made it, and kept no record "
            "of what it changed; `lifetimectl forget` retires a device that it created",
            (long long)id);
    return true;
}

static bool undo_import_step(struct call *call)
{
    struct stored_import stored = { 0 };

    if (!find_import(call, &stored))
        return false;

    struct import_to_undo import = { .id = stored.summary.id,
                                     .time = stored.summary.time,
                                     .name = stored.summary.name,
                                     .folded_since = stored.folded_since };
    struct undo_result result = { 0 };
    struct diag err = { 0 };
    bool ok = imports_read_log(call->parts->store, import.id, &call->arena, &import.log);

    if (ok)
        undo_import(call->parts->fleet, &import, call->actor, call->now, &result, &err);
    VEC_FREE(import.log);
    if (!ok)
        return call_fail(call, 503, UNREADABLE);
    if (diag_failed(&err))
        return call_fail(call, 409, "import %lld cannot be undone: %s", (long long)import.id,
                         err.text);
    log_info("%s has undone import %lld (%s)", call->actor, (long long)import.id, import.name);
    stored.undone_at = call->now;
    stored.undone_by = call->actor;

    json_t *json = view_import(call, &stored);

    SET("removed_devices", json_integer((json_int_t)result.devices));
    SET("removed_replacements", json_integer((json_int_t)result.replacements));
    call_answer(call, json);
    return true;
}

void route_undo_import(struct call *call)
{
    start_undo(call, undo_import_step);
}

/* The device is NULL if the subject is an agent. */
static void answer_undone_replacement(struct call *call, const struct device *device,
                                      json_t *replacement, bool unit_restored)
{
    json_t *json = json_object();

    SET("id", json_of_text(call->subject));
    SET("full_name", full_name_as_json(device));
    SET("replacement", replacement);
    SET("unit_restored", json_boolean(unit_restored));
    call_answer(call, json);
}

static bool undo_replace_step(struct call *call)
{
    struct fleet *fleet = call->parts->fleet;
    struct device *device = routes_device(call);

    if (!device)
        return false;

    struct replacement *replacement = undo_last_replacement(fleet, device);

    if (!replacement)
        return call_fail(call, 409, "%s has no replacement to undo", device_id(device));

    int64_t unit = unit_status(fleet, replacement->new_unit).key;
    json_t *before = view_replacement(fleet, replacement);
    struct diag err = { 0 };
    undo_log log = { 0 };

    if (imports_read_log_of_unit(call->parts->store, unit, &call->arena, &log))
        undo_replacement(fleet, replacement, &log, call->actor, call->now, &err);
    else
        diag_fail(&err, NOWHERE, UNREADABLE);
    VEC_FREE(log);
    if (diag_failed(&err)) {
        json_decref(before);
        return call_fail(call, 409, "the replacement in %s at %s cannot be undone: %s",
                         device_id(device), timestamp_format(replacement->time).text, err.text);
    }
    log_info("%s has undone the replacement in %s", call->actor, device_id(device));
    answer_undone_replacement(call, device, before, replacement->is_void);
    return true;
}

/* The subject is a device, or else an agent whose trap reported a worn laser without naming it. */
void route_undo_replace(struct call *call)
{
    struct fleet *fleet = call->parts->fleet;
    struct agent *agent = fleet_find_agent(fleet, call->subject);
    const struct table *wear_alarms = &call->parts->alarms->by_resource[ALARM_LASER_WEAR];

    if (agent && !agent_status(agent).end_of_life_reported &&
        !fleet_find_device(fleet, call->subject) && table_get(wear_alarms, call->subject)) {
        edit_restore_unnamed_laser(fleet, agent, call->actor, call->now);
        answer_undone_replacement(call, NULL, json_null(), false);
    } else {
        start_undo(call, undo_replace_step);
    }
}
