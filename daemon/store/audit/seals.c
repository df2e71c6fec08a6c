#include "store/audit/seals.h"

#include <stdio.h>

#define SPAN_PERIOD "(lot < 0) * (finish / " SEAL_PERIOD ")"
#define SPAN_VALUES "unit, source, start, finish, state, sleep_time, off_time, cycles"

enum { CONDITION_SIZE = 256 };

const char *const sealed_names[SEALED_KINDS + 1] = {
    "transitions",       "silences",     "states",         "counters",
    "imported-readings", "daily-states", "daily-readings", NULL
};

/* Released seals rest on these columns and their order. */
static const struct shape {
    const char *table, *superseded, *filter, *lot, *period, *values, *key;
    bool polled, imported;
} shapes[SEALED_KINDS] = {
    { "transitions", NULL, "1", "lot", "0", "week, unit, at, state", "week, unit, at", true,
      false },
    { "silences", NULL, "1", "lot", "0", "agent, finish, start", "agent, finish", true, false },
    { "spans", "superseded_spans", "state IS NOT NULL", "lot", SPAN_PERIOD, SPAN_VALUES,
      "unit, source, start, finish", false, true },
    { "spans", "superseded_spans", "state IS NULL", "lot", SPAN_PERIOD, SPAN_VALUES,
      "unit, source, start, finish", true, true },
    { "imported_readings", "superseded_readings", "1", "lot", "0",
      "unit, laser, time, current, temperature, power", "unit, laser, time", false, true },
    { "daily_states", NULL, "1", "lot", "0",
      "unit, day, on_time, sleep_time, off_time, cycles, counted_time", "unit, day", true, false },
    { "daily_readings", NULL, "1", "day", "0",
      "day, unit, laser, readings, current_sum, least, most, hour_sum, temperatures, "
      "temperature_sum, powers, power_sum",
      "day, unit, laser", false, false },
};

static struct part *part_for(struct parts *parts, enum sealed kind, int64_t lot, int64_t period)
{
    struct part wanted = { .lot = lot, .period = period }, *part;

    snprintf(wanted.name, sizeof wanted.name, "%s/%lld/%lld", sealed_names[kind], (long long)lot,
             (long long)period);
    if ((part = table_get(&parts->by_name, wanted.name)))
        return part;
    part = arena_copy(&parts->arena, &wanted, 1, sizeof wanted);
    part->hash = chain_begin();
    VEC_PUSH(parts->all, part);
    table_put(&parts->by_name, part->name, part);
    return part;
}

bool seals_scan(struct database *db, enum sealed kind, const char *condition, struct parts *parts)
{
    const struct shape *k = &shapes[kind];
    sqlite3_stmt *row =
        k->superseded
            ? database_compose(db,
                               "SELECT %s, %s, %s FROM %s WHERE %s AND %s UNION ALL SELECT %s, %s, "
                               "%s FROM %s WHERE %s AND %s ORDER BY %s",
                               k->lot, k->period, k->values, k->table, k->filter, condition, k->lot,
                               k->period, k->values, k->superseded, k->filter, condition, k->key)
            : database_compose(db, "SELECT %s, %s, %s FROM %s WHERE %s ORDER BY %s", k->lot,
                               k->period, k->values, k->table, condition, k->key);
    struct part *part = NULL;
    bool ok = true;

    while (database_row(row, &ok)) {
        int64_t lot = sqlite3_column_int64(row, 0), period = sqlite3_column_int64(row, 1);

        if (!part || part->lot != lot || part->period != period)
            part = part_for(parts, kind, lot, period);
        chain_feed(part->hash, row, 2, sqlite3_column_count(row) - 2);
        part->rows++;
    }
    sqlite3_finalize(row);
    VEC_EACH (each, parts->all) {
        if ((*each)->hash)
            snprintf((*each)->text, sizeof(*each)->text, "%lld rows, sha256 %s",
                     (long long)(*each)->rows, chain_end((*each)->hash).hex);
        (*each)->hash = NULL;
    }
    return ok;
}

void seals_free(struct parts *parts)
{
    VEC_FREE(parts->all);
    table_free(&parts->by_name);
    arena_free(&parts->arena);
}

static bool record(struct database *db, struct datum now, const char *type, const struct part *part)
{
    return chain_append(db, (const struct datum[]){ now, TEXT(type), TEXT(part->name), TEXT(NULL),
                                                    TEXT(part->text), OPTIONAL(0) });
}

