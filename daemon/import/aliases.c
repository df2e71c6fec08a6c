#include "import/aliases.h"

#include <string.h>

/* The fleet never moves or frees an id or a name, so only the pointers are copied. */
struct alias {
    const char *name;
    const char *id;
};

struct agent_aliases {
    char *agent;
    VEC(struct alias) devices;
    bool sorted; /* Sorting is left to the worker thread, and to the agents that the file names. */
};

struct aliases {
    struct agent_aliases *agents; /* In the fleet's order. */
    size_t agent_count;
    struct table by_agent;
};

struct aliases *aliases_copy(const struct fleet *fleet)
{
    struct aliases *aliases = xcalloc(1, sizeof *aliases);

    aliases->agent_count = fleet_agent_count(fleet);
    aliases->agents = xcalloc(aliases->agent_count, sizeof *aliases->agents);
    FLEET_EACH_DEVICE (device, fleet) {
        struct alias alias = { .name = device_name(device), .id = device_id(device) };

        if (!alias.name)
            continue;

        const struct agent *agent = device_agent(device);
        struct agent_aliases *list = &aliases->agents[agent_index(agent)];

        if (!list->agent) {
            list->agent = xstrdup(agent_name(agent));
            table_put(&aliases->by_agent, list->agent, list);
        }
        VEC_PUSH(list->devices, alias);
    }
    return aliases;
}

void aliases_free(struct aliases *aliases)
{
    if (!aliases)
        return;
    for (size_t i = 0; i < aliases->agent_count; i++) {
        free(aliases->agents[i].agent);
        VEC_FREE(aliases->agents[i].devices);
    }
    table_free(&aliases->by_agent);
    free(aliases->agents);
    free(aliases);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const struct alias *)a)->name, ((const struct alias *)b)->name);
}

/* The fleet gives no device a name that is part of another device's id, so an id stays itself. */
const char *aliases_resolve(struct aliases *aliases, const char *text)
{
    const char *colon = strchr(text, ':');

    if (!colon)
        return text;

    char *agent = xasprintf("%.*s", (int)(colon - text), text);
    struct agent_aliases *list = table_get(&aliases->by_agent, agent);

    free(agent);
    if (!list)
        return text;
    if (!list->sorted)
        VEC_SORT(list->devices, compare_names);
    list->sorted = true;

    struct alias wanted = { .name = colon + 1 };
    const struct alias *found =
        bsearch(&wanted, list->devices.at, list->devices.n, sizeof wanted, compare_names);

    return found ? found->id : text;
}
