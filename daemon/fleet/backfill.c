#include "fleet/backfill.h"

#include <assert.h>

#include "fleet/accounting.h"
#include "fleet/identity.h"
#include "fleet/lasers.h"
#include "fleet/overrides.h"
#include "fleet/presence.h"
#include "fleet/readings.h"
#include "log.h"
#include "text/words.h"

#define IMPORT_ACTOR "import"

/* The unit that followed a placement in the same position, according to the file. */
struct successor {
    struct unit *unit; /* NULL after the device's last placement. */
    int64_t arrived;
    int64_t last_seen;
};

void backfill_begin(struct fleet *fleet, const char *stage_path)
{
    assert(!fleet->journal.stage);
    fleet->journal.stage = arena_strdup(&fleet->journal.texts, stage_path);
}

static struct device *find_or_add_device(struct fleet *fleet,
                                         const struct imported_device *imported)
{
    struct device *device = fleet_find_device(fleet, imported->id);
    enum kind kind = KIND_OTHER;

    if (!device)
        device = fleet_find_renamed_device(fleet, imported->id);
    if (imported->kind)
        kind = (enum kind)words_find(kind_names, imported->kind);
    if (!device) {
        device = fleet_add_device(fleet, NULL, imported->id, kind);
        identity_install(fleet, device, imported->placements[imported->placement_count - 1].first);
    } else if (imported->kind && !device->agent) {
        device->kind = kind;
        device->unit->kind = kind;
        overrides_resolve(fleet, device);
    }
    return device;
}

/* Makes the placement's unit the one that is in the position now. `known` is that unit, if it is
 * known from another position. Returns false if the position is known to hold another unit. */
static bool take_over_position(struct fleet *fleet, struct device *device,
                               const struct imported_placement *placement, struct unit *known)
{
    bool is_latest_news = !device->agent && placement->first >= device->last_seen;

    if (device->unit->serial && !is_latest_news)
        return false;
    if (device->unit->serial && known) {
        struct replacement replacement = { .time = placement->first,
                                           .device = device,
                                           .old_unit = device->unit,
                                           .new_unit = known,
                                           .actor = IMPORT_ACTOR };

        identity_move(fleet, known, device, placement->first);
        identity_record_replacement(fleet, replacement);
        return true;
    }
    if (device->unit->serial) {
        struct replacement replacement = identity_swap(fleet, device, placement->first);

        replacement.actor = IMPORT_ACTOR;
        identity_record_replacement(fleet, replacement);
    }

    /* The unit in the position has no serial now. If that unit has a history, it gets the file's
     * serial. If it is only a placeholder, the known unit takes its place. */
    bool is_placeholder = !device->agent && device->unit->laser_count == 0 &&
                          device->unit->first_seen >= placement->first;

    if (known && is_placeholder)
        identity_move(fleet, known, device, placement->first);
    else
        fleet_set_serial(fleet, device->unit, placement->serial);
    return true;
}

static void record_succession(struct fleet *fleet, struct device *device, struct unit *old_unit,
                              const char *model, struct successor successor)
{
    assert(successor.unit);
    if (!unit_device(old_unit))
        old_unit->moved = MAX(old_unit->moved, successor.arrived);
    if (!successor.unit->installed && successor.unit->first_seen >= successor.arrived) {
        successor.unit->installed = successor.arrived;
        journal_unit_changed(fleet, successor.unit);
    }
    identity_record_replacement(fleet, (struct replacement){ .time = successor.arrived,
                                                             .device = device,
                                                             .old_unit = old_unit,
                                                             .new_unit = successor.unit,
                                                             .actor = IMPORT_ACTOR,
                                                             .model = model });
}

/* A unit that is seen to arrive is taken to be new. An earlier placement shows that it was not. */
static void forget_later_install_date(struct unit *unit, const struct imported_placement *placement)
{
    if (unit->installed >= placement->last && unit->installed > placement->first)
        unit->installed = NEVER;
}

/* Records a placement that has ended, and returns its unit. */
static struct unit *add_past_placement(struct fleet *fleet, struct device *device,
                                       const struct imported_placement *placement,
                                       struct match match, struct successor successor)
{
    struct unit *unit = match.unit;
    int64_t end = successor.unit ? successor.arrived : placement->last;

    if (match.type == MATCH_WENT_TO) {
        forget_later_install_date(unit, placement);
    } else if (unit) {
        identity_vacate(fleet, unit, placement->first);
        fleet_add_former_unit(fleet, device, unit);
    } else {
        unit = fleet_add_unit(fleet, device->kind, placement->first);
        fleet_set_serial(fleet, unit, placement->serial);
        fleet_add_former_unit(fleet, device, unit);
    }
    VEC_PUSH(fleet->journal.placements,
             (struct placement){
                 .unit = unit->key, .device = device->key, .start = placement->first, .end = end });

