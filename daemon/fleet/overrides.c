#include "fleet/overrides.h"

#include <string.h>

#include "fleet/lasers.h"
#include "text/secret_name.h"

const struct hardware *overrides_base_model(const struct fleet *fleet, const struct device *device,
                                            const struct unit *unit)
{
    const struct models *models = &fleet->config->models;
    const struct hardware *generic = models->of_kind[device->kind];
    const struct hardware *imported = NULL;

    if (unit && unit->part && unit->part->model)
        return unit->part->model;
    if (device->agent && device->agent->model[device->kind] != generic)
        return device->agent->model[device->kind];
    if (device->overrides && device->overrides->model_name)
        imported = models_find(models, device->overrides->model_name);
    return imported ? imported : generic;
}

struct labels overrides_configured_labels(const struct device *device)
{
    if (device->agent && device->agent->config)
        return device->agent->config->labels;
    return (struct labels){ 0 };
}

static struct overrides *ensure_overrides(struct device *device)
{
    if (!device->overrides)
        device->overrides = xcalloc(1, sizeof *device->overrides);
    return device->overrides;
}

void overrides_set_model(struct device *device, const char *name)
{
    xstrset(&ensure_overrides(device)->model_name, name);
}

void overrides_set_json(struct device *device, const char *json)
{
    xstrset(&ensure_overrides(device)->json, json);
}

void overrides_set_label(struct device *device, const char *key, const char *value)
{
    /* A database of release 0.1.0 may hold such labels. They stay in the file, unseen. */
    if (secret_name(key))
        return;

    struct overrides *overrides = ensure_overrides(device);

    VEC_EACH (label, overrides->labels) {
        if (strcmp(label->key, key) == 0) {
            free((void *)label->value);
            label->value = xstrdup(value);
            return;
        }
    }
    VEC_PUSH(overrides->labels, (struct label){ xstrdup(key), xstrdup(value) });
}

void overrides_remove_label(struct device *device, const char *key)
{
    struct overrides *overrides = ensure_overrides(device);

    VEC_EACH (label, overrides->labels) {
        if (strcmp(label->key, key) == 0) {
            free((void *)label->key);
            free((void *)label->value);
            label->key = NULL;
        }
    }
    VEC_REMOVE_IF(label, overrides->labels, !label->key);
}

static void free_labels(struct overrides *overrides)
{
    VEC_EACH (label, overrides->labels) {
        free((void *)label->key);
        free((void *)label->value);
    }
    VEC_FREE(overrides->labels);
}

void overrides_remove_labels(struct device *device)
{
    if (device->overrides)
        free_labels(device->overrides);
}

const struct hardware *overrides_parse(const char *json, struct arena *arena, struct diag *err)
{
    if (!json)
        return NULL;

    const struct yaml *tree = yaml_parse(json, strlen(json), NULL, arena, err);

    return tree ? models_parse(tree, arena, err) : NULL;
}

static void resolve_labels(struct overrides *overrides, struct labels configured)
{
    struct labels *all = &overrides->all_labels;

    all->at = ARENA_NEW(&overrides->arena, struct label, configured.n + overrides->labels.n);
    all->n = 0;
    VEC_EACH (label, configured)
        all->at[all->n++] = *label;
    VEC_EACH (label, overrides->labels)
        if (!labels_value(configured, label->key))
            all->at[all->n++] = *label;
}

static void resolve_model(const struct fleet *fleet, struct device *device)
{
    struct overrides *overrides = device->overrides;
    const struct hardware *generic = fleet->config->models.of_kind[device->kind];
    const struct hardware *model = overrides_base_model(fleet, device, device->unit);
    struct diag ignored = { 0 }; /* The JSON was checked before it was stored. */

    overrides->model = *model;
    overrides->generic_fit = model == generic;
    overrides->parsed = overrides_parse(overrides->json, &overrides->arena, &ignored);
    if (!overrides->parsed)
        return;
    hardware_override(&overrides->model, overrides->parsed);
    if (!isnan(overrides->parsed->param[PARAM_FIT]))
        overrides->generic_fit = false;
}

void overrides_resolve(const struct fleet *fleet, struct device *device)
{
    if (!device->overrides)
        return;
    arena_free(&device->overrides->arena);
    resolve_labels(device->overrides, overrides_configured_labels(device));
    resolve_model(fleet, device);
}

void overrides_changed(struct fleet *fleet, struct device *device, int64_t now)
{
    const struct position_history *history = fleet_position_history(fleet, device);

    overrides_resolve(fleet, device);
    journal_device_changed(fleet, device);

    /* A unit's row holds its parameters, and the overrides apply to former units as well. */
    journal_unit_changed(fleet, device->unit);
    if (history) {
        VEC_EACH (former, history->former_units)
            journal_unit_changed(fleet, *former);
    }

    /* An import may also have corrected the readings, so its device is judged after the rebuild. */
    if (device->unit->needs_rebuild && fleet->journal.stage)
        return;
    lasers_judge(fleet, device);
    journal_request_review(fleet, device);
    journal_request_forecast(fleet, device, now);
}

void overrides_record(struct fleet *fleet, struct device *device, const char *json,
                      const char *actor, int64_t now)
{
    struct audit_event event = { .time = now,
                                 .type = "overrides",
                                 .resource = device->id,
                                 .actor = actor,
                                 .text = json ? json : "{}" };

    overrides_set_json(device, json);
    journal_add_event(fleet, event, NULL);
    overrides_changed(fleet, device, now);
    journal_hold_review(fleet, device);
}

void overrides_free(struct overrides *overrides)
{
    if (!overrides)
        return;
    free_labels(overrides);
    free(overrides->model_name);
    free(overrides->json);
    arena_free(&overrides->arena);
    free(overrides);
}
