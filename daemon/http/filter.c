#include "http/filter.h"

#include <string.h>

#include "fleet/status.h"

bool filter_read(struct call *call, struct filter *filter)
{
    *filter = (struct filter){ .fleet = &call->daemon->fleet,
                               .kind = -1,
                               .state = -1,
                               .agent = call_argument(call, "agent"),
                               .model = call_argument(call, "model"),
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
           call_flag(call, "retired", &filter->retired);
}

bool filter_is_narrow(const struct filter *filter)
{
    return filter->kind >= 0 || filter->state >= 0 || filter->agent || filter->model ||
           filter->words || filter->labels.n;
}

static bool mentions(const struct device *device, const char *words)
{
    const char *texts[] = { device->id, device->unit->serial, device->description };
    struct labels labels = figures_labels(device);

    for (size_t i = 0; i < COUNT(texts); i++)
        if (texts[i] && strcasestr(texts[i], words))
            return true;
    VEC_EACH (label, labels)
        if (strcasestr(label->value, words))
            return true;
    return false;
}

bool filter_admits(const struct filter *filter, const struct device *device)
{
    if (device->retired != filter->retired || (filter->kind >= 0 && device->kind != filter->kind) ||
        (filter->state >= 0 && (int)figures_state(device) != filter->state) ||
        (filter->agent && !(device->agent && !strcmp(device->agent->name, filter->agent))) ||
        (filter->model && strcmp(figures_model(filter->fleet, device)->name, filter->model) != 0))
        return false;
    return labels_include(figures_labels(device), filter->labels) &&
           (!filter->words || mentions(device, filter->words));
}
