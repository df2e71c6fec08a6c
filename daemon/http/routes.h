/* routes.h: the table of routes, and their handlers. docs/api.md describes each route. */
#ifndef ROUTES_H
#define ROUTES_H
#include "http/call.h"

/* When a request must wait for the store to write the pending changes. */
enum route_sync {
    SYNC_NONE,

    /* The handler reads stored history, so the store is synced before the handler runs. */
    SYNC_BEFORE,
    SYNC_BEFORE_IF_ARGUMENTS, /* Only a request with query parameters reads the history. */
    SYNC_PARAMETERS_BEFORE,   /* Each unit's row must also hold the parameters in force. */

    /* What the handler shows or changes must be on disk before the client learns of it. */
    SYNC_AFTER,
    SYNC_AFTER_UPLOAD, /* The body is an upload too, and is spooled to a file. */
};

struct route {
    const char *method;
    const char *path; /* A "*" matches any text that is not empty, including slashes. */
    enum role role;   /* The lowest role that may use the route. */
    enum route_sync sync;
    const char *const *arguments; /* The query parameters that it takes. NULL allows any. */
    void (*handle)(struct call *call);
};

/* Finds the route, and sets the call's subject. Answers 404 or 405 and returns NULL if none fits.
 */
const struct route *routes_find(struct call *call, const char *method, const char *path);

/* Answers 400 and returns false if the call has an argument that the route does not take. */
bool routes_check_arguments(struct call *call, const struct route *route);

/* Returns the device that the call's subject names. Answers 404 and returns NULL if there is none.
 */
struct device *routes_device(struct call *call);

/* Returns a device as JSON, with its sleep figures for all time. This is also a page_renderer. */
json_t *routes_view_device(struct call *call, void *device);

/* Returns the health of each destination as a JSON array. */
json_t *routes_view_destinations(const struct notifier *notifier);

/* Returns the state of the clock as JSON. */
json_t *routes_view_clock(struct timekeeper *keeper);

/* The handlers, in the files of this directory. */
void route_health(struct call *call);
void route_status(struct call *call);
void route_clock(struct call *call);
void route_accept_clock(struct call *call);
void route_agents(struct call *call);
void route_devices(struct call *call);
void route_device(struct call *call);
void route_history(struct call *call);
void route_replace(struct call *call);
void route_forget_device(struct call *call);
void route_forget_agent(struct call *call);
void route_patch_device(struct call *call);
void route_patch_devices(struct call *call);
void route_import(struct call *call);
void route_imports(struct call *call);
void route_undo_import(struct call *call);
void route_undo_replace(struct call *call);
void route_alarms(struct call *call);
void route_alarm(struct call *call);
void route_ack(struct call *call);
void route_close(struct call *call);
void route_shelve(struct call *call);
void route_shelves(struct call *call);
void route_add_shelf(struct call *call);
void route_end_shelf(struct call *call);
void route_test_destinations(struct call *call);
void route_fleet(struct call *call);
void route_models(struct call *call);
void route_plan(struct call *call);
void route_export(struct call *call);
void route_backup(struct call *call);
void route_verify(struct call *call);
void route_web(struct call *call);
void route_openapi(struct call *call);
void route_metrics(struct call *call);

#endif