/* The same condition on lots, in a form that finds its rows without reading all the others. */
static const char *narrowed(enum sealed kind, const char *lots, char room[CONDITION_SIZE])
{
    if (kind != SEALED_TRANSITIONS)
        return lots;
    snprintf(room, CONDITION_SIZE, "week IN (SELECT week FROM lot_weeks WHERE %s) AND %s", lots,
             lots);
    return room;
}

static bool seal(struct database *db, struct datum now, enum sealed kind, const char *condition)
{
    struct parts parts = { 0 };
    bool ok = seals_scan(db, kind, condition, &parts);

    VEC_EACH (part, parts.all)
        ok = ok && record(db, now, "seal", *part);
    seals_free(&parts);
    return ok;
}

/* An import's rows have no index by lot, and are found by the units that it has staged. */
bool seals_close_lot(struct database *db, const struct datum *data)
{
    long long lot = data[1].integer;
    char condition[96], room[CONDITION_SIZE];
    bool ok = true;

    snprintf(condition, sizeof condition, "lot = %lld AND %s", lot,
             lot > 0 ? "lot > 0" : "unit IN (SELECT unit FROM stage.stays)");
    for (enum sealed kind = 0; kind < SEALED_KINDS && ok; kind++)
        if (lot > 0 ? shapes[kind].polled : shapes[kind].imported)
            ok = seal(db, data[0], kind, narrowed(kind, condition, room));
    return ok;
}

bool seals_close_days(struct database *db, const struct datum *data)
{
    char condition[96];

    snprintf(condition, sizeof condition, "day >= %lld AND day < %lld", (long long)data[1].integer,
             (long long)data[2].integer);
    return seal(db, data[0], SEALED_READINGS, condition);
}

static bool delete_doomed(struct database *db, const struct shape *k, const char *table,
                          const char *condition)
{
    sqlite3_stmt *statement = database_compose(
        db, "DELETE FROM %s WHERE %s AND %s AND (lot, %s) IN (SELECT * FROM temp.doomed)", table,
        k->filter, condition, k->period);
    bool ok = true;

    database_run(statement, &ok);
    sqlite3_finalize(statement);
    return ok;
}

/* A part that has been altered stays, as evidence. */
static bool expire_where(struct database *db, const struct datum *data, const char *condition)
{
    const struct shape *k = &shapes[data[1].integer];
    struct parts parts = { 0 };
    bool ok =
        database_exec(
            db, "CREATE TEMP TABLE IF NOT EXISTS doomed (lot, period); DELETE FROM temp.doomed") &&
        seals_scan(db, (enum sealed)data[1].integer, condition, &parts);

    VEC_EACH (each, parts.all) {
        const struct part *part = *each;

        if (!ok ||
            !database_integer(
                database_query(
                    db, "SELECT 1 FROM events WHERE resource = ? AND type = 'seal' AND text = ?",
                    DATA(TEXT(part->name), TEXT(part->text))),
                0, &ok))
            continue;
        database_run(database_query(db, "INSERT INTO temp.doomed VALUES (?,?)",
                                    DATA(INTEGER(part->lot), INTEGER(part->period))),
                     &ok);
        ok = ok && record(db, data[0], "expiry", part);
    }
    ok = ok &&
         (!parts.all.n || (delete_doomed(db, k, k->table, condition) &&
                           (!k->superseded || delete_doomed(db, k, k->superseded, condition))));
    seals_free(&parts);
    return ok;
}

/* Nothing in a polled lot is later than its seal. */
bool seals_expire(struct database *db, const struct datum *data)
{
    const struct shape *k = &shapes[data[1].integer];
    char polled[96], imported[96], room[CONDITION_SIZE];
    bool ok = true;
    long long last = database_integer(
        database_query(
            db,
            "SELECT max(CAST(substr(resource, length(?1) + 2) AS INTEGER)) FROM events "
            "WHERE resource > ?1 || '/' AND resource < ?1 || '0' AND type = 'seal' AND time <= ?2",
            DATA(TEXT(sealed_names[data[1].integer]), data[2])),
        0, &ok);

    snprintf(polled, sizeof polled, "lot > 0 AND lot <= %lld", last);
    snprintf(imported, sizeof imported,
             "lot < 0 AND finish / " SEAL_PERIOD " < %lld / " SEAL_PERIOD,
             (long long)data[2].integer);
    return ok &&
           (!k->polled ||
            expire_where(db, data, narrowed((enum sealed)data[1].integer, polled, room))) &&
           (!k->imported || expire_where(db, data, imported));
}
