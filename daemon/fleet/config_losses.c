/* The record is a JSON object with these members, each of which is left out while it is empty:
 *
 *   agents_before  how many agents there were before a loss of agents that still stands
 *   agent_models   {"KEY KIND": MODEL}: the removed models that agents named, by the agent's key
 *   accepted       {MODEL: true}: the removed models that raise no alarm */
#include "fleet/config_losses.h"

#include <stdio.h>
#include <string.h>

#include "fleet/edit.h"
#include "fleet/overrides.h"
#include "fleet/parameters.h"

#define RECORD_NAME "config losses"

struct record {
    size_t agents_before;
    json_t *agent_models, *accepted;
};

struct agent_slot {
    char text[48];
};

static struct agent_slot slot_of(const struct agent *agent, enum kind kind)
{
    struct agent_slot slot;

    snprintf(slot.text, sizeof slot.text, "%lld %s", (long long)agent->key, kind_names[kind]);
    return slot;
}

static json_t *object_in(const json_t *json, const char *key)
{
    json_t *object = json_object_get(json, key);

    return json_is_object(object) ? json_incref(object) : json_object();
}

static struct record read_record(const struct fleet *fleet)
{
    const struct parameter *parameter = table_get(&fleet->parameters_by_name, RECORD_NAME);
    json_t *json = parameter ? json_loads(parameter->value, 0, NULL) : NULL;
    struct record record = {
        .agents_before = (size_t)json_integer_value(json_object_get(json, "agents_before")),
        .agent_models = object_in(json, "agent_models"),
        .accepted = object_in(json, "accepted"),
    };

    json_decref(json);
    return record;
}

/* Frees the record. A fleet that never had a loss gets no record. */
static void write_record(struct fleet *fleet, struct record *record, int64_t now)
{
    json_t *json = json_object();

    if (record->agents_before)
        SET("agents_before", json_integer((json_int_t)record->agents_before));
    if (json_object_size(record->agent_models))
        SET("agent_models", json_incref(record->agent_models));
    if (json_object_size(record->accepted))
        SET("accepted", json_incref(record->accepted));
    if (json_object_size(json) || table_get(&fleet->parameters_by_name, RECORD_NAME))
        parameters_record_value(fleet, RECORD_NAME, json_incref(json), now);
    json_decref(json);
    json_decref(record->agent_models);
    json_decref(record->accepted);
}

/* Reads the agents' recorded settings before the new config replaces them. Notes the models that
 * the new config lacks, and returns the number of agents. An agent of another shard is not lost. */
static size_t note_former_agents(const struct fleet *fleet, const struct config *config,
                                 struct record *record)
{
    size_t count = 0;

    VEC_EACH (agent, fleet->agents) {
        json_t *settings = (*agent)->settings ? json_loads((*agent)->settings, 0, NULL) : NULL;
        bool polled = json_is_true(member(settings, "polled"));

        count += polled || json_is_true(member(settings, "other_shard"));
        for (enum kind kind = 0; polled && kind < KINDS; kind++) {
            json_t *name = json_object_get(member(settings, "models"), kind_names[kind]);

            if (json_is_string(name) && !models_find(&config->models, json_string_value(name)))
                json_object_set(record->agent_models, slot_of(*agent, kind).text, name);
        }
        json_decref(settings);
    }
    return count;
}

static size_t count_agents(const struct fleet *fleet)
{
    size_t count = 0;

    VEC_EACH (agent, fleet->agents)
        count += (*agent)->config || (*agent)->elsewhere;
    return count;
}

/* Returns the name of the removed model whose part_numbers match the part, or NULL. */
static const char *model_for_part(json_t *patterns_by_model, const char *part)
{
    const char *name;
    json_t *patterns, *pattern;
    size_t i;

    json_object_foreach (patterns_by_model, name, patterns) {
        json_array_foreach (patterns, i, pattern) {
            const char *text = json_string_value(pattern);

            if (text && (!strcasecmp(text, part) || hardware_name_matches(text, part)))
                return name;
        }
    }
    return NULL;
}

