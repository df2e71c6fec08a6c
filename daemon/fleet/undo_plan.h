/* undo_plan.h: decides what the undoing of an import does to each device and unit, and whether the
 * import can be undone at all. Planning changes nothing in the fleet. */
#ifndef UNDO_PLAN_H
#define UNDO_PLAN_H
#include "fleet/facts.h"

/* The log's entries about one subject. They are sorted by fact and name, and then by import. */
struct subject_entries {
    struct undo_entry *at;
    size_t n;
    int64_t later_import; /* The first later import that has an entry here, or 0. */
};

struct unit_plan {
    struct unit *unit;
    struct subject_entries entries;
    struct stored_unit stored;

    /* These are set if the import created the unit, or moved it. */
    struct whereabouts before, after;
    bool is_new;
    bool moves_back;

    bool becomes_void;
};

struct device_plan {
    struct device *device;
    struct subject_entries entries;
    struct device *heir; /* Where its unit has gone since, taking the overrides along; or NULL. */
};

/* What happens to a position. */
enum position_fate { POSITION_STAYS, POSITION_GETS_UNIT_BACK, POSITION_BECOMES_VOID };

struct undo_plan {
    struct fleet *fleet;
    const struct import_to_undo *import;
    VEC(struct device_plan) devices; /* Both lists are in order of key. */
    VEC(struct unit_plan) units;
    uint8_t *fates; /* An enum position_fate for each device, by its index. */
};

/* Returns 0, or -1 with the reason why the import cannot be undone. Free the plan either way. */
int undo_plan_make(struct undo_plan *plan, struct fleet *fleet, struct import_to_undo *import,
                   struct diag *err);
void undo_plan_free(struct undo_plan *plan);

/* Returns the first entry of that fact which the import itself made, or NULL. */
struct undo_entry *undo_plan_own_entry(const struct undo_plan *plan,
                                       const struct subject_entries *entries, enum fact fact);

#endif
