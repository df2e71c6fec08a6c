#include "fleet/model_checks.h"

#include "fleet/private.h"

/* What the units of one model have shown. */
struct model_use {
    const struct hardware *model;
    bool *has_laser;               /* For each of the model's limits: some laser has its name. */
    const struct device *example;  /* A device of the model that has a laser, or NULL. */
    const struct device *mismatch; /* A device whose own limits are far off the model's, or NULL. */
    double model_limit, own_limit; /* The two limits of that device. */
};

static bool is_reported(const struct fleet *fleet, const char *pattern)
{
    VEC_EACH (part, fleet->parts)
        if (hardware_name_matches(pattern, (*part)->number))
            return true;
    return false;
}

static void note_laser(struct model_use *use, const struct device *device,
                       const struct laser *laser)
{
    const struct hardware *model = use->model;

    use->example = use->example ? use->example : device;
    for (size_t i = 0; i < model->limits.n; i++)
        if (!use->has_laser[i] && model->limits.at[i].laser)
            use->has_laser[i] = hardware_name_matches(model->limits.at[i].laser, laser->name);
    if (use->mismatch || !laser->extras || (laser->inferred & INFERRED_LIMITS))
        return;
    use->model_limit = fmax(hardware_limit(model, laser->name, LIMIT_THRESHOLD),
                            hardware_limit(model, laser->name, LIMIT_MAX));
    use->own_limit =
        fmaxf(laser_reported_limit(laser, LIMIT_THRESHOLD), laser_reported_limit(laser, LIMIT_MAX));
    if (use->model_limit > use->own_limit && wear_is_jump(use->model_limit, use->own_limit))
        use->mismatch = device;
}

static void describe_use(const struct fleet *fleet, const struct model_use *use,
                         text_list *warnings, struct arena *arena)
{
    const struct hardware *model = use->model;

    VEC_EACH (pattern, model->part_numbers)
        if (!is_reported(fleet, *pattern))
            VEC_PUSH(*warnings,
                     arena_printf(arena,
                                  "The model %s has the part number \"%s\", which no unit has "
                                  "reported. Compare it with `lifetimectl devices`.",
                                  model->name, *pattern));
    for (size_t i = 0; use->example && i < model->limits.n; i++)
        if (model->limits.at[i].laser && !use->has_laser[i])
            VEC_PUSH(*warnings,
                     arena_printf(arena,
                                  "The model %s has limits for the laser \"%s\", which none of "
                                  "its units has. A laser of %s is named \"%s\".",
                                  model->name, model->limits.at[i].laser, use->example->id,
                                  use->example->unit->lasers[0].name));
    if (use->mismatch)
        VEC_PUSH(*warnings,
                 arena_printf(arena,
                              "The model %s has a limit of %g, but %s reports a limit of %g. The "
                              "model's limit is used, so check its unit.",
                              model->name, use->model_limit, use->mismatch->id, use->own_limit));
}

void model_checks_run(const struct fleet *fleet, text_list *warnings, struct arena *arena)
{
    VEC(struct model_use) uses = { 0 };

    VEC_EACH (model, fleet->config->models.all)
        if ((*model)->part_numbers.n > 0)
            VEC_PUSH(uses,
                     (struct model_use){ .model = *model,
                                         .has_laser = ARENA_NEW(arena, bool, (*model)->limits.n) });
    for (size_t i = 0; uses.n > 0 && i < fleet->devices.n; i++) {
        const struct device *device = fleet->devices.at[i];

        if (device->retired || !device->unit->part)
            continue;
        VEC_EACH (use, uses)
            if (use->model == device->unit->part->model)
                UNIT_EACH_LASER (laser, device->unit)
                    note_laser(use, device, laser);
    }
    VEC_EACH (use, uses)
        describe_use(fleet, use, warnings, arena);
    VEC_FREE(uses);
}
