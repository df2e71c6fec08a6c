/* The route by which an operator records a replacement. */
#include "http/routes.h"

#include "fleet/edit.h"
#include "fleet/full_name.h"
#include "http/view.h"
#include "snmp/poller.h"
#include "text/words.h"

struct replace_request {
    bool failed;
    const char *reason; /* May be NULL. */
};

/* Answers 400 and returns false if the body is wrong. `failed` holds its default on entry. */
static bool read_body(struct call *call, struct replace_request *request)
{
    struct diag err = { 0 };
    const struct yaml *body = call_body(call, &err);

    yaml_is_map(body, WORDS("failed", "reason"), &err);
    request->failed = yaml_bool(yaml_get(body, "failed"), request->failed, &err);
    request->reason = yaml_text(yaml_get(body, "reason"), NULL, &err);
    if (diag_failed(&err))
        return call_fail(call, 400, "%s", err.text);
    return true;
}

/* The device is NULL if the subject is an agent. */
static void answer(struct call *call, const struct device *device, json_t *replacement)
{
    json_t *json = json_object();

    SET("id", json_of_text(call->subject));
    SET("full_name", full_name_as_json(device));
    SET("replacement", replacement);
    call_answer(call, json);
}

static void replace_unit(struct call *call, struct device *device)
{
    struct fleet *fleet = call->parts->fleet;
    struct replace_request request = { .failed =
                                           device_status(fleet, device, call->now).laser_failed };

    if (!read_body(call, &request))
        return;

    const struct replacement *replacement =
        edit_replace(fleet, device, request.failed, call->actor, request.reason, call->now);

    poller_poll_now(call->parts->poller, device);
    answer(call, device, view_replacement(fleet, replacement));
}

static void replace_unnamed_laser(struct call *call, struct agent *agent)
{
    struct replace_request request = { 0 };

    if (!read_body(call, &request))
        return;
    edit_replace_unnamed_laser(call->parts->fleet, agent, call->actor, request.reason, call->now);
    answer(call, NULL, json_null());
}

/* The subject is a device, or else an agent whose trap reported a worn laser without naming it. */
void route_replace(struct call *call)
{
    const struct fleet *fleet = call->parts->fleet;
    struct agent *agent = fleet_find_agent(fleet, call->subject);

    if (agent && agent_status(agent).end_of_life_reported &&
        !fleet_find_device(fleet, call->subject)) {
        replace_unnamed_laser(call, agent);
        return;
    }

    struct device *device = routes_device(call);

    if (device)
        replace_unit(call, device);
}
