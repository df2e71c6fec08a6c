/* The routes by which an operator forgets a device, or all the devices of an agent. */
#include "http/routes.h"

#include "alarm/outbox.h"
#include "alarm/rules.h"
#include "fleet/edit.h"
#include "fleet/full_name.h"

/* Each counts some of the devices that were forgotten. */
struct outcome {
    json_int_t still_listed;
    json_int_t discarded;
};

static size_t count_raised(const struct alarms *alarms, const device_set *devices)
{
    size_t count = 0;

    VEC_EACH (device, *devices)
        for (enum alarm_type type = 0; type < ALARM_TYPES; type++)
            if (alarms_active(alarms, device_id(*device), type))
                count++;
    return count;
}

/* Returns the members that the answers of both routes have, or NULL if the call has failed. */
static json_t *forget(struct call *call, const device_set *devices, struct agent *agent)
{
    struct alarms *alarms = call->parts->alarms;
    struct forget_request request = { .actor = call->actor };
    struct outcome outcome = { 0 };

    if (!call_flag(call, "erase", &request.erase) ||
        !call_flag(call, "decommissioned", &request.decommissioned))
        return NULL;

    rules_review_changes(alarms, call->now);

    size_t raised = count_raised(alarms, devices);

    edit_forget(call->parts->fleet, devices, &request, call->now);
    if (agent && request.erase)
        edit_erase_agent_labels(call->parts->fleet, agent, call->actor, call->now);
    rules_review_changes(alarms, call->now);
    if (request.erase)
        outboxes_erase(alarms, devices);
    VEC_EACH (device, *devices) {
        outcome.still_listed += device_is_listed(*device);
        outcome.discarded += device_is_discarded(*device);
    }
    return json_pack("{sI sI sI sI sb}", "forgotten", (json_int_t)devices->n, "alarms_cleared",
                     (json_int_t)(raised - count_raised(alarms, devices)), "still_listed",
                     outcome.still_listed, "discarded", outcome.discarded, "erased", request.erase);
}

void route_forget_device(struct call *call)
{
    struct device *device = routes_device(call);
    json_t *json = device ? forget(call, &(device_set){ .at = &device, .n = 1 }, NULL) : NULL;

    if (!json)
        return;
    SET("id", json_of_text(device_id(device)));
    SET("full_name", full_name_as_json(device));
    call_answer(call, json);
}

void route_forget_agent(struct call *call)
{
    struct agent *agent = fleet_find_agent(call->parts->fleet, call->subject);
    device_set devices = fleet_devices_under(call->parts->fleet, call->subject);
    json_t *json = NULL;

    if (agent || devices.n > 0)
        json = forget(call, &devices, agent);
    else
        call_fail(call, 404, "there is no agent \"%.200s\"; list them with `lifetimectl agents`",
                  call->subject);
    if (json) {
        SET("agent", json_of_text(call->subject));
        call_answer(call, json);
    }
    VEC_FREE(devices);
}
