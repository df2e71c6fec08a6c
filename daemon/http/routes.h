/* routes.h: what the daemon answers, and to whom. docs/api.md describes each route. */
#ifndef ROUTES_H
#define ROUTES_H
#include "http/call.h"

enum waiting {
    WAIT_NEVER,
    WAIT_BEFORE,   /* it reads stored history */
    WAIT_SETTLED,  /* As WAIT_BEFORE, and every unit's row must hold the parameters in force. */
    WAIT_IF_ASKED, /* the same, but only if it has an argument */
    WAIT_UPLOAD,   /* as WAIT_AFTER, and its body goes to a file */
    WAIT_AFTER,    /* what it shows or changes must be on disk before anyone learns of it */
};

struct route {
    const char *method, *path; /* a "*" stands for anything, slashes too */
    enum role role;
    enum waiting waiting;
    const char *const *arguments;
    void (*handle)(struct call *call);
};

/* Sets the call's subject. Answers 404 or 405 and gives NULL if there is no such route. */
const struct route *routes_find(struct call *call, const char *method, const char *path);

/* Answers 400 and returns false if the call has an argument that the route does not take. */
bool routes_check_arguments(struct call *call, const struct route *route);

/* The device that is the call's subject. Answers 404 and gives NULL if there is none. */
struct device *routes_device(struct call *call);

/* A device, with its sleep figures for all that was observed. */
json_t *routes_view_device(struct call *call, void *device);

json_t *routes_view_destinations(const struct notifier *notifier);

/* The handlers, in the files of this directory. */
void route_health(struct call *call);
void route_status(struct call *call);
void route_agents(struct call *call);
void route_devices(struct call *call);
void route_device(struct call *call);
void route_history(struct call *call);
void route_replace(struct call *call);
void route_patch_device(struct call *call);
void route_patch_devices(struct call *call);
void route_import(struct call *call);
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
