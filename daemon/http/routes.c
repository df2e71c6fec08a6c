#include "http/routes.h"

#include <string.h>

#include "http/filter.h"
#include "http/page.h"
#include "text/words.h"

/* The first match wins, so a path with text after its "*" must come before the plain one. */
static const struct route routes[] = {
    { "GET", "/healthz", ROLE_NONE, SYNC_NONE, NULL, route_health },
    { "GET", "/", ROLE_NONE, SYNC_NONE, NULL, route_web },
    { "GET", "/web/*", ROLE_NONE, SYNC_NONE, NULL, route_web },
    { "GET", "/api/v1/openapi.json", ROLE_READ, SYNC_NONE, WORDS(NULL), route_openapi },
    { "GET", "/metrics", ROLE_READ, SYNC_NONE, NULL, route_metrics },
    { "GET", "/api/v1/status", ROLE_READ, SYNC_NONE, WORDS(NULL), route_status },
    { "GET", "/api/v1/clock", ROLE_READ, SYNC_NONE, WORDS(NULL), route_clock },
    { "POST", "/api/v1/clock/accept", ROLE_ADMIN, SYNC_AFTER, WORDS(NULL), route_accept_clock },
    { "GET", "/api/v1/agents", ROLE_READ, SYNC_NONE, WORDS("q", "reachable", PAGE_ARGUMENTS),
      route_agents },
    { "GET", "/api/v1/devices", ROLE_READ, SYNC_NONE,
      WORDS(FILTER_ARGUMENTS, "sort", PAGE_ARGUMENTS), route_devices },
    { "GET", "/api/v1/devices/*/history", ROLE_READ, SYNC_BEFORE, WORDS("from", "to", "window"),
      route_history },
    { "POST", "/api/v1/devices/*/replace", ROLE_ADMIN, SYNC_AFTER, WORDS(NULL), route_replace },
    { "DELETE", "/api/v1/devices/*/replace", ROLE_ADMIN, SYNC_AFTER, WORDS(NULL),
      route_undo_replace },
    { "GET", "/api/v1/devices/*", ROLE_READ, SYNC_BEFORE_IF_ARGUMENTS,
      WORDS("from", "to", "window"), route_device },
    { "PATCH", "/api/v1/devices/*", ROLE_ADMIN, SYNC_AFTER, WORDS(NULL), route_patch_device },
    { "DELETE", "/api/v1/devices/*", ROLE_ADMIN, SYNC_AFTER, WORDS("erase", "decommissioned"),
      route_forget_device },
    { "DELETE", "/api/v1/agents/*", ROLE_ADMIN, SYNC_AFTER, WORDS("erase", "decommissioned"),
      route_forget_agent },
    { "PATCH", "/api/v1/devices", ROLE_ADMIN, SYNC_AFTER, WORDS(FILTER_ARGUMENTS),
      route_patch_devices },
    { "POST", "/api/v1/import", ROLE_ADMIN, SYNC_AFTER_UPLOAD,
      WORDS("name", "timezone", "date_order", "dry_run"), route_import },
    { "GET", "/api/v1/imports", ROLE_READ, SYNC_BEFORE, WORDS(PAGE_ARGUMENTS), route_imports },
    { "DELETE", "/api/v1/imports/*", ROLE_ADMIN, SYNC_AFTER, WORDS(NULL), route_undo_import },
    { "GET", "/api/v1/fleet", ROLE_READ, SYNC_NONE,
      WORDS(FILTER_ARGUMENTS, "group_by", "recent", PAGE_ARGUMENTS), route_fleet },
    { "GET", "/api/v1/models", ROLE_READ, SYNC_NONE, WORDS("used", "confidence", PAGE_ARGUMENTS),
      route_models },
    { "GET", "/api/v1/plan", ROLE_READ, SYNC_NONE,
      WORDS(FILTER_ARGUMENTS, "horizon", "window", "strategy", "format"), route_plan },
    { "GET", "/api/v1/export", ROLE_READ, SYNC_PARAMETERS_BEFORE,
      WORDS("what", "format", "from", "to", "device", "shard"), route_export },
    { "GET", "/api/v1/backup", ROLE_READ, SYNC_PARAMETERS_BEFORE, WORDS(NULL), route_backup },
    { "GET", "/api/v1/verify", ROLE_READ, SYNC_BEFORE, WORDS("head"), route_verify },
    { "GET", "/api/v1/alarms", ROLE_READ, SYNC_AFTER,
      WORDS("all", "resource", "type", "severity", "operator_state", PAGE_ARGUMENTS),
      route_alarms },
    { "POST", "/api/v1/alarms/test", ROLE_ADMIN, SYNC_NONE, WORDS(NULL), route_test_destinations },
    { "POST", "/api/v1/alarms/*/ack", ROLE_ADMIN, SYNC_AFTER, WORDS(NULL), route_ack },
    { "POST", "/api/v1/alarms/*/close", ROLE_ADMIN, SYNC_AFTER, WORDS(NULL), route_close },
    { "POST", "/api/v1/alarms/*/shelve", ROLE_ADMIN, SYNC_AFTER, WORDS(NULL), route_shelve },
    { "GET", "/api/v1/alarms/*", ROLE_READ, SYNC_BEFORE, WORDS(NULL), route_alarm },
    { "GET", "/api/v1/shelves", ROLE_READ, SYNC_NONE, WORDS("all", PAGE_ARGUMENTS), route_shelves },
    { "POST", "/api/v1/shelves", ROLE_ADMIN, SYNC_AFTER, WORDS(NULL), route_add_shelf },
    { "DELETE", "/api/v1/shelves/*", ROLE_ADMIN, SYNC_AFTER, WORDS(NULL), route_end_shelf },
};