    /* A unit that moved on and left the position empty was not replaced. */
    if (match.type == MATCH_WENT_TO && !successor.unit)
        return unit;
    if (!successor.unit)
        successor = (struct successor){ .unit = device->unit, .arrived = end };
    record_succession(fleet, device, unit, placement->model, successor);
    return unit;
}

/* Returns true if the file shows a change of units that is not on record. That happens when a unit
 * was replaced and came back later, since the unit is then known in the position already. */
static bool is_new_succession(const struct fleet *fleet, const struct device *device,
                              const struct imported_placement *placement, const struct unit *unit,
                              struct successor successor)
{
    struct replacement_list replacements = device_replacements(fleet, device);

    if (!placement->serial || !successor.unit || successor.unit == unit)
        return false;
    VEC_EACH (entry, replacements) {
        const struct replacement *replacement = *entry;
        bool is_same_pair = replacement->new_unit == successor.unit;
        bool is_in_period =
            replacement->time >= placement->first && replacement->time <= successor.last_seen;

        if (replacement->old_unit == unit && (is_same_pair || is_in_period))
            return false;
    }
    return true;
}

/* Returns true if the file shows a former unit here after all that is known of the position. */
static bool has_come_back(const struct device *device, const struct imported_placement *placement,
                          const struct unit *unit)
{
    if (!placement->serial || device->agent || unit_device(unit) || unit->closed)
        return false;
    return unit->kind == device->kind && placement->first > MAX(device->last_seen, unit->moved);
}

static struct unit *unit_of_placement(struct fleet *fleet, struct device *device,
                                      const struct imported_placement *placement,
                                      struct successor successor, int64_t now)
{
    struct sighting sighting = { .device = device,
                                 .serial = placement->serial,
                                 .when = { placement->first, placement->last },
                                 .imported = true,
                                 .working = true,
                                 .serial_shared = placement->serial_shared };
    struct match match = identity_match(fleet, &sighting, now);
    bool may_still_be_there = !successor.unit && match.type != MATCH_WENT_TO;

    if (match.type == MATCH_FORMER && may_still_be_there &&
        has_come_back(device, placement, match.unit))
        match.type = MATCH_CAME_FROM;
    if (match.type == MATCH_CURRENT || match.type == MATCH_FORMER) {
        if (!is_new_succession(fleet, device, placement, match.unit, successor))
            return match.unit;
        forget_later_install_date(match.unit, placement);
        record_succession(fleet, device, match.unit, placement->model, successor);
        return match.unit;
    }
    if (may_still_be_there && take_over_position(fleet, device, placement, match.unit))
        return device->unit;
    return add_past_placement(fleet, device, placement, match, successor);
}

/* The model of the unit that is in the position now becomes the position's model. An earlier
 * unit's model serves only if there is no other. */
static void take_model(struct fleet *fleet, struct device *device, const char *model,
                       bool is_present_unit)
{
    bool has_model = device->overrides && device->overrides->model_name;

    if (!model || (has_model && !is_present_unit))
        return;
    overrides_set_model(device, model);
    overrides_resolve(fleet, device);
}

/* Returns true if `installed` is the date of a unit that this one replaced. A file gives such a
 * date if its source knows nothing of the replacement. */
static bool is_date_of_predecessor(const struct fleet *fleet, const struct device *device,
                                   const struct unit *unit, int64_t installed)
{
    /* A unit that has moved may have followed another unit in any position. */
    bool may_have_moved = unit->moved > unit->first_seen;
    struct replacement_list replacements =
        may_have_moved ? fleet_replacements(fleet) : device_replacements(fleet, device);

    VEC_EACH (replacement, replacements)
        if ((*replacement)->new_unit == unit && installed <= (*replacement)->old_unit->first_seen)
            return true;
    return false;
}

static void take_install_date(const struct fleet *fleet, const struct device *device,
                              struct unit *unit, const struct imported_placement *placement,
                              int64_t installed)
{
    if (!installed || installed == unit->installed || installed > placement->last)
        return;
    if (!is_date_of_predecessor(fleet, device, unit, installed))
        unit->installed = installed;
}

/* The latest currents come from the store during the rebuild, so only new lasers matter here. */
static void take_readings(struct fleet *fleet, const struct device *device, struct unit *unit,
                          const struct imported_placement *placement)
{
    VEC_EACH (imported, placement->lasers) {
        if (lasers_find(unit, imported->name))
            continue;

        struct laser *laser = fleet_add_laser(fleet, unit, imported->name);

        if (laser)
            laser->current = imported->current;
    }

    /* What was polled, or imported for a later time, stays the latest reading. */
    if (device->agent || placement->last <= device->last_seen)
        return;
    if (!isnan(placement->temperature))
        unit->temperature = (float)placement->temperature;
    if (!isnan(placement->power))
        unit->output_power = (float)placement->power;
    if (!isnan(placement->input_power))
        unit->input_power = (float)placement->input_power;
}

