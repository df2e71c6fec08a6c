#include "store/history/revise.h"

#include <stdarg.h>

#include "store/audit/formats.h"
#include "store/audit/seals.h"

#define THIS_REVISION "(SELECT revision FROM keeping)"
#define REVISED_UNITS "(SELECT unit FROM revised_units WHERE revision = " THIS_REVISION ")"

#define TRANSITION_TIME "week * 604800000 + at"
#define FIRST_OF_DAY "day * 86400000"
#define LAST_OF_DAY "day * 86400000 + 86399999"

/* Adds a day's readings to those that are stored under the same key. */
static const char add_readings[] =
    "DO UPDATE SET"
    "  readings = readings + excluded.readings,"
    "  current_sum = current_sum + excluded.current_sum,"
    "  least = min(least, excluded.least),"
    "  most = max(most, excluded.most),"
    "  hour_sum = hour_sum + excluded.hour_sum,"
    "  temperatures = temperatures + excluded.temperatures,"
    "  temperature_sum = temperature_sum + excluded.temperature_sum,"
    "  powers = powers + excluded.powers,"
    "  power_sum = power_sum + excluded.power_sum,"
    "  input_powers ="
    "    coalesce(input_powers + excluded.input_powers, input_powers, excluded.input_powers),"
    "  input_power_sum = coalesce(input_power_sum + excluded.input_power_sum, input_power_sum,"
    "                             excluded.input_power_sum)";

static PRINTF_LIKE(3, 4) void run(struct revision *revision, struct sql_values values,
                                  const char *format, ...)
{
    va_list args;

    va_start(args, format);

    char *sql = sqlite3_vmprintf(format, args);

    va_end(args);
    if (revision->ok) {
        struct statement *statement = database_compose(revision->db, values, "%s", sql);

        database_run(statement, &revision->ok);
        statement_free(statement);
    }
    sqlite3_free(sql);
}

/* Returns the names of the columns that a row has besides those that are hashed. */
static const char *other_columns(enum sealed kind)
{
    return kind == SEALED_DAILY_READINGS ? "revision" : "lot, revision";
}

/* Returns an SQL condition that holds for the rows whose lot is closed. */
static const char *in_closed_lot(enum sealed kind)
{
    if (kind == SEALED_DAILY_READINGS)
        return "day < (SELECT sealed_days FROM keeping)";
    return "lot < (SELECT lot FROM keeping)";
}

struct revision revise_begin(struct database *db, int64_t now)
{
    struct revision revision = { .db = db, .now = now, .ok = true };

    run(&revision, NO_VALUES, "UPDATE keeping SET revision = revision + 1");
    revision.number =
        database_integer(database_query(db, "SELECT " THIS_REVISION, NO_VALUES), 0, &revision.ok);

    char *text = xasprintf("%lld", (long long)revision.number);
    struct chain_event event = {
        .time = now, .type = EVENT_REVISION, .resource = REVISION_RESOURCE, .text = text
    };

    revision.ok = revision.ok && chain_append(db, &event);
    free(text);
    return revision;
}

/* Notes which times of which units are revised. `rows` is what follows FROM in a query. */
static void note_units(struct revision *revision, enum sealed kind, const char *rows,
                       struct sql_values values)
{
    static const struct {
        const char *unit, *history, *first, *last;
    } notes[SEALED_KINDS] = {
        [SEALED_TRANSITIONS] = { "unit", "'transitions'", TRANSITION_TIME, TRANSITION_TIME },
        [SEALED_SILENCES] = { "agent", "'silences'", "start", "start" },
        [SEALED_STATES] = { "unit", "'imported spans'", "start", "start" },
        [SEALED_COUNTERS] = { "unit", "iif(lot < 0, 'imported spans', 'polled spans')", "start",
                              "start" },
        [SEALED_IMPORTED_READINGS] = { "unit", "'imported readings'", "time", "time" },
        [SEALED_DAILY_STATES] = { "unit", "'daily states'", FIRST_OF_DAY, LAST_OF_DAY },
        [SEALED_DAILY_READINGS] = { "unit", "'polled readings'", FIRST_OF_DAY, LAST_OF_DAY },
    };

    run(revision, values,
        "INSERT INTO revised_units SELECT " THIS_REVISION ", %s, %s, min(%s), max(%s) FROM %s "
        "GROUP BY 2, 3 "
        "ON CONFLICT (revision, unit, history) DO UPDATE"
        "  SET first = min(first, excluded.first), last = max(last, excluded.last)",
        notes[kind].unit, notes[kind].history, notes[kind].first, notes[kind].last, rows);
}

/* The caller frees the two results. Each is what follows FROM in a query. */

static char *counting_rows(const struct sealed_layout *layout, const char *condition)
{
    return xasprintf("%s WHERE %s AND %s AND (%s)", layout->table, layout->filter, layout->any_row,
                     condition);
}

static char *overwritten_rows(const struct sealed_layout *layout, const char *condition)
{
    return xasprintf("%s WHERE %s AND NOT withdrawn AND (%s)", layout->superseded, layout->filter,
                     condition);
}

void revise_withdraw(struct revision *revision, enum sealed kind, const char *condition,
                     struct sql_values values)
{
    const struct sealed_layout *l = &sealed_layouts[kind];
    const char *others = other_columns(kind);
    char *rows = counting_rows(l, condition);

    note_units(revision, kind, rows, values);

