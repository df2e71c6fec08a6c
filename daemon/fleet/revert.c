#include "fleet/revert.h"

#include <string.h>

#include "fleet/overrides.h"
#include "text/words.h"

/* The value that the imports have given a fact, and the value that the others alone would give. */
struct outcome {
    const char *actual, *wanted;
};

/* Returns the entries about the same fact as `first`, up to the end of the subject's entries. */
static struct subject_entries entries_of_fact(const struct subject_entries *all,
                                              struct undo_entry *first)
{
    struct subject_entries run = { .at = first };

    while (first + run.n < all->at + all->n && first[run.n].fact == first->fact &&
           words_equal(first[run.n].name, first->name))
        run.n++;
    return run;
}

/* Follows one fact through the import and the later ones, both as it went and as it would have gone
 * without the import. This ends where something else has changed the fact in between. */
static struct outcome follow(const struct undo_plan *plan, struct subject_entries run,
                             bool *is_last)
{
    struct outcome outcome = { run.at->before, run.at->before };

    *is_last = false;
    VEC_EACH (entry, run) {
        if (!words_equal(entry->before, outcome.actual))
            return outcome;
        outcome.actual = facts_apply(entry, outcome.actual);
        if (entry->import == plan->import->id)
            continue;
        if (!words_equal(entry->before, outcome.wanted))
            facts_rewrite(plan->fleet, entry, outcome.wanted);
        outcome.wanted = facts_apply(entry, outcome.wanted);
    }
    *is_last = true;
    return outcome;
}

/* A value that something else has put in the place of the imported one stays. */
static void revert_value(struct fleet *fleet, const struct undo_entry *entry,
                         struct outcome outcome)
{
    if (!words_equal(outcome.actual, outcome.wanted) &&
        words_equal(facts_get(fleet, entry), outcome.actual))
        facts_set(fleet, entry, outcome.wanted);
}

void revert_unit_facts(const struct undo_plan *plan, const struct unit_plan *unit)
{
    const struct subject_entries *all = &unit->entries;

    for (size_t at = 0; at < all->n;) {
        struct subject_entries run = entries_of_fact(all, &all->at[at]);
        bool is_last;

        at += run.n;
        if (run.at->import != plan->import->id || run.at->fact < FACT_LASER)
            continue;

        struct outcome outcome = follow(plan, run, &is_last);

        if (is_last)
            revert_value(plan->fleet, run.at, outcome);
    }
}

/* Removes from `json` each key that has the value which it has in `imported`, and each object that
 * is then empty. A laser may have been renamed since, so its limits are compared with all lasers'.
 */
static void remove_imported(json_t *json, const json_t *imported, bool any_key)
{
    const char *key;
    json_t *value;
    void *next;

    json_object_foreach_safe(json, next, key, value)
    {
        const char *imported_key;
        json_t *imported_value;
        bool is_imported = false;

        json_object_foreach ((json_t *)imported, imported_key, imported_value) {
            bool is_renamed =
                any_key && !json_object_get(imported, key) && !json_object_get(json, imported_key);

            if (!is_renamed && strcmp(key, imported_key) != 0)
                continue;
            if (json_is_object(value))
                remove_imported(value, imported_value, strcmp(key, "lasers") == 0);
            is_imported = json_is_object(value) ? json_object_size(value) == 0
                                                : json_equal(value, imported_value);
        }
        if (is_imported)
            json_object_del(json, key);
    }
}

static json_t *parse_overrides(const char *text)
{
    json_t *json = text ? json_loads(text, 0, NULL) : NULL;

    return json ? json : json_object();
}

/* An operator may have set further keys since, and those stay. */
static void revert_overrides(struct fleet *fleet, struct device *device, struct outcome outcome,
                             const char *actor, int64_t now)
{
    const char *present = device_overrides(device);

    if (!present || words_equal(outcome.actual, outcome.wanted))
        return;

    json_t *rest = parse_overrides(present);
    json_t *imported = parse_overrides(outcome.actual);
    json_t *result = parse_overrides(outcome.wanted);
    struct buf text = { 0 };

    remove_imported(rest, imported, false);
    json_object_update_recursive(result, rest);
    json_append_to(&text, result);

    const char *reverted = json_object_size(rest) > 0 ? text.data : outcome.wanted;

    if (!words_equal(reverted, present))
        overrides_record(fleet, device, reverted, actor, now);
    buf_free(&text);
    json_decref(imported);
    json_decref(rest);
}

/* A device into which this one was merged has got copies of its model, labels and overrides. */
static void revert_device_fact(const struct undo_plan *plan, const struct device_plan *device,
                               struct subject_entries run, const char *actor, int64_t now)
{
    struct fleet *fleet = plan->fleet;
    struct undo_entry entry = *run.at;
    bool is_copied =
        entry.fact == FACT_MODEL || entry.fact == FACT_LABEL || entry.fact == FACT_OVERRIDES;
    bool is_last;
    struct outcome outcome = follow(plan, run, &is_last);

    for (struct device *at = device->device; at;
         at = is_copied ? fleet_merged_into(fleet, at) : NULL) {
        entry.subject = at->key;
        if (entry.fact == FACT_OVERRIDES)
            revert_overrides(fleet, at, outcome, actor, now);
        else if (is_last)
            revert_value(fleet, &entry, outcome);
        if (at != device->device)
            overrides_changed(fleet, at, now);
    }
    if (entry.fact == FACT_OVERRIDES && device->heir)
        revert_overrides(fleet, device->heir, outcome, actor, now);
}

void revert_device_facts(const struct undo_plan *plan, const struct device_plan *device,
                         const char *actor, int64_t now)
{
    const struct subject_entries *all = &device->entries;

    for (size_t at = 0; at < all->n;) {
        struct subject_entries run = entries_of_fact(all, &all->at[at]);

        at += run.n;
        if (run.at->import != plan->import->id || run.at->fact == FACT_NEW_DEVICE)
            continue;

        /* A later import would have brought a forgotten device back just as well. */
        if (run.at->fact != FACT_FORGOTTEN || !all->later_import)
            revert_device_fact(plan, device, run, actor, now);
    }
}