/* What one pass over the devices works with. */
struct search {
    const struct fleet *fleet;
    const struct record *record;
    json_t *patterns_by_model; /* of the removed models that had part_numbers */
    json_t *agent_models;      /* those of the record that still matter to a device */
};

/* Returns the name of the removed model that the device would have, or NULL. A device that was
 * given another model in its place has lost nothing. */
static const char *model_lost_by(struct search *search, const struct device *device)
{
    const struct models *models = &search->fleet->config->models;
    const struct unit_part *part = device->unit->part;
    const char *name = NULL;

    if (part && !part->model)
        name = model_for_part(search->patterns_by_model, part->number);
    if (name && !json_object_get(search->record->accepted, name))
        return name;
    if (overrides_base_model(search->fleet, device, device->unit) != models->of_kind[device->kind])
        return NULL;
    if (device->agent && json_object_size(search->record->agent_models)) {
        struct agent_slot slot = slot_of(device->agent, device->kind);
        json_t *named = json_object_get(search->record->agent_models, slot.text);

        name = json_string_value(named);
        if (name && !models_find(models, name)) {
            json_object_set(search->agent_models, slot.text, named);
            return name;
        }
    }
    name = device->overrides ? device->overrides->model_name : NULL;
    if (!name || models_find(models, name) || json_object_get(search->record->accepted, name))
        return NULL;
    return name;
}

static struct lost_model *find_lost(const struct config_losses *losses, const char *name)
{
    VEC_EACH (lost, losses->models)
        if (!strcmp(lost->name, name))
            return lost;
    return NULL;
}

static void count_lost(struct config_losses *losses, const char *name, const struct device *device)
{
    struct lost_model *lost = find_lost(losses, name);

    if (lost)
        lost->devices++;
    else
        VEC_PUSH(losses->models, (struct lost_model){ xstrdup(name), 1, xstrdup(device->id) });
}

static void find_lost_models(struct config_losses *losses, const struct fleet *fleet,
                             struct record *record)
{
    struct search search = { fleet, record, parameters_removed_part_numbers(fleet), json_object() };
    const char *name;
    json_t *patterns;

    /* A model that is defined again raises the alarm anew if it is removed again. */
    VEC_EACH (model, fleet->config->models.all)
        json_object_del(record->accepted, (*model)->name);
    VEC_EACH (entry, fleet->devices) {
        const struct device *device = *entry;

        if (device->retired || (device->agent && !device->agent->config))
            continue;
        name = model_lost_by(&search, device);
        if (name)
            count_lost(losses, name, device);
    }

    /* A model that nothing used must not count as lost when a matching part arrives later. */
    json_object_foreach (search.patterns_by_model, name, patterns)
        if (!find_lost(losses, name))
            json_object_set_new(record->accepted, name, json_true());
    json_decref(search.patterns_by_model);
    json_decref(record->agent_models);
    record->agent_models = search.agent_models;
}

void config_losses_apply(struct config_losses *losses, struct fleet *fleet,
                         const struct config *config, int64_t now)
{
    struct record record = read_record(fleet);
    size_t former_agents = note_former_agents(fleet, config, &record);
    size_t before = MAX(former_agents, record.agents_before);

    edit_config(fleet, config, now);
    config_losses_free(losses);
    losses->agents = count_agents(fleet);
    losses->agents_before = 2 * losses->agents < before ? before : 0;
    record.agents_before = losses->agents_before;
    find_lost_models(losses, fleet, &record);
    write_record(fleet, &record, now);
}

void config_losses_accept(struct config_losses *losses, struct fleet *fleet, int64_t now)
{
    struct record record = read_record(fleet);

    record.agents_before = 0;
    json_object_clear(record.agent_models);
    VEC_EACH (lost, losses->models)
        json_object_set_new(record.accepted, lost->name, json_true());
    write_record(fleet, &record, now);
    config_losses_free(losses);
}

void config_losses_free(struct config_losses *losses)
{
    VEC_EACH (lost, losses->models) {
        free(lost->name);
        free(lost->example);
    }
    VEC_FREE(losses->models);
    *losses = (struct config_losses){ 0 };
}
