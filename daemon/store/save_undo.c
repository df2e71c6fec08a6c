/* Writes the undo log, and corrects the stored history after an undo. */
#include "store/rows.h"

#include "fleet/private.h"
#include "store/history/repeats.h"
#include "store/history/transitions.h"

#define UNITS_OF_IMPORT "(SELECT subject FROM undo_log WHERE import = :import AND fact = 'rows')"

static const enum sealed imported_kinds[] = { SEALED_STATES, SEALED_COUNTERS,
                                              SEALED_IMPORTED_READINGS };

static bool withdraw_import(struct database *db, struct sql_values arguments)
{
    struct revision revision = revise_begin(db, values_integer(arguments, "time"));

    for (size_t i = 0; i < COUNT(imported_kinds); i++) {
        repeats_hand_over(&revision, imported_kinds[i], values_integer(arguments, "import"));
        revise_withdraw(&revision, imported_kinds[i], "lot = -:import AND unit IN " UNITS_OF_IMPORT,
                        arguments);
        revise_restore_overwritten(&revision, imported_kinds[i]);
    }
    revise_withdraw(&revision, SEALED_DAILY_STATES,
                    "unit IN " UNITS_OF_IMPORT " AND (SELECT void FROM units WHERE id = unit)",
                    arguments);
    return revise_end(&revision);
}

static void save_undone_import(struct batch *batch, const struct undone_import *undone)
{
    struct sql_values values = VALUES(INTEGER("import", undone->id), INTEGER("time", undone->time),
                                      TEXT("actor", undone->actor));

    batch_add_task(batch, withdraw_import, values);
    batch_add(batch, "UPDATE imports SET undone_at = :time, undone_by = :actor WHERE id = :import",
              values);
    batch_add(batch, "DELETE FROM import_repeats WHERE import = :import", values);
    batch_add(batch, "DELETE FROM undo_log WHERE import = :import", values);
}

static bool merge_units(struct database *db, struct sql_values arguments)
{
    struct revision revision = revise_begin(db, values_integer(arguments, "time"));
    int64_t to = values_integer(arguments, "to");
    struct state_change last = transitions_last(db, to, FOREVER / 2, false, &revision.ok);

    /* The swap ended the old unit's last state. That row must also go if the new unit's first state
     * has the same millisecond. */
    if (last.state == STATE_UNKNOWN)
        revise_withdraw(
            &revision, SEALED_TRANSITIONS,
            "week = :week AND unit = :to AND at = :at AND (:state_goes_on OR EXISTS ("
            "  SELECT 1 FROM transitions t WHERE (t.week, t.unit, t.at) = (:week, :from, :at)))",
            VALUES(INTEGER("week", last.time / WEEK), INTEGER("at", last.time % WEEK),
                   INTEGER("to", to), INTEGER("from", values_integer(arguments, "from")),
                   INTEGER("state_goes_on", values_integer(arguments, "state_goes_on"))));
    for (enum sealed kind = 0; kind < SEALED_KINDS; kind++)
        if (kind != SEALED_SILENCES)
            revise_update(&revision, kind, "unit = :to", "unit = :from", arguments);
    return revise_end(&revision);
}

static void save_merge(struct batch *batch, const struct unit_merge *merge, int64_t now)
{
    struct sql_values values =
        VALUES(INTEGER("from", merge->from), INTEGER("to", merge->to), INTEGER("time", now),
               INTEGER("swapped", merge->swapped), INTEGER("state_goes_on", merge->state_goes_on));

    batch_add_task(batch, merge_units, values);
    batch_add(batch, "UPDATE import_repeats SET unit = :to WHERE unit = :from", values);
    if (!merge->has_moved)
        return;

    /* The two placements on either side of the swap become one. */
    batch_add(
        batch,
        "UPDATE placements "
        "SET finish = (SELECT finish FROM placements WHERE unit = :from ORDER BY start LIMIT 1) "
        "WHERE unit = :to AND finish IS NOT NULL"
        "  AND start = (SELECT max(start) FROM placements WHERE unit = :to AND start <= :swapped)",
        values);
    batch_add(batch,
              "UPDATE OR IGNORE placements SET unit = :to "
              "WHERE unit = :from AND (start > :swapped OR finish IS NULL)",
              values);
}

static void save_entry(struct batch *batch, const struct undo_entry *entry)
{
    batch_replace(batch, "undo_log",
                  VALUES(OPTIONAL("id", entry->id), INTEGER("import", entry->import),
                         TEXT("fact", fact_names[entry->fact]), INTEGER("subject", entry->subject),
                         TEXT("name", entry->name), TEXT("before", entry->before),
                         TEXT("value", entry->value)));
}

static void save_void_unit(struct batch *batch, const struct unit *unit)
{
    struct sql_values values = VALUES(INTEGER("unit", unit->key));

    batch_add(batch, "DELETE FROM placements WHERE unit = :unit", values);
    batch_add(batch, "DELETE FROM open_spans WHERE unit = :unit", values);
    batch_add(batch, "DELETE FROM folds WHERE unit = :unit", values);
}

/* The name is cleared, because another device may get that id. */
static void save_void_device(struct batch *batch, const struct device *device)
{
    struct sql_values values = VALUES(INTEGER("device", device->key));

    batch_add(batch,
              "UPDATE devices SET void = 1, name = '', retired = 1, model = NULL, overrides = NULL,"
              "  merged_into = NULL WHERE id = :device",
              values);
    batch_add(batch, "DELETE FROM labels WHERE device = :device", values);
    batch_add(batch, "DELETE FROM placements WHERE device = :device", values);
}

void rows_remove_placements(const struct journal *journal, struct batch *batch)
{
    const struct undone_import *undone = &journal->undone_import;

    VEC_EACH (unit, undone->displaced_units)
        batch_add(batch, "DELETE FROM placements WHERE unit = :unit AND import = :import",
                  VALUES(INTEGER("unit", *unit), INTEGER("import", undone->id)));
}

void rows_save_undo(const struct journal *journal, int64_t now, struct batch *batch)
{
    VEC_EACH (entry, journal->undo_entries)
        save_entry(batch, entry);
    if (journal->undone_import.id)
        save_undone_import(batch, &journal->undone_import);
    if (journal->merge.from)
        save_merge(batch, &journal->merge, now);
    VEC_EACH (unit, journal->units)
        if ((*unit)->is_void)
            save_void_unit(batch, *unit);
    VEC_EACH (device, journal->void_devices)
        save_void_device(batch, *device);
}
