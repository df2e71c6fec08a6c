#include "http/filter.h"

#include <string.h>

#include "fleet/full_name.h"
#include "fleet/verdict.h"
#include "text/words.h"

/* Reads `health`, which is one health or several with commas between them. */
static bool read_healths(struct call *call, unsigned *healths)
{
    char *rest = arena_strdup(&call->arena, call_argument(call, "health"));

    while (rest) {
        const char *name = strsep(&rest, ",");
        int health = words_find_loosely(health_names, name);
        struct diag err = { 0 };

        if (health < 0) {
            words_fail(&err, NOWHERE, "health", name, health_names);
            return call_fail(call, 400, "%s", err.text);
        }
        *healths |= 1U << health;
    }
    return true;
}

bool filter_read(struct call *call, struct filter *filter)
{
    *filter = (struct filter){ .fleet = call->parts->fleet,
                               .now = call->now,
                               .kind = -1,
                               .state = -1,
                               .agent = call_argument(call, "agent"),
                               .model = call_argument(call, "model"),
                               .part = call_argument(call, "part"),
                               .words = call_argument(call, "q") };
    filter->labels.at = ARENA_NEW(&call->arena, struct label, call->arguments.n);
    VEC_EACH (argument, call->arguments) {
        const char *colon = strchr(argument->value, ':');

        if (strcmp(argument->name, "label") != 0 || !*argument->value)
            continue;
        if (!colon)
            return call_fail(call, 400, "label is \"%.80s\"; write it as KEY:VALUE",
                             argument->value);
        filter->labels.at[filter->labels.n++] =
            (struct label){ arena_strndup(&call->arena, argument->value,
                                          (size_t)(colon - argument->value)),
                            colon + 1 };
    }
    return call_choice(call, "kind", kind_names, &filter->kind) &&
           call_choice(call, "state", state_names, &filter->state) &&
           read_healths(call, &filter->healths) && call_flag(call, "retired", &filter->retired);
}

bool filter_has_criteria(const struct filter *filter)
{
    return filter->kind >= 0 || filter->state >= 0 || filter->healths || filter->agent ||
           filter->model || filter->part || filter->words || filter->labels.n;
}

static bool mentions(const struct device *device, const char *words)
{
    const char *texts[] = { device_id(device), device_serial(device), device_part(device),
                            device_description(device) };
    struct labels labels = device_labels(device);

    for (size_t i = 0; i < COUNT(texts); i++)
        if (texts[i] && strcasestr(texts[i], words))
            return true;
    VEC_EACH (label, labels)
        if (strcasestr(label->value, words))
            return true;
    return full_name_contains(device, words);
}

static bool has_agent(const struct device *device, const char *name)
{
    const struct agent *agent = device_agent(device);

    return agent && strcmp(agent_name(agent), name) == 0;
}

static bool has_selected_health(const struct filter *filter, const struct device *device)
{
    struct device_status status = device_status(filter->fleet, device, filter->now);

    return filter->healths & 1U << verdict_health(&status);
}

bool filter_matches(const struct filter *filter, const struct device *device)
{
    if (device_is_retired(device) != filter->retired)
        return false;
    if (filter->kind >= 0 && (int)device_kind(device) != filter->kind)
        return false;
    if (filter->state >= 0 && (int)device_state(device) != filter->state)
        return false;
    if (filter->agent && !has_agent(device, filter->agent))
        return false;
    if (filter->model && strcmp(device_model(filter->fleet, device)->name, filter->model) != 0)
        return false;
    if (filter->part &&
        !(device_part(device) && hardware_name_matches(filter->part, device_part(device))))
        return false;
    if (filter->labels.n && !labels_include(device_labels(device), filter->labels))
        return false;
    if (filter->words && !mentions(device, filter->words))
        return false;
    /* The health is tested last, because it costs the most. */
    return !filter->healths || has_selected_health(filter, device);
}