static void assign_rows(struct fleet *fleet, const struct device *device, struct unit *unit,
                        const struct imported_placement *placement, int64_t end, int64_t now)
{
    const struct agent *agent = unit_agent(unit) ? unit_agent(unit) : device->agent;
    int64_t polled_until = agent ? agent->heard_until : now;

    log_debug(DEBUG_FLEET, "%s: imported rows with serial %s belong to unit %u, which is %s",
              device->id, placement->serial ? placement->serial : "(none)", unit->key,
              unit == device->unit ? "there now" : "no longer there");
    unit->first_seen = MIN(unit->first_seen, placement->first);
    if (end > polled_until)
        unit_set_recheck_time(unit, MAX(unit_recheck_time(unit), end));
    VEC_PUSH(fleet->journal.staged_placements,
             (struct staged_placement){ placement->number, unit->key });
    journal_request_rebuild(fleet, unit);
}

void backfill_device(struct fleet *fleet, const struct imported_device *imported, int64_t now)
{
    assert(fleet->journal.stage && imported->placement_count > 0);

    struct device *device = find_or_add_device(fleet, imported);
    const struct imported_placement *last = &imported->placements[imported->placement_count - 1];
    struct successor successor = { 0 };

    /* Only its agent can say that a polled device is there. */
    if (device->forgotten && !device->agent)
        presence_restore(fleet, device, now);

    /* The latest placement comes first, so that each earlier unit has a successor. */
    for (size_t i = imported->placement_count; i-- > 0;) {
        const struct imported_placement *placement = &imported->placements[i];
        struct unit *unit = unit_of_placement(fleet, device, placement, successor, now);

        assert(unit);
        take_model(fleet, device, placement->model, unit == device->unit && unit != successor.unit);
        if (placement == last)
            take_install_date(fleet, device, unit, placement, imported->installed);
        take_readings(fleet, device, unit, placement);

        /* The placement's last state lasts until the next placement begins. */
        assign_rows(fleet, device, unit, placement, MAX(placement->last, successor.arrived), now);
        successor = (struct successor){ unit, placement->first, placement->last };
    }
    if (!device->agent)
        device->last_seen = MAX(device->last_seen, last->last);
    VEC_EACH (label, imported->labels)
        overrides_set_label(device, label->key, label->value);

    /* Overrides that an operator has set here outrank the file's. */
    if (imported->overrides && !device_overrides(device))
        overrides_record(fleet, device, imported->overrides, IMPORT_ACTOR, now);
    else
        overrides_changed(fleet, device, now);
}

static void rebuild_unit(struct fleet *fleet, struct unit *unit, int64_t now)
{
    struct device *device = unit_device(unit);

    if (readings_rebuild(fleet, unit) < 0 || accounting_rebuild(fleet, unit, now) < 0) {
        log_debug(DEBUG_FLEET, "%s: the history of unit %u cannot be read, so its rebuild waits",
                  unit->position->id, unit->key);
        return;
    }
    fleet->ledgers_rebuilt = true;
    if (!device)
        return;
    lasers_judge(fleet, device);
    journal_request_review(fleet, device);
    journal_request_forecast(fleet, device, now);
    journal_hold_review(fleet, device);
}

enum rebuild_progress backfill_rebuild(struct fleet *fleet, size_t *cursor, int64_t now)
{
    while (*cursor < fleet->units.n && !fleet->units.at[*cursor]->needs_rebuild)
        (*cursor)++;
    if (*cursor < fleet->units.n) {
        struct unit *unit = fleet->units.at[*cursor];

        if (!accounting_is_stored(fleet, unit))
            return REBUILD_NEEDS_STORE;
        rebuild_unit(fleet, unit, now);
        (*cursor)++;
        return REBUILD_CONTINUE;
    }

    /* The forecasts leave out the imported readings that are far from the stored usual current. */
    if (fleet->usual_currents_rebuilt) {
        fleet->usual_currents_rebuilt = false;
        return REBUILD_NEEDS_STORE;
    }

    /* The history of one laser changes the prior of its peers. */
    if (fleet->ledgers_rebuilt && fleet->devices.n <= SMALL_FLEET)
        journal_request_all_forecasts(fleet, now);
    fleet->ledgers_rebuilt = false;
    return REBUILD_FINISHED;
}
