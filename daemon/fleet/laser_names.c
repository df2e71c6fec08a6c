#include "fleet/laser_names.h"

#include <string.h>

#include "fleet/lasers.h"
#include "fleet/overrides.h"
#include "fleet/rescale.h"
#include "log.h"

/* Currents pair lasers with readings if that fits them better than the order does, by this much of
 * their logarithm for each laser. */
#define CLEARLY_BETTER 0.05

/* Known lasers and readings, which are paired by their places in the two arrays. */
struct pairing {
    struct laser *lasers[UNIT_MAX_LASERS];
    const struct laser_reading *readings[UNIT_MAX_LASERS];
    size_t laser_count, reading_count;
};

static bool is_reported(const struct observation *observation, const struct laser *laser)
{
    VEC_EACH (reading, observation->lasers)
        if (!strcmp(reading->name, laser->name))
            return true;
    return false;
}

static bool has_name(const struct unit *unit, const char *name)
{
    const struct laser *laser = lasers_find(unit, name);

    return laser && !strcmp(laser->name, name);
}

/* Lists the polled lasers and the readings: either all, or only those whose names do not match. */
static struct pairing list_lasers(const struct observation *observation, bool all)
{
    const struct unit *unit = (*observation->device)->unit;
    struct pairing pairing = { 0 };

    UNIT_EACH_LASER (laser, unit)
        if (!isnan(laser->scale) && (all || !is_reported(observation, laser)))
            pairing.lasers[pairing.laser_count++] = laser;
    VEC_EACH (reading, observation->lasers) {
        bool is_known = has_name(unit, reading->name);
        bool is_fitted = reading->current > 0 || (!reading->optional && !isnan(reading->current));

        if (is_known ? all : is_fitted || !observation_has_current(observation))
            pairing.readings[pairing.reading_count++] = reading;
    }
    return pairing;
}

/* Returns NAN if a laser is dark or has no current. */
static double misfit(const struct device *device, const struct pairing *pairing)
{
    double sum = 0;

    for (size_t i = 0; i < pairing->laser_count; i++) {
        double current = rescale_apply(device, pairing->readings[i]->current);

        sum += current > 0 ? fabs(log(current / pairing->lasers[i]->wear.last[0])) : NAN;
    }
    return sum / (double)pairing->laser_count;
}

static int compare_lasers(const void *a, const void *b)
{
    float left = (*(struct laser *const *)a)->wear.last[0];
    float right = (*(struct laser *const *)b)->wear.last[0];

    return (left > right) - (left < right);
}

static int compare_readings(const void *a, const void *b)
{
    double left = (*(const struct laser_reading *const *)a)->current;
    double right = (*(const struct laser_reading *const *)b)->current;

    return (left > right) - (left < right);
}

/* The old names need not sort as the profile lists the lasers, so the currents may overrule. */
static void order_by_current(const struct device *device, struct pairing *pairing)
{
    struct pairing sorted = *pairing;
    double before = misfit(device, pairing);

    if (isnan(before))
        return;
    qsort((void *)sorted.lasers, sorted.laser_count, sizeof(void *), compare_lasers);
    qsort((void *)sorted.readings, sorted.reading_count, sizeof(void *), compare_readings);
    if (misfit(device, &sorted) < before - CLEARLY_BETTER)
        *pairing = sorted;
}

/* A NULL `name` records that the laser is no longer read. */
static void record(struct fleet *fleet, struct device *device, const struct laser *laser,
                   const char *name, int64_t now)
{
    char *text = xasprintf("laser %s is %s%s, because the profile was edited", laser->name,
                           name ? "now named " : "no longer read", name ? name : "");
    struct audit_event event = {
        .time = now, .type = "reidentified", .resource = device->id, .text = text
    };

    log_debug(DEBUG_FLEET, "%s: %s", device->id, text);
    journal_add_event(fleet, event,
                      json_pack("{sI so so}", "unit", (json_int_t)device->unit->key, "laser",
                                json_of_text(laser->name), "name", json_of_text(name)));
    journal_unit_changed(fleet, device->unit);
    journal_request_review(fleet, device);
    free(text);
}

