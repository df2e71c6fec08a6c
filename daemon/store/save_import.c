/* Copies an import's rows from its stage into the history, and seals them. */
#include "store/rows.h"

#include "store/audit/seals.h"
#include "store/history/repeats.h"

static bool copy_rows(struct database *db, struct sql_values arguments)
{
    /* A row that is already stored unchanged stays in its old lot. A row that differs is updated,
     * and a trigger keeps its old version. Without a WHERE clause, SQLite would take ON CONFLICT
     * for a condition of the join. */
    static const char copy_spans[] =
        "INSERT INTO spans (unit, source, start, finish, state, sleep_time, off_time, cycles, lot) "
        "SELECT unit, source, start, finish, state, sleep_time, 0, cycles, :lot "
        "FROM stage.new_spans CROSS JOIN stage.new_placements USING (placement) "
        "WHERE true "
        "ON CONFLICT (unit, source, start, finish) DO UPDATE"
        "  SET (state, sleep_time, cycles, lot, revision) ="
        "      (excluded.state, excluded.sleep_time, excluded.cycles, :lot, 0)"
        "  WHERE (state, sleep_time, cycles) IS NOT"
        "        (excluded.state, excluded.sleep_time, excluded.cycles)";
    static const char copy_readings[] =
        "INSERT INTO imported_readings "
        "  (unit, laser, time, current, temperature, power, input_power, lot) "
        "SELECT unit, " STAGED_LASER_SQL ","
        "  time, current, temperature, power, input_power, :lot "
        "FROM stage.new_readings CROSS JOIN stage.new_placements USING (placement) "
        "WHERE NOT resting "
        "ON CONFLICT (unit, laser, time) DO UPDATE"
        "  SET (current, temperature, power, input_power, lot, revision) ="
        "      (excluded.current, excluded.temperature, excluded.power, excluded.input_power,"
        "       :lot, 0)"
        "  WHERE (current, temperature, power, input_power) IS NOT"
        "        (excluded.current, excluded.temperature, excluded.power, excluded.input_power)";
    int64_t import = -values_integer(arguments, "lot");
    bool ok = true;

    database_run(database_query(db, copy_spans, arguments), &ok);
    ok = ok && repeats_record(db, REPEATED_SPANS, import, sqlite3_changes(db->handle));
    database_run(database_query(db, copy_readings, arguments), &ok);
    return ok && repeats_record(db, REPEATED_READINGS, import, sqlite3_changes(db->handle));
}

void rows_save_import(const struct journal *journal, struct lots *lots, int64_t now,
                      struct batch *batch)
{
    const struct import_summary *import = &journal->import;
    int64_t lot = lots_begin_import(lots, batch);

    batch->stage = arena_strdup(&batch->arena, journal->stage);
    batch_replace(batch, "imports",
                  VALUES(INTEGER("id", -lot), INTEGER("time", import->time),
                         TEXT("actor", import->actor), TEXT("name", import->name),
                         INTEGER("rows", import->rows), INTEGER("devices", import->devices),
                         INTEGER("new_devices", import->new_devices),
                         OPTIONAL("first", import->first), OPTIONAL("last", import->last)));
    batch_add(batch, "UPDATE imports SET event = (SELECT max(id) FROM events) WHERE id = :id",
              VALUES(INTEGER("id", -lot)));
    VEC_EACH (staged, journal->staged_placements)
        batch_replace(batch, "stage.new_placements",
                      VALUES(INTEGER("placement", staged->number), INTEGER("unit", staged->unit)));
    batch_add_task(batch, copy_rows, VALUES(INTEGER("lot", lot)));
    seals_close_lot(batch, now, lot);
}
