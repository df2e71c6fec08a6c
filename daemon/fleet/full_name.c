#include "fleet/full_name.h"

#include <string.h>

char *full_name_of(const struct device *device)
{
    const char *name = device_name(device);

    if (!name)
        return xstrdup(device_id(device));
    return xasprintf("%s:%s", agent_name(device_agent(device)), name);
}

json_t *full_name_as_json(const struct device *device)
{
    char *text = device ? full_name_of(device) : NULL;
    json_t *json = json_of_text(text);

    free(text);
    return json;
}

bool full_name_contains(const struct device *device, const char *text)
{
    const char *name = device_name(device);

    if (!name)
        return strcasestr(device_id(device), text) != NULL;

    const char *agent = agent_name(device_agent(device));
    const char *colon = strchr(text, ':');

    if (strcasestr(name, text))
        return true;
    if (!colon)
        return strcasestr(agent, text) != NULL;

    /* The text must end the agent's name before its first colon, and begin the name after it. */
    size_t before = (size_t)(colon - text);
    size_t agent_length = strlen(agent);

    return before <= agent_length &&
           strncasecmp(agent + agent_length - before, text, before) == 0 &&
           strncasecmp(name, colon + 1, strlen(colon + 1)) == 0;
}