    /* What this revision has written itself is not sealed yet. */
    if (l->in_imports) {
        run(revision, values, "DELETE FROM %s WHERE %s AND (%s) AND revision = " THIS_REVISION,
            l->superseded, l->filter, condition);
        run(revision, values, "UPDATE %s SET withdrawn = 1 WHERE %s AND NOT withdrawn AND (%s)",
            l->superseded, l->filter, condition);
    }
    run(revision, values,
        "INSERT INTO %s (%s, %s) SELECT %s, %s FROM %s AND %s AND revision != " THIS_REVISION,
        l->superseded, l->columns, others, l->columns, others, rows, in_closed_lot(kind));
    run(revision, values, "DELETE FROM %s", rows);
    free(rows);
}

/* Copies rows into the table temp.revised_TABLE. Those that an import has overwritten are marked.
 */
static void set_aside(struct revision *revision, enum sealed kind, const char *condition,
                      struct sql_values values)
{
    const struct sealed_layout *l = &sealed_layouts[kind];
    const char *others = other_columns(kind);
    char *counting = counting_rows(l, condition);
    char *overwritten = overwritten_rows(l, condition);

    run(revision, values, "INSERT INTO temp.revised_%s SELECT %s, %s, false FROM %s", l->table,
        l->columns, others, counting);
    if (l->in_imports)
        run(revision, values, "INSERT INTO temp.revised_%s SELECT %s, %s, true FROM %s", l->table,
            l->columns, others, overwritten);
    revise_withdraw(revision, kind, condition, values);
    free(counting);
    free(overwritten);
}

/* Empties the table that set_aside has filled back into the history. */
static void put_back(struct revision *revision, enum sealed kind)
{
    const struct sealed_layout *l = &sealed_layouts[kind];
    const char *others = other_columns(kind);
    char *rows = xasprintf("temp.revised_%s WHERE true", l->table);

    run(revision, NO_VALUES, "UPDATE temp.revised_%s SET revision = " THIS_REVISION, l->table);
    note_units(revision, kind, rows, NO_VALUES);
    if (kind == SEALED_TRANSITIONS)
        run(revision, NO_VALUES,
            "INSERT OR IGNORE INTO lot_weeks SELECT DISTINCT lot, week FROM %s", rows);
    run(revision, NO_VALUES,
        "INSERT INTO %s (%s, %s) SELECT %s, %s FROM %s AND NOT overwritten ON CONFLICT (%s) %s",
        l->table, l->columns, others, l->columns, others, rows, l->key,
        kind == SEALED_DAILY_READINGS ? add_readings : "DO NOTHING");
    if (l->in_imports)
        run(revision, NO_VALUES,
            "INSERT OR IGNORE INTO %s (%s, %s, withdrawn) "
            "SELECT %s, %s, false FROM %s AND overwritten",
            l->superseded, l->columns, others, l->columns, others, rows);
    run(revision, NO_VALUES, "DELETE FROM %s", rows);
    revision->changed[kind] = true;
    free(rows);
}

void revise_update(struct revision *revision, enum sealed kind, const char *assignments,
                   const char *condition, struct sql_values values)
{
    const struct sealed_layout *l = &sealed_layouts[kind];

    run(revision, NO_VALUES, "CREATE TEMP TABLE IF NOT EXISTS revised_%s (%s, %s, overwritten)",
        l->table, l->columns, other_columns(kind));
    set_aside(revision, kind, condition, values);
    run(revision, values, "UPDATE temp.revised_%s SET %s", l->table, assignments);

    /* A day that will be added to must be revised too. */
    if (kind == SEALED_DAILY_READINGS)
        set_aside(
            revision, kind,
            "unit IN (SELECT unit FROM temp.revised_daily_readings) AND "
            "(day, unit, laser) IN (SELECT day, unit, laser FROM temp.revised_daily_readings)",
            NO_VALUES);
    put_back(revision, kind);
}

void revise_restore_overwritten(struct revision *revision, enum sealed kind)
{
    const struct sealed_layout *l = &sealed_layouts[kind];
    char *rows = overwritten_rows(l, "unit IN " REVISED_UNITS);

    /* A later import has a lower lot. So the latest version comes first, and the others clash. */
    run(revision, NO_VALUES,
        "INSERT INTO %s (%s, lot, revision) SELECT %s, lot, revision FROM %s ORDER BY lot "
        "ON CONFLICT (%s) DO NOTHING",
        l->table, l->columns, l->columns, rows, l->key);
    run(revision, NO_VALUES,
        "DELETE FROM %s AND (%s, lot) IN (SELECT %s, lot FROM %s WHERE unit IN " REVISED_UNITS ")",
        rows, l->key, l->key, l->table);
    free(rows);
}

void revise_reopen_days(struct revision *revision, int64_t first_day)
{
    struct sql_values values = VALUES(INTEGER("first_day", first_day));

    revise_update(revision, SEALED_DAILY_READINGS, "day = day", "day >= :first_day", values);
    run(revision, values, "UPDATE keeping SET sealed_days = min(sealed_days, :first_day)");
}

bool revise_end(struct revision *revision)
{
    for (enum sealed kind = 0; kind < SEALED_KINDS && revision->ok; kind++) {
        if (!revision->changed[kind])
            continue;

        char *condition = xasprintf(
            "%s AND %s AND %s AND revision = " THIS_REVISION, sealed_layouts[kind].any_row,
            kind == SEALED_SILENCES ? "true" : "unit IN " REVISED_UNITS, in_closed_lot(kind));

        revision->ok = seals_close_rows(revision->db, revision->now, kind, condition, NO_VALUES);
        free(condition);
    }
    return revision->ok;
}
