/* Carries out the plan for undoing an import. */
#include "fleet/undo.h"

#include "fleet/lasers.h"
#include "fleet/margins.h"
#include "fleet/overrides.h"
#include "fleet/revert.h"
#include "fleet/undo_plan.h"
#include "fleet/void.h"

bool undo_is_ready(const struct fleet *fleet)
{
    return !fleet->journal.stage && !fleet->journal.undone_import.id && !fleet->journal.merge.from;
}

static void move_back(struct fleet *fleet, const struct unit_plan *plan)
{
    struct unit *unit = plan->unit;
    struct device *position = plan->before.position;

    unit->position = position;
    unit->moved = plan->before.moved;
    if (!plan->before.in_place) {
        fleet_add_former_unit(fleet, position, unit);
        return;
    }
    position->unit = unit;
    unit->kind = position->kind;
    overrides_resolve(fleet, position);
    VEC_PUSH(
        fleet->journal.placements,
        (struct placement){ .unit = unit->key, .device = position->key, .start = unit->moved });
}

/* All units come out before any goes back, because two may have traded positions. */
static void restore_positions(const struct undo_plan *plan, const char *actor, int64_t now,
                              struct undo_result *result)
{
    struct fleet *fleet = plan->fleet;

    VEC_EACH (unit, plan->units) {
        if (unit->becomes_void)
            void_unit(fleet, unit->unit);
        else if (unit->moves_back)
            void_whereabouts(fleet, unit->unit);
        if (!unit->is_new)
            VEC_PUSH(fleet->journal.undone_import.displaced_units, unit->unit->key);
    }
    VEC_EACH (unit, plan->units)
        if (unit->moves_back)
            move_back(fleet, unit);
    VEC_EACH (entry, plan->devices) {
        struct device *device = entry->device;

        if (plan->fates[device->key - 1] != POSITION_BECOMES_VOID)
            continue;

        /* A poll that found the imported unit elsewhere has left a blank one here. */
        if (device->unit)
            void_unit(fleet, device->unit);
        void_device(fleet, device, actor, now);
        result->devices++;
    }
}

/* Removes the import's own replacements, and those of the units that never existed. */
static void remove_replacements(const struct undo_plan *plan, const char *actor, int64_t now,
                                struct undo_result *result)
{
    struct fleet *fleet = plan->fleet;
    bool *is_own = xcalloc((size_t)fleet->last_replacement + 1, sizeof *is_own);

    VEC_EACH (entry, plan->import->log) {
        int64_t id = facts_integer(entry->value);

        if (entry->fact == FACT_REPLACED && entry->import == plan->import->id && id > 0 &&
            id <= fleet->last_replacement)
            is_own[id] = true;
    }
    VEC_EACH (entry, fleet->replacements) {
        struct replacement *replacement = *entry;
        struct unit *successor = replacement->new_unit;

        if (!is_own[replacement->id] && !replacement->old_unit->is_void && !successor->is_void)
            continue;

        /* A poll took the unit for a new arrival, only because the import had named another. */
        if (!is_own[replacement->id] && successor->installed == replacement->time) {
            successor->installed = NEVER;
            journal_unit_changed(fleet, successor);
        }
        void_replacement(fleet, replacement, actor, now);
        result->replacements++;
    }
    void_sweep_replacements(fleet);
    free(is_own);
}

static void revert_first_seen(const struct undo_plan *plan, const struct unit_plan *unit,
                              int64_t now)
{
    const struct undo_entry *own = undo_plan_own_entry(plan, &unit->entries, FACT_ROWS);
    int64_t first_seen = FOREVER / 2;

    if (!unit->is_new) {
        if (!own || !own->before)
            return;
        first_seen = facts_integer(own->before);
    }
    VEC_EACH (entry, unit->entries) {
        if (entry->fact != FACT_ROWS || entry->import == plan->import->id)
            continue;
        if (facts_integer(entry->before) != first_seen)
            facts_rewrite(plan->fleet, entry, facts_of_integer(plan->fleet, first_seen));
        first_seen = MIN(first_seen, facts_integer(entry->value));
    }
    if (unit->stored.first_polled)
        first_seen = MIN(first_seen, unit->stored.first_polled);
    unit->unit->first_seen = MIN(first_seen, now);
}

