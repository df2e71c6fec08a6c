#include "fleet/reliability.h"

#include "fleet/identity.h"
#include "fleet/status.h"

/* Currents show that a laser was in service, even if no states came with them. An ONU is the
 * exception, because customers unplug theirs. */
static bool serves_while_unobserved(const struct unit *unit)
{
    return unit->laser_count > 0 && unit->kind != KIND_ONU;
}

static void add_service(struct exposure *exposure, const struct unit *unit,
                        const struct unit_status *status, int64_t last_seen)
{
    double observed = in_hours(ledger_observed(&status->lifetime.ledger));
    double unobserved = 0;
    double equivalent_hours = 0;

    if (serves_while_unobserved(unit))
        unobserved = fmax(in_hours(last_seen - unit->first_seen) - observed, 0);
    if (observed > 0)
        equivalent_hours = observed * status->lifetime.af;
    exposure->hours += observed + unobserved;
    exposure->expected_failures +=
        (equivalent_hours + unobserved) / acceleration_lifetime(status->params.fit);
}

static void add_present_units(const struct fleet *fleet, int64_t now, const struct table *by_model)
{
    VEC_EACH (entry, fleet->devices) {
        const struct device *device = *entry;

        if (device->discarded)
            continue;

        struct device_status status = device_status(fleet, device, now);
        struct exposure *exposure = table_get(by_model, status.model->name);

        if (!device->retired)
            exposure->devices++;
        if (status.laser_failed)
            exposure->failures++;
        exposure->fallback_fit = fleet->config->models.fallback_fit[device->kind];
        add_service(exposure, device->unit, &status.unit, status.last_seen);
    }
}

/* A unit may come back and be replaced again. Each failure counts, but the hours count once. */
static void add_replaced_units(const struct fleet *fleet, const struct table *by_model)
{
    bool *counted = xcalloc(fleet->units.n, sizeof *counted);

    VEC_EACH (entry, fleet->replacements) {
        const struct replacement *replacement = *entry;
        const struct unit *unit = replacement->old_unit;
        struct exposure *exposure = table_get(by_model, replacement->model);
        struct unit_status status = replaced_unit_status(fleet, replacement);

        /* A failure without the hours of its unit would inflate the failure rate. */
        bool has_hours = ledger_observed(&status.lifetime.ledger) || serves_while_unobserved(unit);

        if (!exposure || !has_hours || replacement->device->discarded)
            continue;
        if (replacement->failed)
            exposure->failures++;
        if (unit_device(unit) || counted[unit->key - 1])
            continue;
        counted[unit->key - 1] = true;
        add_service(exposure, unit, &status,
                    MIN(unit->moved, identity_last_seen(replacement->device)));
    }
    free(counted);
}

void fleet_exposures(const struct fleet *fleet, int64_t now, struct exposure *exposures)
{
    const struct models *models = &fleet->config->models;
    struct table by_model = { 0 };

    for (size_t i = 0; i < models->all.n; i++) {
        exposures[i] = (struct exposure){ .fallback_fit = models->fallback_fit[KIND_OTHER] };
        table_put(&by_model, models->all.at[i]->name, &exposures[i]);
    }
    add_present_units(fleet, now, &by_model);
    add_replaced_units(fleet, &by_model);
    table_free(&by_model);
}
