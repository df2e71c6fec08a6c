#include "fleet/parameters.h"

#include <math.h>

#include "base/units.h"
#include "report.h"
#include "text/words.h"

/* Takes over the reference. True if it differs from what was kept. */
static bool keep(char **kept, json_t *json)
{
    struct buf text = { 0 };

    json_append_to(&text, json);

    bool changed = !words_equal(*kept, text.data);

    free(*kept);
    *kept = text.data;
    return changed;
}

static bool note(struct fleet *fleet, const char *name, json_t *json, int64_t now)
{
    struct parameter *parameter = fleet_parameter(fleet, name);
    bool changed = keep(&parameter->value, json);

    if (changed)
        fleet_record(fleet, now, "parameters", name, NULL, "%s", parameter->value);
    parameter->unsaved |= changed;
    return changed;
}

static bool note_agent(struct fleet *fleet, struct agent *agent, int64_t now)
{
    const struct agent_config *config = agent->config;
    json_t *json = json_object();

    for (enum kind kind = 0; config && kind < KINDS; kind++)
        if (config->model[kind] != fleet->config->models.of_kind[kind])
            SET(kind_names[kind], json_of_text(config->model[kind]->name));
    json = json_pack("{sb so so so so}", "polled", config != NULL, "models", json, "installed",
                     json_of_time(config ? config->installed : NEVER), "current_scale",
                     json_of_number(config ? config->current_scale : NAN), "labels",
                     labels_as_json(config ? config->labels : (struct labels){ 0 }));
    if (!keep(&agent->settings, json))
        return false;
    fleet_touch_agent(fleet, agent);
    fleet_record(fleet, now, "agent", agent->name, NULL, "%s", agent->settings);
    return true;
}

void parameters_record(struct fleet *fleet, int64_t now)
{
    const struct config *config = fleet->config;
    bool *agents = xcalloc(fleet->agents.n, sizeof *agents), any_model = false;
    struct buf name = { 0 };

    note(fleet, "settings",
         json_pack("{s{sf sf sf} s{so sf} s{so so}}", "costs", "energy", config->costs.energy,
                   "labour", config->costs.labour, "penalty", config->costs.penalty, "alarms",
                   "lead_time_hours", json_of_number(in_hours(config->alarms.lead_time)),
                   "af_limit", config->alarms.af_limit, "retention", "transitions_hours",
                   json_of_number(config->retention.transitions
                                      ? in_hours(config->retention.transitions)
                                      : NAN),
                   "counters_hours",
                   json_of_number(config->retention.counters ? in_hours(config->retention.counters)
                                                             : NAN)),
         now);
    VEC_EACH (model, config->models.all) {
        buf_clear(&name);
        buf_printf(&name, "model %s", (*model)->name);
        any_model |= note(fleet, name.data, report_parameters(*model), now);
    }
    VEC_EACH (agent, fleet->agents)
        agents[(*agent)->key - 1] = note_agent(fleet, *agent, now);
    VEC_EACH (device, fleet->devices) {
        if (any_model || ((*device)->agent && agents[(*device)->agent->key - 1]))
            fleet_touch_unit(fleet, (*device)->unit);
    }
    buf_free(&name);
    free(agents);
}