/* Returns true if the path fits the pattern, and then sets the call's subject if there is one. */
static bool matches(struct call *call, const char *pattern, const char *path)
{
    const char *star = strchr(pattern, '*');

    if (!star)
        return !strcmp(pattern, path);

    size_t head = (size_t)(star - pattern);
    size_t tail = strlen(star + 1);
    size_t length = strlen(path);

    if (length <= head + tail || strncmp(path, pattern, head) != 0 ||
        strcmp(path + length - tail, star + 1) != 0)
        return false;
    call->subject = arena_strndup(&call->arena, path + head, length - head - tail);
    return true;
}

/* A device's name may end as a route does. The path /api/v1/devices/a:log/history means the device
 * "a:log/history" if there is such a device, and no device "a:log". */
static bool is_end_of_device_name(const struct call *call, const char *pattern, const char *path)
{
    static const char prefix[] = "/api/v1/devices/*/";
    const struct fleet *fleet = call->parts->fleet;

    return strncmp(pattern, prefix, strlen(prefix)) == 0 &&
           !fleet_resolve_device(fleet, call->subject) &&
           fleet_resolve_device(fleet, path + strcspn(pattern, "*"));
}

/* The prefix that nearly all paths share would make any two of them look alike. */
static const char *without_prefix(const char *path)
{
    static const char prefix[] = "/api/v1/";

    return path + (strncmp(path, prefix, strlen(prefix)) == 0 ? strlen(prefix) : strspn(path, "/"));
}

static void fail_unknown_path(struct call *call, const char *path)
{
    const char *names[COUNT(routes) + 1] = { NULL };

    for (size_t i = 0; i < COUNT(routes); i++)
        names[i] = without_prefix(routes[i].path);

    const char *nearest = words_nearest(names, without_prefix(path));

    if (nearest)
        call_fail(call, 404, "there is nothing at %.200s; did you mean %s?", path,
                  routes[words_find(names, nearest)].path);
    else
        call_fail(call, 404, "there is nothing at %.200s; /api/v1/openapi.json lists the routes",
                  path);
}

const struct route *routes_find(struct call *call, const char *method, const char *path)
{
    const char *wanted_method = strcmp(method, "HEAD") == 0 ? "GET" : method;
    const char *other_method = NULL;

    for (size_t i = 0; i < COUNT(routes); i++) {
        if (!matches(call, routes[i].path, path) ||
            is_end_of_device_name(call, routes[i].path, path))
            continue;
        if (!strcmp(routes[i].method, wanted_method))
            return &routes[i];
        if (!other_method)
            other_method = routes[i].method;
    }
    if (other_method)
        call_fail(call, 405, "%.20s is not allowed here; use %s", method, other_method);
    else
        fail_unknown_path(call, path);
    return NULL;
}

bool routes_check_arguments(struct call *call, const struct route *route)
{
    struct diag err = { 0 };

    VEC_EACH (argument, call->arguments)
        if (route->arguments && words_find(route->arguments, argument->name) < 0)
            words_fail(&err, NOWHERE, "parameter", argument->name, route->arguments);
    if (diag_failed(&err))
        return call_fail(call, 400, "%s", err.text);
    return true;
}

struct device *routes_device(struct call *call)
{
    struct device *device = fleet_resolve_device(call->parts->fleet, call->subject);

    /* A name may pass to another device before a deferred call is answered. An id cannot. */
    if (device)
        call->subject = device_id(device);
    else
        call_fail(call, 404,
                  "there is no device \"%.200s\"; search for it with `lifetimectl devices -q TEXT`",
                  call->subject);
    return device;
}
