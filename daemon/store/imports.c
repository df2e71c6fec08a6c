#include "store/imports.h"

#include "store/audit/formats.h"
#include "store/database.h"
#include "store/store.h"
#include "text/words.h"

bool imports_read(struct store *store, int64_t id, struct arena *arena, stored_import_list *out)
{
    static const char sql[] =
        "SELECT *, event < (SELECT max(id) FROM events"
        "  WHERE resource = '" FOLD_RESOURCE "' AND type = '" EVENT_FOLD "') AS folded_since "
        "FROM imports WHERE :id IN (0, id)";
    struct statement *row = database_query(store_reader(store), sql, VALUES(INTEGER("id", id)));
    bool ok = true;

    while (database_row(row, &ok)) {
        struct stored_import import = {
            .summary = { .id = column_integer(row, "id"),
                         .time = column_integer(row, "time"),
                         .actor = arena_strdup(arena, column_text(row, "actor")),
                         .name = arena_strdup(arena, column_text(row, "name")),
                         .rows = column_integer(row, "rows"),
                         .devices = column_integer(row, "devices"),
                         .new_devices = column_integer(row, "new_devices"),
                         .first = column_integer(row, "first"),
                         .last = column_integer(row, "last") },
            .has_undo_log = !column_is_null(row, "rows"),
            .folded_since = column_integer(row, "folded_since"),
            .undone_at = column_integer(row, "undone_at"),
            .undone_by = arena_strdup(arena, column_text(row, "undone_by")),
        };

        VEC_PUSH(*out, import);
    }
    return ok;
}

/* A device and a unit may have the same key. With `units_only`, the devices' entries are left out.
 */
static bool read_entries(struct statement *row, bool units_only, struct arena *arena, undo_log *out)
{
    bool ok = true;

    while (database_row(row, &ok)) {
        int fact = words_find(fact_names, column_text(row, "fact"));

        if (fact < 0 || (units_only && !fact_is_of_unit((enum fact)fact)))
            continue;

        struct undo_entry entry = {
            .id = column_integer(row, "id"),
            .import = column_integer(row, "import"),
            .fact = (enum fact)fact,
            .subject = (uint32_t)column_integer(row, "subject"),
            .name = arena_strdup(arena, column_text(row, "name")),
            .before = arena_strdup(arena, column_text(row, "before")),
            .value = arena_strdup(arena, column_text(row, "value")),
        };

        VEC_PUSH(*out, entry);
    }
    return ok;
}

bool imports_read_log(struct store *store, int64_t import, struct arena *arena, undo_log *out)
{
    static const char sql[] =
        "SELECT * FROM undo_log INDEXED BY undo_log_by_subject "
        "WHERE subject IN (SELECT subject FROM undo_log WHERE import = :import)"
        "  AND import >= :import";

    return read_entries(database_query(store_reader(store), sql, VALUES(INTEGER("import", import))),
                        false, arena, out);
}

bool imports_read_log_of_unit(struct store *store, int64_t unit, struct arena *arena, undo_log *out)
{
    static const char sql[] = "SELECT * FROM undo_log WHERE subject = :unit";

    return read_entries(database_query(store_reader(store), sql, VALUES(INTEGER("unit", unit))),
                        true, arena, out);
}
