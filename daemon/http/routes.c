#include "http/routes.h"

#include <string.h>

#include "http/filter.h"
#include "http/page.h"
#include "text/words.h"

static const struct route routes[] = {
    { "GET", "/healthz", ROLE_NONE, WAIT_NEVER, NULL, route_health },
    { "GET", "/", ROLE_NONE, WAIT_NEVER, NULL, route_web },
    { "GET", "/web/*", ROLE_NONE, WAIT_NEVER, NULL, route_web },
    { "GET", "/api/v1/openapi.json", ROLE_READ, WAIT_NEVER, WORDS(NULL), route_openapi },
    { "GET", "/metrics", ROLE_READ, WAIT_NEVER, NULL, route_metrics },
    { "GET", "/api/v1/status", ROLE_READ, WAIT_NEVER, WORDS(NULL), route_status },
    { "GET", "/api/v1/agents", ROLE_READ, WAIT_NEVER, WORDS("q", "reachable", PAGE_ARGUMENTS),
      route_agents },
    { "GET", "/api/v1/devices", ROLE_READ, WAIT_NEVER,
      WORDS(FILTER_ARGUMENTS, "sort", PAGE_ARGUMENTS), route_devices },
    { "GET", "/api/v1/devices/*/history", ROLE_READ, WAIT_BEFORE, WORDS("from", "to", "window"),
      route_history },
    { "POST", "/api/v1/devices/*/replace", ROLE_ADMIN, WAIT_AFTER, WORDS(NULL), route_replace },
    { "GET", "/api/v1/devices/*", ROLE_READ, WAIT_IF_ASKED, WORDS("from", "to", "window"),
      route_device },
    { "PATCH", "/api/v1/devices/*", ROLE_ADMIN, WAIT_AFTER, WORDS(NULL), route_patch_device },
    { "PATCH", "/api/v1/devices", ROLE_ADMIN, WAIT_AFTER, WORDS(FILTER_ARGUMENTS),
      route_patch_devices },
    { "POST", "/api/v1/import", ROLE_ADMIN, WAIT_UPLOAD, WORDS("name", "timezone", "date_order"),
      route_import },
    { "GET", "/api/v1/fleet", ROLE_READ, WAIT_NEVER,
      WORDS(FILTER_ARGUMENTS, "group_by", "recent", PAGE_ARGUMENTS), route_fleet },
    { "GET", "/api/v1/models", ROLE_READ, WAIT_NEVER, WORDS("used", "confidence", PAGE_ARGUMENTS),
      route_models },
    { "GET", "/api/v1/plan", ROLE_READ, WAIT_NEVER,
      WORDS(FILTER_ARGUMENTS, "horizon", "window", "strategy", "format"), route_plan },
    { "GET", "/api/v1/export", ROLE_READ, WAIT_SETTLED,
      WORDS("what", "format", "from", "to", "device", "shard"), route_export },
    { "GET", "/api/v1/backup", ROLE_READ, WAIT_SETTLED, WORDS(NULL), route_backup },
    { "GET", "/api/v1/verify", ROLE_READ, WAIT_BEFORE, WORDS("head"), route_verify },
    { "GET", "/api/v1/alarms", ROLE_READ, WAIT_AFTER,
      WORDS("all", "resource", "type", "severity", "operator_state", PAGE_ARGUMENTS),
      route_alarms },
    { "POST", "/api/v1/alarms/test", ROLE_ADMIN, WAIT_NEVER, WORDS(NULL), route_test_destinations },
    { "POST", "/api/v1/alarms/*/ack", ROLE_ADMIN, WAIT_AFTER, WORDS(NULL), route_ack },
    { "POST", "/api/v1/alarms/*/close", ROLE_ADMIN, WAIT_AFTER, WORDS(NULL), route_close },
    { "POST", "/api/v1/alarms/*/shelve", ROLE_ADMIN, WAIT_AFTER, WORDS(NULL), route_shelve },
    { "GET", "/api/v1/alarms/*", ROLE_READ, WAIT_BEFORE, WORDS(NULL), route_alarm },
    { "GET", "/api/v1/shelves", ROLE_READ, WAIT_NEVER, WORDS("all", PAGE_ARGUMENTS),
      route_shelves },
    { "POST", "/api/v1/shelves", ROLE_ADMIN, WAIT_AFTER, WORDS(NULL), route_add_shelf },
    { "DELETE", "/api/v1/shelves/*", ROLE_ADMIN, WAIT_AFTER, WORDS(NULL), route_end_shelf },
};

static bool matches(struct call *call, const char *pattern, const char *path)
{
    const char *star = strchr(pattern, '*');

    if (!star)
        return !strcmp(pattern, path);

    size_t head = (size_t)(star - pattern), tail = strlen(star + 1), length = strlen(path);

    if (length <= head + tail || strncmp(path, pattern, head) != 0 ||
        strcmp(path + length - tail, star + 1) != 0)
        return false;
    call->subject = arena_strndup(&call->arena, path + head, length - head - tail);
    return true;
}

const struct route *routes_find(struct call *call, const char *method, const char *path)
{
    const char *paths[COUNT(routes) + 1] = { NULL }, *other_method = NULL;

    for (size_t i = 0; i < COUNT(routes); i++) {
        paths[i] = routes[i].path;
        if (!matches(call, routes[i].path, path))
            continue;
        if (!strcmp(routes[i].method, strcmp(method, "HEAD") ? method : "GET"))
            return &routes[i];
        other_method = other_method ? other_method : routes[i].method;
    }
    if (other_method)
        call_fail(call, 405, "%.20s is not allowed here; use %s", method, other_method);
    else
        call_fail(call, 404, "there is nothing at %.200s; did you mean %s?", path,
                  words_nearest(paths, path));
    return NULL;
}

bool routes_check_arguments(struct call *call, const struct route *route)
{
    struct diag err = { 0 };

    VEC_EACH (argument, call->arguments)
        if (route->arguments && words_find(route->arguments, argument->name) < 0)
            words_fail(&err, NOWHERE, "parameter", argument->name, route->arguments);
    return !diag_failed(&err) || call_fail(call, 400, "%s", err.text);
}

struct device *routes_device(struct call *call)
{
    struct device *device = fleet_find_device(call->parts->fleet, call->subject);

    if (!device)
        call_fail(
            call, 404,
            "there is no device \"%.200s\"; search for its id with `lifetimectl devices -q TEXT`",
            call->subject);
    return device;
}
