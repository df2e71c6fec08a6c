#include "store/history/repeats.h"

#include <string.h>

/* Both kinds of row are treated as having the key (unit, series, start, finish). */
static const struct shape {
    const char *table, *superseded;
    const char *series, *start, *finish;
    const char *staged; /* A subquery for the keys in the stage. */
} shapes[] = {
    [REPEATED_SPANS] = { "spans", "superseded_spans", "source", "start", "finish",
                         "SELECT unit, source AS series, start, finish "
                         "FROM stage.new_spans CROSS JOIN stage.new_placements USING (placement)" },
    [REPEATED_READINGS] = { "imported_readings", "superseded_readings", "laser", "time", "time",
                            "SELECT unit, " STAGED_LASER_SQL
                            " AS series, time AS start, time AS finish "
                            "FROM stage.new_readings CROSS JOIN stage.new_placements "
                            "USING (placement) WHERE NOT resting" },
};

/* The temporary table holds some keys, and for each an import. */
static const char clear_keys[] =
    "CREATE TEMP TABLE IF NOT EXISTS repeated_keys (key_unit, key_series, key_start, key_finish,"
    "  heir, PRIMARY KEY (key_unit, key_series, key_start, key_finish)) WITHOUT ROWID;"
    "DELETE FROM temp.repeated_keys";

static void run_once(struct statement *statement, bool *ok)
{
    database_run(statement, ok);
    statement_free(statement);
}

/* Consecutive rows of one series, none of which the file lacks. */
struct run {
    int64_t unit; /* 0 while no run is open. */
    char *series;
    int64_t first_start, first_finish, last_start, last_finish;
};

static void close_run(struct database *db, enum repeated rows, int64_t import, struct run *run,
                      bool *ok)
{
    if (run->unit)
        database_insert(db, "import_repeats",
                        VALUES(INTEGER("import", import), INTEGER("kind", rows),
                               INTEGER("unit", run->unit), TEXT("series", run->series),
                               INTEGER("first_start", run->first_start),
                               INTEGER("first_finish", run->first_finish),
                               INTEGER("last_start", run->last_start),
                               INTEGER("last_finish", run->last_finish)),
                        ok);
    free(run->series);
    *run = (struct run){ 0 };
}

static bool record_runs(struct database *db, enum repeated rows, int64_t import)
{
    const struct shape *s = &shapes[rows];
    struct statement *row = database_compose(
        db, NO_VALUES,
        "SELECT b.unit AS unit, b.series AS series, r.%s AS start, r.%s AS finish,"
        "  EXISTS (SELECT 1 FROM temp.repeated_keys"
        "          WHERE (key_unit, key_series, key_start, key_finish) ="
        "            (b.unit, b.series, +r.%s, +r.%s)) AS is_repeated "
        "FROM (SELECT key_unit AS unit, key_series AS series, min(key_start) AS first,"
        "        max(key_start) AS last FROM temp.repeated_keys GROUP BY 1, 2) b "
        "CROSS JOIN %s r ON r.unit = b.unit AND r.%s = b.series AND r.%s BETWEEN first AND last "
        "WHERE r.lot != %lld "
        "ORDER BY 1, 2, 3, 4",
        s->start, s->finish, s->start, s->finish, s->table, s->series, s->start,
        (long long)-import);
    struct run run = { 0 };
    bool ok = true;

    while (ok && database_row(row, &ok)) {
        int64_t unit = column_integer(row, "unit");
        const char *series = column_text(row, "series");
        int64_t start = column_integer(row, "start");
        int64_t finish = column_integer(row, "finish");
        bool is_repeated = column_integer(row, "is_repeated");

        if (!is_repeated || !run.series || unit != run.unit || strcmp(series, run.series) != 0)
            close_run(db, rows, import, &run, &ok);
        if (!is_repeated)
            continue;
        if (!run.unit)
            run = (struct run){ unit, xstrdup(series), start, finish, start, finish };
        run.last_start = start;
        run.last_finish = finish;
    }
    close_run(db, rows, import, &run, &ok);
    statement_free(row);
    return ok;
}