/* The first later import becomes the creator of what stays because of that import. */
static void hand_over(const struct undo_plan *plan, const struct subject_entries *entries,
                      struct undo_entry creation)
{
    creation.import = entries->later_import;
    if (entries->later_import)
        facts_rewrite(plan->fleet, &creation, NULL);
}

/* The unit would have come into its position when it was first seen without the import. */
static void keep_new_unit(const struct undo_plan *plan, const struct unit_plan *kept)
{
    struct fleet *fleet = plan->fleet;
    struct unit *unit = kept->unit;
    struct undo_entry creation = *undo_plan_own_entry(plan, &kept->entries, FACT_WHEREABOUTS);
    bool is_unmoved = facts_same_whereabouts(facts_whereabouts(unit), kept->after);

    if (is_unmoved) {
        unit->moved = unit->first_seen;
        VEC_PUSH(fleet->journal.undone_import.displaced_units, unit->key);
        VEC_PUSH(fleet->journal.placements,
                 (struct placement){ .unit = unit->key,
                                     .device = unit->position->key,
                                     .start = unit->moved,
                                     .import = kept->entries.later_import });
        creation.value = facts_get(fleet, &creation);
    }
    hand_over(plan, &kept->entries, creation);
}

/* A laser that polls have read lit keeps what they showed. The rebuild replays the others. */
static void forget_imported_readings(const struct undo_plan *plan, const struct unit_plan *unit)
{
    VEC_EACH (entry, unit->entries) {
        if (entry->fact != FACT_LASER || entry->import != plan->import->id)
            continue;

        struct laser *laser = lasers_find_by_history(unit->unit, entry->name);

        if (!laser)
            continue;
        laser->first_current = NAN;
        if (!laser->polled) {
            struct wear blank = wear_new();

            blank.level = laser->wear.level;
            blank.threshold = laser->wear.threshold;
            blank.max = laser->wear.max;
            laser->wear = blank;
        }
    }
}

static void revert_unit(const struct undo_plan *plan, const struct unit_plan *unit, int64_t now)
{
    revert_unit_facts(plan, unit);
    revert_first_seen(plan, unit, now);
    if (unit->is_new)
        keep_new_unit(plan, unit);
    forget_imported_readings(plan, unit);
    journal_request_undone_rebuild(plan->fleet, unit->unit);
}

static void revert_device(const struct undo_plan *plan, const struct device_plan *device,
                          const char *actor, int64_t now)
{
    const struct undo_entry *creation =
        undo_plan_own_entry(plan, &device->entries, FACT_NEW_DEVICE);

    revert_device_facts(plan, device, actor, now);
    if (creation)
        hand_over(plan, &device->entries, *creation);
    overrides_changed(plan->fleet, device->device, now);
}

static void record_undo(struct fleet *fleet, const struct import_to_undo *import, const char *actor,
                        int64_t now)
{
    struct undone_import *undone = &fleet->journal.undone_import;
    char *text = xasprintf("import %lld (%s) was taken back", (long long)import->id, import->name);

    undone->id = import->id;
    undone->time = now;
    undone->actor = arena_strdup(&fleet->journal.texts, actor);
    journal_add_event(
        fleet,
        (struct audit_event){ .time = now, .type = "import-undone", .actor = actor, .text = text },
        json_pack("{sI}", "import", (json_int_t)import->id));
    free(text);
}

int undo_import(struct fleet *fleet, struct import_to_undo *import, const char *actor, int64_t now,
                struct undo_result *result, struct diag *err)
{
    struct undo_plan plan;

    if (undo_plan_make(&plan, fleet, import, err) == 0) {
        record_undo(fleet, import, actor, now);
        restore_positions(&plan, actor, now, result);
        remove_replacements(&plan, actor, now, result);
        VEC_EACH (unit, plan.units)
            if (!unit->unit->is_void)
                revert_unit(&plan, unit, now);
        VEC_EACH (device, plan.devices)
            if (!device->device->is_void)
                revert_device(&plan, device, actor, now);

        /* Reverting a device judges its lasers, which have no readings until the rebuild. */
        VEC_EACH (unit, plan.units)
            if (!unit->unit->is_void)
                margins_restore(&plan, unit);

        /* The lasers that have gone were the peers of others. */
        if (fleet->devices.n <= SMALL_FLEET)
            journal_request_all_forecasts(fleet, now);
    }
    undo_plan_free(&plan);
    return diag_status(err);
}
