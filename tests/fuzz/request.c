/* Requests to the routes that need only the fleet: "METHOD PATH", then "NAME=VALUE" on each line,
 * and after an empty one, the body. */
#include <assert.h>
#include <string.h>

#include "base/units.h"
#include "fleet/identity.h"
#include "fleet/overrides.h"
#include "http/routes.h"
#include "targets.h"

#define NOW (56 * YEAR)

static bool needs_only_the_fleet(const struct route *route)
{
    void (*const handlers[])(struct call * call) = { route_agents,    route_devices,  route_device,
                                                     route_fleet,     route_models,   route_alarms,
                                                     route_ack,       route_shelve,   route_shelves,
                                                     route_add_shelf, route_end_shelf };

    for (size_t i = 0; i < COUNT(handlers); i++)
        if (route->handle == handlers[i])
            return true;
    return false;
}

static void ask(struct call *call, char *text)
{
    const char *method = strsep(&text, " "), *path = strsep(&text, "\n");
    const struct route *route = path ? routes_find(call, method, path) : NULL;

    for (char *line; (line = strsep(&text, "\n")) && *line;) {
        const char *name = strsep(&line, "=");

        VEC_PUSH(call->arguments, (struct argument){ name, line ? line : "" });
    }
    buf_puts(&call->body, text ? text : "");
    if (route && needs_only_the_fleet(route) && routes_check_arguments(call, route))
        route->handle(call);
    while (call->producer && call->producer(call, &call->answer))
        continue;

    json_t *answer = json_loads(buf_text(&call->answer), 0, NULL);

    assert(answer || !call->answer.length);
    json_decref(answer);
}

void fuzz_request(struct input input)
{
    struct daemon daemon = { .config = (struct config *)fuzz_defaults(),
                             .fleet.config = fuzz_defaults(),
                             .alarms.fleet = &daemon.fleet };
    struct call call = { .daemon = &daemon, .now = NOW, .actor = "a" };

    for (enum kind kind = 0; kind < KINDS; kind++) {
        struct device *device = fleet_add_device(&daemon.fleet, NULL, kind_names[kind], kind);

        identity_install(&daemon.fleet, device, NOW - DAY);
        device->unit->ledger = (struct ledger){ .on = HOUR, .sleep = kind * HOUR, .cycles = kind };
        notes_set_label(&daemon.fleet, device, "link", kind % 2 ? "x" : "y");
    }
    alarms_raise(&daemon.alarms, "edfa", ALARM_LASER_WEAR, SEVERITY_MAJOR, "cause", "text", NOW);
    ask(&call, arena_strdup(&call.arena, input.text));
    VEC_FREE(call.arguments);
    buf_free(&call.body);
    buf_free(&call.answer);
    arena_free(&call.arena);
    alarms_free(&daemon.alarms);
    fleet_free(&daemon.fleet);
}
