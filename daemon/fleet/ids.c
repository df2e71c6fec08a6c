#include "fleet/ids.h"

#include <string.h>

#include "fleet/overrides.h"
#include "fleet/presence.h"
#include "log.h"

void ids_compose(struct buf *id, const struct agent *agent, const struct observation *observation,
                 int clashes)
{
    const char *delimiter = ":";

    buf_clear(id);
    buf_puts(id, agent->name);
    for (int i = 0; i < clashes; i++) {
        buf_printf(id, "%s%s", delimiter, kind_names[observation->kind]);
        delimiter = ".";
    }
    if (*observation->key)
        buf_printf(id, "%s%s", delimiter, observation->key);
}

/* Adds a change for each device that is in the way of another. The new ids go into the arena. */
static void make_room(struct fleet *fleet, new_id_list *changes, struct arena *arena)
{
    struct table leaving = { 0 };
    struct table wanted = { 0 };
    size_t count = changes->n;

    VEC_EACH (change, *changes) {
        table_put(&leaving, change->device->id, change->device);
        table_put(&wanted, change->id, change->device);
    }
    for (size_t i = 0; i < count; i++) {
        const char *id = changes->at[i].id;
        struct device *holder = fleet_find_device(fleet, id);

        if (!holder || table_get(&leaving, id))
            continue;
        while (fleet_find_device(fleet, id) || table_get(&wanted, id))
            id = arena_printf(arena, "%s~", id);
        table_put(&wanted, id, holder);
        VEC_PUSH(*changes, (struct new_id){ holder, id });
    }
    table_free(&leaving);
    table_free(&wanted);
}

/* `verify` holds a device's overrides against the last event about its id. */
static void record_overrides(struct fleet *fleet, const char *id, const char *json, int64_t now)
{
    struct audit_event event = { .time = now, .type = "overrides", .resource = id, .text = json };

    journal_add_event(fleet, event, NULL);
}

static void record_new_id(struct fleet *fleet, struct device *device, const char *old_id,
                          const char *why, int64_t now)
{
    char *text = xasprintf("%s is now %s, because %s", old_id, device->id, why);
    struct audit_event event = {
        .time = now, .type = "renamed", .resource = device->id, .text = text
    };

    log_debug(DEBUG_FLEET, "%s", text);
    journal_add_event(
        fleet, event,
        json_pack("{sI so}", "device", (json_int_t)device->key, "from", json_of_text(old_id)));
    if (device_overrides(device))
        record_overrides(fleet, device->id, device_overrides(device), now);
    journal_device_changed(fleet, device);
    journal_id_changed(fleet, (struct id_change){ .type = ID_OF_DEVICE,
                                                  .from = old_id,
                                                  .to = device->id,
                                                  .had_agent = device->agent != NULL });
    free(text);
}

void ids_change(struct fleet *fleet, new_id_list *changes, const char *why, int64_t now)
{
    struct arena arena = { 0 };
    size_t asked_for = changes->n;

    make_room(fleet, changes, &arena);

    const char **old_ids = ARENA_NEW(&arena, const char *, changes->n);
    struct position_history **histories = ARENA_NEW(&arena, struct position_history *, changes->n);

    for (size_t i = 0; i < changes->n; i++) {
        struct device *device = changes->at[i].device;

        old_ids[i] = device->id;
        histories[i] = fleet_position_history(fleet, device);
        if (histories[i])
            table_put(&fleet->histories_by_id, device->id, NULL);
        if (device_overrides(device))
            record_overrides(fleet, device->id, "{}", now);
    }
    for (size_t i = 0; i < changes->n; i++) {
        struct device *device = changes->at[i].device;

        fleet_set_id(fleet, device, changes->at[i].id);
        changes->at[i].id = device->id;
        if (histories[i])
            table_put(&fleet->histories_by_id, device->id, histories[i]);
        if (device->agent)
            VEC_FREE(device->agent->by_name);
        if (!strchr(device->id, ':'))
            device->name = NULL; /* The agent is the device. */
        record_new_id(fleet, device, old_ids[i],
                      i < asked_for ? why : "another device has taken its id", now);
    }
    journal_end_id_changes(fleet);
    for (size_t i = asked_for; i < changes->n; i++) {
        struct device *device = changes->at[i].device;

        if (device->retired)
            continue;
        log_warning("%s is retired as %s, because another device has taken its id", old_ids[i],
                    device->id);
        presence_retire(fleet, device, now);
    }
    arena_free(&arena);
}
