/* The routes that override the thresholds and the other parameters of devices. */
#include "http/routes.h"

#include <string.h>

#include "fleet/edit.h"
#include "forecast/forecaster.h"
#include "http/filter.h"
#include "snmp/poller.h"

/* Applies a JSON merge patch (RFC 7386), in which null removes a key. Beyond the RFC, an object
 * that is left empty is removed too. */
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

/* Returns the device's overrides as they would be after the patch, or NULL if none would be left.
 */
static const char *patched_overrides(struct call *call, const struct device *device, json_t *patch)
{
    const char *before = device_overrides(device);
    json_t *json = json_loads(before ? before : "{}", 0, NULL);
    struct buf text = { 0 };

    merge_patch(json, patch);
    json_append_to(&text, json);

    const char *after =
        strcmp(buf_text(&text), "{}") ? arena_strdup(&call->arena, text.data) : NULL;

    buf_free(&text);
    return after;
}

/* Applies the body to all of the devices. If it is wrong for any of them, this changes none,
 * answers 400 and returns false. */
static bool patch_devices(struct call *call, struct device *const *devices, size_t n)
{
    struct fleet *fleet = call->parts->fleet;
    struct diag err = { 0 };
    const char **texts = ARENA_NEW(&call->arena, const char *, n);
    json_t *patch = NULL;

    if (yaml_is_map(call_body(call, &err), NULL, &err))
        patch = json_loadb(buf_text(&call->body), call->body.length, 0, NULL);
    if (!patch)
        diag_fail(&err, NOWHERE,
                  "the body is empty; send overrides such as {\"laser\": {\"threshold\": 640}}");
    for (size_t i = 0; i < n && !diag_failed(&err); i++) {
        texts[i] = patched_overrides(call, devices[i], patch);
        edit_check_overrides(fleet, devices[i], texts[i], &err);
    }
    json_decref(patch);
    if (diag_failed(&err))
        return call_fail(call, 400, "%s", err.text);
    for (size_t i = 0; i < n; i++) {
        edit_overrides(fleet, devices[i], texts[i], call->actor, call->now);
        poller_confirm_reading(call->parts->poller, devices[i]);
    }
    return true;
}

static void answer_device(void *context)
{
    struct call *call = context;

    call_answer(call, routes_view_device(call, routes_device(call)));
    call->resume(call);
}

/* The answer waits for the forecaster, so that it shows the forecast for the new limits. */
void route_patch_device(struct call *call)
{
    struct device *device = routes_device(call);

    if (device && patch_devices(call, &device, 1)) {
        call->deferred = true;
        forecaster_run(call->parts->forecaster, answer_device, call);
    }
}

static void resume(void *context)
{
    struct call *call = context;

    call->resume(call);
}

void route_patch_devices(struct call *call)
{
    VEC(struct device *) chosen = { 0 };
    struct filter filter;

    if (!filter_read(call, &filter))
        return;
    FLEET_EACH_DEVICE (device, call->parts->fleet)
        if (filter_matches(&filter, device))
            VEC_PUSH(chosen, device);
    if (!filter_has_criteria(&filter))
        call_fail(call, 400, "this would change every device; name one, or give a filter");
    else if (!chosen.n)
        call_fail(call, 404, "no device fits this filter; try it with `lifetimectl devices`");
    else if (patch_devices(call, chosen.at, chosen.n)) {
        call_answer(call, json_pack("{sI}", "changed", (json_int_t)chosen.n));
        call->deferred = true;
        forecaster_run(call->parts->forecaster, resume, call);
    }
    VEC_FREE(chosen);
}