/* Renames the lasers, and the overrides that were set for single lasers. */
static void rename_lasers(struct fleet *fleet, struct device *device, const struct pairing *pairing,
                          int64_t now)
{
    json_t *json = json_loads(device_overrides(device) ? device_overrides(device) : "{}", 0, NULL);
    json_t *limits = json_object_get(json, "lasers");
    json_t *renamed = json_object();
    struct buf text = { 0 };

    for (size_t i = 0; i < pairing->laser_count; i++) {
        json_t *own = json_object_get(limits, pairing->lasers[i]->name);

        if (!own)
            continue;
        json_object_set(renamed, pairing->readings[i]->name, own);
        json_object_del(limits, pairing->lasers[i]->name);
    }

    bool changed = json_object_size(renamed) > 0;

    json_object_update_new(limits, renamed);
    json_append_to(&text, json);
    for (size_t i = 0; i < pairing->laser_count; i++)
        fleet_rename_laser(fleet, pairing->lasers[i], pairing->readings[i]->name);
    fleet_sort_lasers(device->unit);
    if (changed)
        overrides_record(fleet, device, text.data, NULL, now);
    buf_free(&text);
}

static void drop(struct fleet *fleet, struct device *device, struct laser *laser, int64_t now)
{
    struct unit *unit = device->unit;

    record(fleet, device, laser, NULL, now);
    journal_take_sums(fleet, unit, laser);
    VEC_PUSH(fleet->journal.dropped_lasers,
             (struct dropped_laser){ unit->key, laser_history_name(laser) });
    unit->laser_count--;
    memmove(laser, laser + 1, (size_t)(unit->lasers + unit->laser_count - laser) * sizeof *laser);
}

static bool has_distinct_names(const struct pairing *pairing)
{
    for (size_t i = 0; i < pairing->reading_count; i++)
        for (size_t j = 0; j < i; j++)
            if (!strcmp(pairing->readings[i]->name, pairing->readings[j]->name))
                return false;
    return true;
}

/* Lasers 1 and 2 may have become 0 and 1. The currents then show that a name has changed hands. */
static void prefer_shifted_names(const struct observation *observation, struct pairing *pairing)
{
    const struct device *device = *observation->device;
    struct pairing all = list_lasers(observation, true);
    struct pairing by_name = *pairing;

    if (all.laser_count != all.reading_count || all.laser_count == pairing->laser_count)
        return;
    VEC_EACH (reading, observation->lasers) {
        if (!has_name(device->unit, reading->name) || by_name.laser_count == all.laser_count)
            continue;
        by_name.lasers[by_name.laser_count++] = lasers_find(device->unit, reading->name);
        by_name.readings[by_name.reading_count++] = reading;
    }
    if (misfit(device, &all) < misfit(device, &by_name))
        *pairing = all;
}

size_t laser_names_follow(struct fleet *fleet, const struct observation *observation, bool may_drop,
                          int64_t now)
{
    struct device *device = *observation->device;
    struct pairing pairing = list_lasers(observation, false);

    if (pairing.laser_count == 0)
        return 0;
    if (pairing.laser_count == pairing.reading_count && has_distinct_names(&pairing)) {
        order_by_current(device, &pairing);
        prefer_shifted_names(observation, &pairing);
        for (size_t i = 0; i < pairing.laser_count; i++)
            record(fleet, device, pairing.lasers[i], pairing.readings[i]->name, now);
        rename_lasers(fleet, device, &pairing, now);
    } else if (may_drop && (observation_has_current(observation) || observation->without_lasers)) {
        /* The last goes first, because the lasers after a dropped one move up. */
        for (size_t i = pairing.laser_count; i-- > 0;)
            drop(fleet, device, pairing.lasers[i], now);
        return pairing.laser_count;
    }
    return 0;
}
