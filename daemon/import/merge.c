#include "import/merge.h"

#include <math.h>

#include "base/units.h"
#include "fleet/identity.h"
#include "fleet/lasers.h"
#include "fleet/overrides.h"
#include "text/words.h"

static struct device *device_for(struct fleet *fleet, const struct listed_device *listed)
{
    struct device *device = fleet_find_device(fleet, listed->id);
    enum kind kind =
        listed->kind.text ? (enum kind)words_find(kind_names, listed->kind.text) : KIND_OTHER;

    if (!device) {
        device = fleet_add_device(fleet, NULL, listed->id, kind);
        identity_install(fleet, device, listed->stays.at[listed->stays.n - 1].first);
    } else if (!device->agent && listed->kind.text) {
        device->kind = device->unit->kind = (uint8_t)kind;
    }
    return device;
}

/* A unit that this position held at that time, by its serial or by the record of replacements. */
static struct unit *earlier_unit(const struct fleet *fleet, struct device *device,
                                 const struct stay *stay)
{
    const struct replacement *found = NULL;

    VEC_EACH (replacement, fleet->replacements)
        if (replacement->device == device && (!found || replacement->time < found->time) &&
            (stay->serial ? words_equal(stay->serial, replacement->old->serial)
                          : stay->first < replacement->time))
            found = replacement;
    return found ? found->old : NULL;
}

/* A file that knows nothing of a replacement gives the old unit's date. */
static bool is_own_date(const struct fleet *fleet, const struct unit *unit, int64_t installed)
{
    VEC_EACH (replacement, fleet->replacements)
        if (replacement->fresh == unit && installed <= replacement->old->first_seen)
            return false;
    return true;
}

static bool came_after(const struct unit *unit, const struct stay *stay)
{
    return (unit->device ? unit->moved : unit->first_seen) >= stay->last;
}

static bool left_before(const struct unit *unit, const struct stay *stay)
{
    return unit->device ? !unit->device->agent && unit->device->last_seen <= stay->first
                        : unit->moved <= stay->first;
}

/* The same unit, as it is known from another position at another time. The other kinds may share a
 * card's serial, which a file could not tell from a move. */
static struct unit *find_traveller(const struct fleet *fleet, const struct device *device,
                                   const struct stay *stay)
{
    struct unit *unit = fleet_find_unit(fleet, stay->serial, NULL);

    if (!unit || stay->shared || fleet_find_unit(fleet, stay->serial, unit) ||
        unit->kind != device->kind || (unit->kind != KIND_ONU && unit->kind != KIND_TRANSCEIVER))
        return NULL;
    return came_after(unit, stay) || left_before(unit, stay) ? unit : NULL;
}

/* Makes it the position's present unit, unless that is known to be another. */
static struct unit *take_position(struct fleet *fleet, struct device *device,
                                  const struct stay *stay, struct unit *traveller)
{
    if (device->unit->serial && !device->agent && stay->first >= device->last_seen)
        identity_replace(fleet, device, false, "import", NULL, stay->first);
    if (device->unit->serial)
        return NULL;
    if (traveller && !device->agent && !device->unit->n_lasers &&
        device->unit->first_seen >= stay->first)
        identity_move(fleet, traveller, device, stay->first);
    else
        fleet_set_serial(fleet, device->unit, stay->serial);
    return device->unit;
}

/* `later` is the unit that came after it, if the file shows one. */
static struct unit *unit_for(struct fleet *fleet, struct device *device, const struct stay *stay,
                             struct unit *later, int64_t left)
{
    if (stay->serial && words_equal(stay->serial, device->unit->serial))
        return device->unit;

    struct unit *unit = earlier_unit(fleet, device, stay),
                *traveller = find_traveller(fleet, device, stay);
    bool went_on = traveller && came_after(traveller, stay);

    if (unit || !stay->serial)
        return unit ? unit : device->unit;
    if (!later && !went_on && (unit = take_position(fleet, device, stay, traveller)))
        return unit;
    unit = traveller ? traveller : fleet_add_unit(fleet, device->kind, stay->first);
    if (went_on)
        unit->installed = unit->installed >= stay->last ? NEVER : unit->installed;
    else if (traveller)
        identity_vacate(fleet, unit, stay->first);
    else
        fleet_set_serial(fleet, unit, stay->serial);
    VEC_PUSH(fleet->journal.placements,
             (struct placement){ unit->key, device->key, stay->first, later ? left : stay->last });
    if (later || !went_on)
        identity_precede(fleet, device, unit, stay->model, later ? later : device->unit,
                         later ? left : stay->last);
    return unit;
}

/* What was polled, or imported for a later time, stays the latest word. The lasers' latest readings
 * are worked out from the store, once it has the file. */
static void take_latest(struct fleet *fleet, struct unit *unit, const struct stay *stay,
                        bool newest)
{
    VEC_EACH (listed, stay->lasers) {
        struct laser *added =
            lasers_find(unit, listed->name) ? NULL : fleet_add_laser(fleet, unit, listed->name);

        if (added)
            added->current = listed->current;
    }
    if (!newest)
        return;
    unit->temperature = isnan(stay->temperature) ? unit->temperature : (float)stay->temperature;
    unit->output_power = isnan(stay->power) ? unit->output_power : (float)stay->power;
}

/* What an operator has set here stands. */
static void take_overrides(struct fleet *fleet, struct device *device, const char *text,
                           int64_t now)
{
    if (!text || (device->notes && device->notes->overrides_text))
        return;
    notes_set_overrides(fleet, device, text);
    fleet_record(fleet, now, "overrides", device->id, "import", "%s", text);
}

void merge_device(struct fleet *fleet, const struct manifest *manifest,
                  const struct listed_device *listed)
{
    struct device *device = device_for(fleet, listed);
    const struct stay *last = &listed->stays.at[listed->stays.n - 1];
    struct unit *later = NULL;

    for (size_t i = listed->stays.n; i-- > 0;) {
        const struct stay *stay = &listed->stays.at[i];
        struct unit *unit = unit_for(fleet, device, stay, later, later ? stay[1].first : NEVER);

        unit->first_seen = MIN(unit->first_seen, stay->first);
        /* An earlier unit's model serves only for want of another. */
        if (stay->model && ((unit == device->unit && unit != later) || !device->notes ||
                            !device->notes->model_name))
            notes_set_model(fleet, device, stay->model);
        if (stay == last && listed->installed && listed->installed <= stay->last &&
            is_own_date(fleet, unit, listed->installed))
            unit->installed = listed->installed;
        unit->needs_rebuild = true;
        if (stay->last > (device->agent ? device->agent->heard_until : manifest->now))
            unit->recheck_at = MAX(unit->recheck_at, stay->last);
        take_latest(fleet, unit, stay, !device->agent && stay->last > device->last_seen);
        fleet_touch_unit(fleet, unit);
        VEC_PUSH(fleet->journal.staged_placements,
                 (struct staged_placement){ stay->number, unit->key });
        later = unit;
    }
    if (!device->agent)
        device->last_seen = MAX(device->last_seen, last->last);
    for (size_t i = 0; i < manifest->label_keys.n; i++)
        if (listed->labels[i].text)
            notes_set_label(fleet, device, manifest->label_keys.at[i], listed->labels[i].text);
    take_overrides(fleet, device, listed->overrides.text, manifest->now);
    fleet_touch_device(fleet, device);
}
