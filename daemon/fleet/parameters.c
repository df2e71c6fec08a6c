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
    parameter->dirty |= changed;
    return changed;
}

void parameters_choose_models(const struct config *config, struct agent *agent)
{
    json_t *kept = !agent->config && agent->settings ? json_loads(agent->settings, 0, NULL) : NULL;

    for (enum kind kind = 0; kind < KINDS; kind++) {
        const char *name =
            json_string_value(json_object_get(json_object_get(kept, "models"), kind_names[kind]));
        const struct hardware *model = name ? models_find(&config->models, name) : NULL;

        agent->model[kind] = agent->config ? agent->config->model[kind]
                             : model       ? model
                                           : config->models.of_kind[kind];
    }
    json_decref(kept);
}

static json_t *settings_of(const struct models *models, const struct agent_config *config)
{
    json_t *json = json_object();

    for (enum kind kind = 0; kind < KINDS; kind++)
        if (config->model[kind] != models->of_kind[kind])
            SET(kind_names[kind], json_of_text(config->model[kind]->name));
    return json_pack("{sb so so so so}", "polled", true, "models", json, "installed",
                     json_of_time(config->installed), "current_scale",
                     json_of_number(config->current_scale), "labels",
                     labels_as_json(config->labels));
}

/* One that is no longer polled keeps its settings, so that its units' past stays as it was. */
static bool note_agent(struct fleet *fleet, struct agent *agent, int64_t now)
{
    json_t *json = agent->config ? settings_of(&fleet->config->models, agent->config)
                                 : json_loads(agent->settings ? agent->settings : "{}", 0, NULL);

    SET("polled", json_boolean(agent->config));
    json_object_del(json, "other_shard");
    if (agent->elsewhere)
        SET("other_shard", json_true());
    if (!keep(&agent->settings, json))
        return false;
    fleet_touch_agent(fleet, agent);
    fleet_record(fleet, now, "agent", agent->name, NULL, "%s", agent->settings);
    return true;
}

bool parameters_record(struct fleet *fleet, int64_t now)
{
    const struct config *config = fleet->config;
    bool changed = false;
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
        changed |= note(fleet, name.data, report_parameters(*model), now);
    }
    VEC_EACH (agent, fleet->agents)
        changed |= note_agent(fleet, *agent, now) && (*agent)->devices.n;
    if (changed)
        fleet->journal.outdated = fleet->units.n;
    buf_free(&name);
    return changed;
}