bool repeats_record(struct database *db, enum repeated rows, int64_t import, int64_t written)
{
    const struct shape *s = &shapes[rows];
    struct statement *count =
        database_compose(db, NO_VALUES, "SELECT count(*) FROM (%s)", s->staged);
    bool ok = true;
    int64_t staged = database_integer(count, 0, &ok);

    statement_free(count);
    if (!ok || staged == written)
        return ok;
    ok = database_exec(db, clear_keys);
    run_once(
        database_compose(db, NO_VALUES,
                         "INSERT OR IGNORE INTO temp.repeated_keys SELECT s.*, NULL "
                         "FROM (%s) s CROSS JOIN %s r"
                         "  ON (r.unit, r.%s, r.%s, r.%s) = (s.unit, s.series, s.start, s.finish) "
                         "WHERE r.lot != %lld",
                         s->staged, s->table, s->series, s->start, s->finish, (long long)-import),
        &ok);
    return ok && record_runs(db, rows, import);
}

/* Lists the heir of each of the import's rows in one table. A run repeats the row only if no import
 * in between has overwritten the row. */
static void find_heirs(struct revision *revision, enum repeated rows, const char *table,
                       const char *counts, int64_t import)
{
    const struct shape *s = &shapes[rows];
    char *in_between = xasprintf("x WHERE (x.unit, x.%s, x.%s, x.%s) = (r.unit, r.%s, r.%s, r.%s)"
                                 "  AND x.lot < r.lot AND x.lot >= -p.import",
                                 s->series, s->start, s->finish, s->series, s->start, s->finish);

    run_once(
        database_compose(
            revision->db, VALUES(INTEGER("import", import), INTEGER("kind", rows)),
            "INSERT OR IGNORE INTO temp.repeated_keys "
            "SELECT r.unit, r.%s, r.%s, r.%s, min(p.import) "
            "FROM import_repeats p CROSS JOIN %s r"
            "  ON r.unit = p.unit AND r.%s = p.series AND r.%s BETWEEN first_start AND last_start "
            "WHERE p.import > :import AND p.kind = :kind AND r.lot = -:import AND %s"
            "  AND p.unit IN (SELECT subject FROM undo_log WHERE import = :import)"
            "  AND (r.%s, r.%s) BETWEEN (first_start, first_finish) AND (last_start, last_finish)"
            "  AND NOT EXISTS (SELECT 1 FROM %s %s)"
            "  AND NOT EXISTS (SELECT 1 FROM %s %s AND NOT x.withdrawn) "
            "GROUP BY 1, 2, 3, 4",
            s->series, s->start, s->finish, table, s->series, s->start, counts, s->start, s->finish,
            s->table, in_between, s->superseded, in_between),
        &revision->ok);
    free(in_between);
}

void repeats_hand_over(struct revision *revision, enum sealed kind, int64_t import)
{
    enum repeated rows = kind == SEALED_IMPORTED_READINGS ? REPEATED_READINGS : REPEATED_SPANS;
    const struct shape *s = &shapes[rows];
    char *heir = xasprintf("(SELECT heir FROM temp.repeated_keys"
                           " WHERE (key_unit, key_series, key_start, key_finish) ="
                           "   (+unit, +%s, +%s, +%s))",
                           s->series, s->start, s->finish);
    char *assignment = xasprintf("lot = -%s", heir);
    char *condition = xasprintf(
        "unit IN (SELECT key_unit FROM temp.repeated_keys) AND lot = -:import AND %s IS NOT NULL",
        heir);

    revision->ok = revision->ok && database_exec(revision->db, clear_keys);
    find_heirs(revision, rows, s->table, "true", import);
    find_heirs(revision, rows, s->superseded, "NOT r.withdrawn", import);
    revise_update(revision, kind, assignment, condition, VALUES(INTEGER("import", import)));
    free(heir);
    free(assignment);
    free(condition);
}
