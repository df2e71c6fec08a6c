#include "fleet/reliability.h"

#include <math.h>

#include "fleet/accounting.h"
#include "fleet/status.h"
#include "fleet/identity.h"

/* Currents show that a laser was in service, even with no states beside them. Only an ONU may well
 * have been unplugged while nothing is known of it. */
static void expose(struct exposure *exposure, const struct ageing_params *params,
                   const struct unit *unit, int64_t last_seen)
{
    struct sleep_figures sleep = figures_of(params, books_ledger(unit));
    double observed = in_hours(ledger_observed(&sleep.ledger));
    double unwatched = unit->n_lasers && unit->kind != KIND_ONU
                           ? fmax(in_hours(last_seen - unit->first_seen) - observed, 0)
                           : 0;

    exposure->hours += observed + unwatched;
    exposure->expected +=
        ((observed > 0 ? observed * sleep.af : 0) + unwatched) / acceleration_lifetime(params->fit);
}

/* A failure counts only beside the hours of its unit. */
static bool is_exposed(const struct unit *unit)
{
    struct ledger ledger = books_ledger(unit);

    return ledger_observed(&ledger) || (unit->n_lasers && unit->kind != KIND_ONU);
}

/* A unit may come back, and be replaced again. Its hours count once, and each failure. */
static void survey_past(const struct fleet *fleet, const struct table *by_name,
                        const struct exposure *first)
{
    const struct models *models = &fleet->config->models;
    bool *counted = xcalloc(fleet->units.n, sizeof *counted);

    VEC_EACH (replacement, fleet->replacements) {
        struct exposure *exposure = table_get(by_name, replacement->model);
        const struct unit *unit = replacement->old;

        if (!exposure || !is_exposed(unit))
            continue;
        exposure->failures += replacement->failed;
        if (unit->device || counted[unit->key - 1])
            continue;

        struct ageing_params params = acceleration_params(
            models->all.at[exposure - first], models->fallback_fit[unit->kind], NAN, NAN);

        counted[unit->key - 1] = true;
        expose(exposure, &params, unit, MIN(unit->moved, figures_last_seen(replacement->device)));
    }
    free(counted);
}

void field_survey(const struct fleet *fleet, struct exposure *exposures)
{
    const struct models *models = &fleet->config->models;
    struct table by_name = { 0 };

    for (size_t i = 0; i < models->all.n; i++) {
        exposures[i] = (struct exposure){ .fallback_fit = models->fallback_fit[KIND_OTHER] };
        table_put(&by_name, models->all.at[i]->name, &exposures[i]);
    }
    VEC_EACH (entry, fleet->devices) {
        const struct device *device = *entry;
        struct exposure *exposure = table_get(&by_name, figures_model(fleet, device)->name);
        struct ageing_params params = figures_response(fleet, device);

        exposure->devices += !device->retired;
        exposure->failures += identity_has_failed(device->unit);
        exposure->fallback_fit = models->fallback_fit[device->kind];
        expose(exposure, &params, device->unit, figures_last_seen(device));
    }
    survey_past(fleet, &by_name, exposures);
    table_free(&by_name);
}
