#include "plan/lanes.h"

#include <math.h>
#include <string.h>

#include "fleet/verdict.h"

#define LANE " lane "

/* The lane that stands for a module so far. */
struct module {
    size_t position; /* In the list that is returned. */
    double hours;    /* Until the lane is due, or INFINITY. */
};

/* Returns the module's full name, or NULL if the device is no lane. */
static const char *module_of(const struct device *device, struct arena *arena)
{
    const char *name = device_kind(device) == KIND_TRANSCEIVER ? device_name(device) : NULL;
    const char *lane = name ? strstr(name, LANE) : NULL;
    const char *number = lane ? lane + strlen(LANE) : "";

    if (!*number || number[strspn(number, "0123456789")])
        return NULL;
    return arena_printf(arena, "%s:%.*s", agent_name(device_agent(device)), (int)(lane - name),
                        name);
}

static double hours_until_due(const struct fleet *fleet, const struct device *device, int64_t now)
{
    struct device_status status = device_status(fleet, device, now);
    struct replacement_due due = verdict_due(&status);

    return due.reason ? due.hours : INFINITY;
}

struct device_list lanes_one_for_each_module(const struct fleet *fleet,
                                             const struct device *const *devices, size_t count,
                                             int64_t now)
{
    struct device_list kept = { 0 };
    struct table modules = { 0 };
    struct arena arena = { 0 };

    kept.at = (const struct device **)xcalloc(count, sizeof(const struct device *));
    for (size_t i = 0; i < count; i++) {
        const char *name = module_of(devices[i], &arena);
        struct module *module = name ? table_get(&modules, name) : NULL;
        struct module own = { kept.n, name ? hours_until_due(fleet, devices[i], now) : INFINITY };

        if (!module) {
            kept.at[kept.n++] = devices[i];
            if (name)
                table_put(&modules, name, arena_copy(&arena, &own, 1, sizeof own));
        } else if (own.hours < module->hours) {
            kept.at[module->position] = devices[i];
            module->hours = own.hours;
        }
    }
    table_free(&modules);
    arena_free(&arena);
    return kept;
}
