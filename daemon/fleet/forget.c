/* Takes devices out of service on an operator's word. edit.h describes each function. */
#include "fleet/edit.h"

#include "fleet/overrides.h"
#include "fleet/renaming.h"
#include "log.h"

static void erase(struct fleet *fleet, struct device *device)
{
    xstrset(&device->description, NULL);
    overrides_remove_labels(device);
    overrides_resolve(fleet, device);
    VEC_PUSH(fleet->journal.erased_devices, device);
}

static void record(struct fleet *fleet, const struct device *device,
                   const struct forget_request *request, int64_t now)
{
    struct buf text = { 0 };

    buf_puts(&text, "the device was forgotten");
    if (device->discarded)
        buf_puts(&text, ", and its history no longer counts");
    if (request->erase)
        buf_puts(&text, "; its description and labels were erased");

    struct audit_event event = { .time = now,
                                 .type = "forgotten",
                                 .resource = device->id,
                                 .actor = request->actor,
                                 .text = text.data };

    log_debug(DEBUG_FLEET, "%s: %s", device->id, text.data);
    journal_add_event(fleet, event,
                      json_pack("{sI sb sb}", "device", (json_int_t)device->key, "erased",
                                request->erase, "discarded", device->discarded));
    buf_free(&text);
}

void edit_forget(struct fleet *fleet, const device_set *devices,
                 const struct forget_request *request, int64_t now)
{
    bool peers_changed = false;

    VEC_EACH (entry, *devices) {
        struct device *device = *entry;

        /* A device that an agent has listed is real. Forgetting a device again, as for erasing it,
         * does not take back the word that it was decommissioned. */
        bool discarded =
            !device->agent && !request->decommissioned && (!device->forgotten || device->discarded);

        peers_changed = peers_changed || discarded != device->discarded;
        device->discarded = discarded;
        device->forgotten = true;
        device->retired = true;
        if (request->erase)
            erase(fleet, device);
        journal_device_changed(fleet, device);
        journal_request_review(fleet, device);
        record(fleet, device, request, now);
    }

    /* The forecasts of a larger fleet are all made anew within a day. */
    if (peers_changed && fleet->devices.n <= SMALL_FLEET)
        journal_request_all_forecasts(fleet, now);
}

void edit_erase_agent_labels(struct fleet *fleet, struct agent *agent, const char *actor,
                             int64_t now)
{
    if (agent->config || !agent->settings)
        return;

    json_t *json = json_loads(agent->settings, 0, NULL);
    struct buf text = { 0 };

    SET("labels", json_object());
    json_append_to(&text, json);
    free(agent->settings);
    agent->settings = text.data;

    struct audit_event event = {
        .time = now, .type = "agent", .resource = agent->name, .actor = actor, .text = text.data
    };

    journal_agent_changed(fleet, agent);
    journal_add_event(fleet, event, NULL);
}

device_set fleet_devices_under(const struct fleet *fleet, const char *agent_name)
{
    device_set devices = { 0 };

    FLEET_EACH_DEVICE (device, fleet)
        if (renaming_is_id_under(device->id, agent_name))
            VEC_PUSH(devices, device);
    return devices;
}

bool device_is_forgotten(const struct device *device)
{
    return device->forgotten;
}

bool device_is_discarded(const struct device *device)
{
    return device->discarded;
}

bool device_is_listed(const struct device *device)
{
    return device->agent && device->agent->config && !device->gone_since;
}
