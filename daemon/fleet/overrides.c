#include "fleet/overrides.h"

#include <math.h>
#include <string.h>

#include "fleet/status.h"
#include "fleet/lasers.h"

static struct notes *notes_of(struct device *device)
{
    if (!device->notes)
        device->notes = xcalloc(1, sizeof *device->notes);
    return device->notes;
}

static const struct hardware *parse(const char *text, struct arena *arena, struct diag *err)
{
    const struct yaml *tree = text ? yaml_parse(text, strlen(text), NULL, arena, err) : NULL;

    return tree ? models_parse(tree, arena, err) : NULL;
}

static void join_labels(struct notes *notes, const struct agent *agent)
{
    struct labels given = agent && agent->config ? agent->config->labels : (struct labels){ 0 };
    struct labels *all = &notes->all_labels;

    *all = (struct labels){ ARENA_NEW(&notes->arena, struct label, given.n + notes->labels.n), 0 };
    VEC_EACH (label, given)
        all->at[all->n++] = *label;
    VEC_EACH (label, notes->labels)
        if (!labels_value(given, label->key))
            all->at[all->n++] = *label;
}

void notes_resolve(const struct fleet *fleet, struct device *device)
{
    struct notes *notes = device->notes;
    struct diag ignored = { 0 };

    if (!notes || !fleet->config)
        return;

    const struct hardware *generic = fleet->config->models.of_kind[device->kind],
                          *model = figures_configured_model(fleet, device);
    const struct hardware *named =
        notes->model_name ? models_find(&fleet->config->models, notes->model_name) : NULL;

    notes->model = *(model == generic && named ? named : model);
    notes->generic = model == generic && (!named || named == generic);
    arena_free(&notes->arena);
    join_labels(notes, device->agent);
    notes->overrides = parse(notes->overrides_text, &notes->arena, &ignored);
    if (notes->overrides)
        hardware_override(&notes->model, notes->overrides);
    notes->generic &= !notes->overrides || isnan(notes->overrides->param[PARAM_FIT]);
}

void notes_set_model(const struct fleet *fleet, struct device *device, const char *name)
{
    xstrset(&notes_of(device)->model_name, name);
    notes_resolve(fleet, device);
}

void notes_set_overrides(const struct fleet *fleet, struct device *device, const char *text)
{
    xstrset(&notes_of(device)->overrides_text, text);
    notes_resolve(fleet, device);
}

void notes_set_label(const struct fleet *fleet, struct device *device, const char *key,
                     const char *value)
{
    struct notes *notes = notes_of(device);
    size_t at = 0;

    while (at < notes->labels.n && strcmp(notes->labels.at[at].key, key) != 0)
        at++;
    if (at == notes->labels.n)
        VEC_PUSH(notes->labels, (struct label){ xstrdup(key), NULL });
    free((void *)notes->labels.at[at].value);
    notes->labels.at[at].value = xstrdup(value);
    notes_resolve(fleet, device);
}

static void check_laser(const struct hardware *overrides, const struct hardware *model,
                        const struct laser *laser, const char *id, struct diag *err)
{
    struct limits limits = lasers_stated(overrides, model, laser);

    if (!hardware_limits_in_order(limits.value))
        diag_fail(err, NOWHERE,
                  "%s would have bol %g, threshold %g and max %g; make bol < threshold < max", id,
                  limits.value[LIMIT_BOL], limits.value[LIMIT_THRESHOLD], limits.value[LIMIT_MAX]);
}

int notes_check(const struct fleet *fleet, const struct device *device, const char *text,
                struct diag *err)
{
    struct arena arena = { 0 };
    const struct hardware *overrides = parse(text, &arena, err),
                          *model = figures_model(fleet, device);
    const struct unit *unit = device->unit;

    for (size_t i = 0; overrides && i < overrides->limits.n && unit->n_lasers; i++)
        if (overrides->limits.at[i].laser && !lasers_find(unit, overrides->limits.at[i].laser))
            diag_fail(err, NOWHERE, "%s has no laser \"%s\"; its first is \"%s\"", device->id,
                      overrides->limits.at[i].laser, unit->lasers[0].name);
    for (size_t i = 0; i < unit->n_lasers; i++)
        check_laser(overrides, model, &unit->lasers[i], device->id, err);
    if (!unit->n_lasers)
        check_laser(overrides, model, &(struct laser){ .name = "1" }, device->id, err);
    arena_free(&arena);
    return diag_status(err);
}

void notes_free(struct notes *notes)
{
    if (!notes)
        return;
    VEC_EACH (label, notes->labels) {
        free((void *)label->key);
        free((void *)label->value);
    }
    VEC_FREE(notes->labels);
    free(notes->model_name);
    free(notes->overrides_text);
    arena_free(&notes->arena);
    free(notes);
}
