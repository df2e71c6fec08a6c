#include "fleet/parameters.h"

#include <string.h>

#include "base/units.h"
#include "report.h"
#include "text/words.h"

#define MODEL_PREFIX "model " /* A model's parameter is named by this and the model's name. */

/* Replaces *text with the JSON, whose reference is taken over. Returns true if the two differ. */
static bool update_text(char **text, json_t *json)
{
    struct buf fresh = { 0 };

    json_append_to(&fresh, json);

    bool changed = !words_equal(*text, fresh.data);

    free(*text);
    *text = fresh.data;
    return changed;
}

bool parameters_record_value(struct fleet *fleet, const char *name, json_t *json, int64_t now)
{
    struct parameter *parameter = fleet_parameter(fleet, name);

    if (!update_text(&parameter->value, json))
        return false;

    struct audit_event event = {
        .time = now, .type = "parameters", .resource = name, .text = parameter->value
    };

    parameter->dirty = true;
    journal_add_event(fleet, event, NULL);
    return true;
}

/* A retention of 0 means for ever, which is null. */
static json_t *retention_hours(int64_t duration)
{
    return json_of_number(duration ? in_hours(duration) : NAN);
}

static json_t *global_settings(const struct config *config)
{
    const struct costs *costs = &config->costs;
    json_t *json = json_object();

    SET("costs", json_pack("{sf sf sf}", "energy", costs->energy, "labour", costs->labour,
                           "penalty", costs->penalty));
    SET("alarms",
        json_pack("{so sf}", "lead_time_hours", json_of_number(in_hours(config->alarms.lead_time)),
                  "af_limit", config->alarms.af_limit));
    SET("retention",
        json_pack("{so so}", "transitions_hours", retention_hours(config->retention.transitions),
                  "counters_hours", retention_hours(config->retention.counters)));
    return json;
}

static json_t *configured_settings(const struct models *models, const struct agent_config *config)
{
    json_t *json = json_object();
    json_t *named_models = json_object();

    for (enum kind kind = 0; kind < KINDS; kind++)
        if (config->model[kind] != models->of_kind[kind])
            json_object_set_new(named_models, kind_names[kind],
                                json_of_text(config->model[kind]->name));
    SET("polled", json_true());
    SET("models", named_models);
    SET("installed", json_of_time(config->installed));
    SET("current_scale", json_of_number(config->current_scale));
    SET("labels", labels_as_json(config->labels));
    return json;
}

static json_t *recorded_settings(const struct agent *agent)
{
    return json_loads(agent->settings ? agent->settings : "{}", 0, NULL);
}

/* An agent that is no longer polled keeps its settings, so that its units' figures stay as they
 * were. Returns true if the settings have changed. */
static bool record_agent(struct fleet *fleet, struct agent *agent, int64_t now)
{
    json_t *json;

    if (agent->config) {
        json = configured_settings(&fleet->config->models, agent->config);
    } else {
        json = recorded_settings(agent);
        SET("polled", json_false());
        labels_remove_secrets(json_object_get(json, "labels"), (struct labels){ 0 });
        json_object_del(json, "other_shard");
        if (agent->elsewhere)
            SET("other_shard", json_true());
    }
    if (!update_text(&agent->settings, json))
        return false;

    struct audit_event event = {
        .time = now, .type = "agent", .resource = agent->name, .text = agent->settings
    };

    journal_agent_changed(fleet, agent);
    journal_add_event(fleet, event, NULL);
    return true;
}

bool parameters_record(struct fleet *fleet, int64_t now)
{
    bool changed = false;

    parameters_record_value(fleet, "settings", global_settings(fleet->config), now);
    VEC_EACH (model, fleet->config->models.all) {
        char *name = xasprintf(MODEL_PREFIX "%s", (*model)->name);

        if (parameters_record_value(fleet, name, report_parameters(*model), now))
            changed = true;
        free(name);
    }
    VEC_EACH (agent, fleet->agents)
        if (record_agent(fleet, *agent, now) && (*agent)->devices.n > 0)
            changed = true;
    return changed;
}

void parameters_choose_models(const struct fleet *fleet, struct agent *agent)
{
    const struct models *models = &fleet->config->models;

    if (agent->config) {
        for (enum kind kind = 0; kind < KINDS; kind++)
            agent->model[kind] = agent->config->model[kind];
        return;
    }

    json_t *settings = recorded_settings(agent);
    const json_t *names = json_object_get(settings, "models");

    for (enum kind kind = 0; kind < KINDS; kind++) {
        const char *name = json_string_value(json_object_get(names, kind_names[kind]));
        const struct hardware *model = name ? models_find(models, name) : NULL;

        agent->model[kind] = model ? model : models->of_kind[kind];
    }
    json_decref(settings);
}

/* Reads what report_parameters wrote. */
static void read_recorded_model(const char *text, struct hardware *model)
{
    json_t *json = json_loads(text, 0, NULL);

    for (enum model_param param = 0; param < MODEL_PARAMS; param++)
        if (models_field_name(param))
            model->param[param] = member_number(json, models_field_name(param));
    model->param[PARAM_C0] = member_number(json, "coffin_manson.c0");
    model->param[PARAM_Q] = member_number(json, "coffin_manson.q");
    model->param[PARAM_DELTA_T0] = member_number(json, "coffin_manson.delta_t0");
    json_decref(json);
}

struct hardware parameters_model(const struct fleet *fleet, const char *name)
{
    const struct hardware *configured = models_find(&fleet->config->models, name);

    if (configured)
        return *configured;

    struct hardware model = hardware_blank(name);
    char *key = xasprintf(MODEL_PREFIX "%s", name);
    const struct parameter *recorded = table_get(&fleet->parameters_by_name, key);

    if (recorded)
        read_recorded_model(recorded->value, &model);
    free(key);
    return model;
}

json_t *parameters_removed_part_numbers(const struct fleet *fleet)
{
    json_t *json = json_object();

    VEC_EACH (parameter, fleet->parameters) {
        if (strncmp((*parameter)->name, MODEL_PREFIX, strlen(MODEL_PREFIX)) != 0)
            continue;

        const char *name = (*parameter)->name + strlen(MODEL_PREFIX);

        if (models_find(&fleet->config->models, name))
            continue;

        json_t *model = json_loads((*parameter)->value, 0, NULL);

        json_object_set(json, name, json_object_get(model, "part_numbers"));
        json_decref(model);
    }
    return json;
}
