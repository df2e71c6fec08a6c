#include "fleet/renaming.h"

#include <string.h>

#include "fleet/accounting.h"
#include "fleet/edit.h"
#include "fleet/identity.h"
#include "fleet/ids.h"
#include "fleet/observe.h"
#include "fleet/overrides.h"
#include "log.h"
#include "text/words.h"

bool renaming_is_id_under(const char *id, const char *agent_name)
{
    size_t length = strlen(agent_name);

    return !strncmp(id, agent_name, length) && (!id[length] || id[length] == ':');
}

/* Returns the id with the agent's part replaced. */
static const char *id_under(const char *id, const char *agent_name, struct arena *arena)
{
    return arena_printf(arena, "%s%s", agent_name, id + strcspn(id, ":"));
}

/* Returns the config of the agent that says that it had the name, or NULL. A `renamed_from` has no
 * effect while another agent in the config has that name. */
static const struct agent_config *successor_of(const struct fleet *fleet, const char *name)
{
    if (table_get(&fleet->config->agents_by_name, name))
        return NULL;
    return table_get(&fleet->config->agents_by_former_name, name);
}

struct device *fleet_find_renamed_device(const struct fleet *fleet, const char *text)
{
    if (!fleet->config || fleet->config->agents_by_former_name.n == 0)
        return NULL;

    struct arena arena = { 0 };
    const struct agent_config *successor =
        successor_of(fleet, arena_strndup(&arena, text, strcspn(text, ":")));
    struct device *device =
        successor ? fleet_resolve_device(fleet, id_under(text, successor->name, &arena)) : NULL;

    arena_free(&arena);
    return device;
}

/* A `renamed_from` acts only once. Otherwise a key that was left in the config would take over a
 * later agent of the old name, when that agent is removed. */
static bool was_followed(const struct agent *agent, const struct agent_config *config)
{
    return words_equal(agent->renamed_from, config->renamed_from);
}

static void note_followed(struct fleet *fleet, struct agent *agent, const char *former_name)
{
    if (words_equal(agent->renamed_from, former_name))
        return;
    agent->renamed_from = arena_strdup(&fleet->arena, former_name);
    journal_agent_changed(fleet, agent);
}

static void record_agent_event(struct fleet *fleet, const struct agent *agent, const char *type,
                               const char *old_name, int64_t now)
{
    char *text = xasprintf("the agent %s is now %s", old_name, agent->name);
    struct audit_event event = { .time = now, .type = type, .resource = agent->name, .text = text };

    journal_add_event(
        fleet, event,
        json_pack("{sI so}", "agent", (json_int_t)agent->key, "from", json_of_text(old_name)));
    free(text);
}

static void set_name(struct fleet *fleet, struct agent *agent, const char *name, int64_t now)
{
    const char *old_name = agent->name;

    agent->name = arena_strdup(&fleet->arena, name);
    table_put(&fleet->agents_by_name, agent->name, agent);
    journal_agent_changed(fleet, agent);
    record_agent_event(fleet, agent, "renamed", old_name, now);

    /* `verify` holds an agent's settings against the last event about its name. */
    if (agent->settings) {
        struct audit_event event = {
            .time = now, .type = "agent", .resource = agent->name, .text = agent->settings
        };

        journal_add_event(fleet, event, NULL);
    }
    journal_id_changed(
        fleet, (struct id_change){
                   .type = ID_OF_AGENT, .from = old_name, .to = agent->name, .had_agent = true });
}

static bool has_own_devices(const struct agent *agent)
{
    VEC_EACH (device, agent->devices)
        if (!(*device)->merged)
            return true;
    return false;
}

/* Maps the old name of each agent that is renamed in place to its new name. An agent that has the
 * new name, but no devices of its own, trades names with the renamed one. */
static void choose_agents(struct fleet *fleet, struct table *new_names)
{
    VEC_EACH (entry, fleet->agents) {
        const struct agent_config *config = successor_of(fleet, (*entry)->name);
        const struct agent *namesake = config ? fleet_find_agent(fleet, config->name) : NULL;

        if (!config || (namesake && (has_own_devices(namesake) || was_followed(namesake, config))))
            continue;
        table_put(new_names, (*entry)->name, (void *)config->name);
        if (namesake)
            table_put(new_names, namesake->name, (*entry)->name);
    }
}

void renaming_rename_agents(struct fleet *fleet, int64_t now)
{
    struct table new_names = { 0 };
    struct arena arena = { 0 };
    new_id_list ids = { 0 };
    VEC(struct agent *) agents = { 0 };

    choose_agents(fleet, &new_names);
    if (new_names.n == 0)
        return;

    /* A device that was only imported has no agent yet, but its id says where it belongs. */
    FLEET_EACH_DEVICE (device, fleet) {
        const char *id = device->id;
        const char *name = table_get(&new_names, arena_strndup(&arena, id, strcspn(id, ":")));

        if (name && (device->agent || !successor_of(fleet, name)))
            VEC_PUSH(ids, (struct new_id){ device, id_under(id, name, &arena) });
    }
    VEC_EACH (agent, fleet->agents)
        if (table_get(&new_names, (*agent)->name) && successor_of(fleet, (*agent)->name))
            VEC_PUSH(agents, *agent);
    VEC_EACH (entry, agents) {
        struct agent *agent = *entry;
        const char *old_name = agent->name;
        const char *new_name = table_get(&new_names, old_name);
        struct agent *namesake = fleet_find_agent(fleet, new_name);

        log_info("%s: the agent %s was renamed, and its history follows", new_name, old_name);
        table_put(&fleet->agents_by_name, old_name, NULL);
        if (namesake)
            set_name(fleet, namesake, old_name, now);
        set_name(fleet, agent, new_name, now);
        note_followed(fleet, agent, old_name);
    }
    ids_change(fleet, &ids, "its agent was renamed", now);
    VEC_FREE(ids);
    VEC_FREE(agents);
    table_free(&new_names);
    arena_free(&arena);
}

/* Returns the device of the new agent that is the same position, or NULL if there can be none. */
static struct device *counterpart(struct fleet *fleet, const struct device *old,
                                  struct agent *agent, int64_t now)
{
    struct arena arena = { 0 };
    const char *id = id_under(old->id, agent->name, &arena);
    struct device *device = fleet_find_device(fleet, id);

    if (!device && !old->gone_since && !old->forgotten) {
        device = fleet_add_device(fleet, agent, id, old->kind);
        identity_install(fleet, device, now);

        /* The agent does not list the position now, so it waits until the agent does. */
        device->gone_since = now;
        device->retired = true;
    }
    arena_free(&arena);
    return device && device->agent == agent && device->kind == old->kind ? device : NULL;
}

static bool has_history(const struct unit *unit)
{
    struct ledger ledger = accounting_ledger(unit);

    return unit->serial || unit->laser_count > 0 || ledger_observed(&ledger) > 0;
}

/* A unit with a serial has usually moved by itself. Any other unit was taken for a new one. */
static void merge_unit(struct fleet *fleet, struct device *from, struct device *to, int64_t now)
{
    struct unit *unit = from->unit;
    struct unit *duplicate = to->unit;
    struct replacement_list replacements = device_replacements(fleet, to);

    if (!has_history(unit))
        return;
    if (unit->serial && duplicate->serial && !words_equal(unit->serial, duplicate->serial))
        return;
    VEC_EACH (replacement, replacements)
        if ((*replacement)->new_unit == duplicate && (*replacement)->time >= unit->moved)
            return;
    duplicate->closed = true;
    identity_move(fleet, unit, to, now);
}

/* What was set under the new name outranks what was set under the old one. */
static void merge_overrides(struct fleet *fleet, struct device *from, struct device *to,
                            int64_t now)
{
    if (!from->overrides)
        return;
    VEC_EACH (label, from->overrides->labels)
        if (!labels_value(device_own_labels(to), label->key))
            overrides_set_label(to, label->key, label->value);
    if (from->overrides->model_name && !(to->overrides && to->overrides->model_name))
        overrides_set_model(to, from->overrides->model_name);
    overrides_changed(fleet, to, now);
    if (!device_overrides(from))
        return;

    json_t *merged = json_loads(device_overrides(from), 0, NULL);
    json_t *newer = json_loads(device_overrides(to) ? device_overrides(to) : "{}", 0, NULL);
    struct buf text = { 0 };
    struct diag err = { 0 };

    json_object_update_recursive(merged, newer);
    json_decref(newer);
    json_append_to(&text, merged);
    if (!device_overrides(to) || edit_check_overrides(fleet, to, text.data, &err) == 0)
        overrides_record(fleet, to, text.data, NULL, now);
    overrides_record(fleet, from, NULL, NULL, now);
    buf_free(&text);
}

static void merge_device(struct fleet *fleet, struct device *from, struct device *to, int64_t now)
{
    if (to->merged) {
        /* The rename is being taken back. */
        fleet_set_merged_into(fleet, to, NULL);
        to->gone_since = from->gone_since;
        to->retired = from->gone_since != NEVER;
    }
    merge_unit(fleet, from, to, now);
    merge_overrides(fleet, from, to, now);
    fleet_set_merged_into(fleet, from, to);
    if (!from->gone_since)
        from->gone_since = now;
    journal_device_changed(fleet, from);
    journal_device_changed(fleet, to);
    journal_request_review(fleet, to);
    journal_id_changed(fleet, (struct id_change){ .type = ID_OF_DEVICE,
                                                  .from = from->id,
                                                  .to = to->id,
                                                  .had_agent = true,
                                                  .is_merge = true });
}

static void merge_agent(struct fleet *fleet, struct agent *from, struct agent *to, int64_t now)
{
    log_info("%s: the agent %s was renamed, and its history is merged into that of the new name",
             to->name, from->name);
    record_agent_event(fleet, to, "merged", from->name, now);
    VEC_EACH (entry, from->devices) {
        struct device *device = (*entry)->merged ? NULL : counterpart(fleet, *entry, to, now);

        if (device)
            merge_device(fleet, *entry, device, now);
    }
    if (from->end_of_life)
        observe_end_of_life(fleet, to, true);
    journal_id_changed(fleet, (struct id_change){ .type = ID_OF_AGENT,
                                                  .from = from->name,
                                                  .to = to->name,
                                                  .had_agent = true,
                                                  .is_merge = true });
    journal_end_id_changes(fleet);
    note_followed(fleet, from, NULL);
}

void renaming_merge_agents(struct fleet *fleet, int64_t now)
{
    VEC_EACH (entry, fleet->agents) {
        struct agent *agent = *entry;
        const struct agent_config *config = agent->config;

        if (!config || !config->renamed_from || was_followed(agent, config) ||
            !successor_of(fleet, config->renamed_from))
            continue;

        struct agent *old = fleet_find_agent(fleet, config->renamed_from);

        if (old)
            merge_agent(fleet, old, agent, now);
        note_followed(fleet, agent, config->renamed_from);
    }
}
