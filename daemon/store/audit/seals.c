#include "store/audit/seals.h"

#include <stdio.h>

#include "store/audit/formats.h"

enum { CONDITION_SIZE = 512 };

/* Some of the rows of one kind: those that meet an SQL condition, given its parameters. */
struct selection {
    enum sealed kind;
    char condition[CONDITION_SIZE];
    struct sql_values values;
};

static struct selection select_rows(enum sealed kind, const char *condition,
                                    struct sql_values values)
{
    struct selection selection = { .kind = kind, .values = values };

    snprintf(selection.condition, sizeof selection.condition, "%s", condition);
    return selection;
}

/* For a condition on the column `lot` alone. Transitions have no index by lot, so they are found
 * through the weeks that the lots cover. The condition must include "lot > 0", which lets SQLite
 * use the partial index spans_by_lot. */
static struct selection select_polled_lots(enum sealed kind, const char *condition,
                                           struct sql_values values)
{
    struct selection selection = select_rows(kind, condition, values);

    if (kind == SEALED_TRANSITIONS)
        snprintf(selection.condition, sizeof selection.condition,
                 "week IN (SELECT week FROM lot_weeks WHERE %s) AND %s", condition, condition);
    return selection;
}

static void name_seal(struct seal *seal, const char *kind, int64_t first, int64_t second)
{
    snprintf(seal->resource, sizeof seal->resource, SEAL_RESOURCE_FORMAT, kind, (long long)first,
             (long long)second);
}

/* Frees the hash. */
static void finish_seal(struct seal *seal, EVP_MD_CTX *hash)
{
    snprintf(seal->text, sizeof seal->text, SEAL_TEXT_FORMAT, (long long)seal->rows,
             sha256_end(hash).hex);
}

static struct part *find_or_add_part(struct parts *parts, enum sealed kind, struct part wanted)
{
    if (wanted.revision)
        snprintf(wanted.seal.resource, sizeof wanted.seal.resource, REVISED_RESOURCE_FORMAT,
                 sealed_names[kind], (long long)wanted.lot, (long long)wanted.period,
                 (long long)wanted.revision);
    else
        name_seal(&wanted.seal, sealed_names[kind], wanted.lot, wanted.period);

    struct part *part = table_get(&parts->by_resource, wanted.seal.resource);

    if (part)
        return part;
    part = arena_copy(&parts->arena, &wanted, 1, sizeof wanted);
    part->hash = sha256_begin();
    VEC_PUSH(parts->all, part);
    table_put(&parts->by_resource, part->seal.resource, part);
    return part;
}

/* Each row starts with so many columns that say which part it is in. They are not hashed. */
enum { PART_COLUMNS = 3 };

#define SELECT_FORMAT                                                                              \
    "SELECT %s AS part_lot, %s AS part_period, revision, %s FROM %s WHERE %s AND %s "

/* The selected rows in key order, together with those that have been superseded. */
static struct statement *query_rows(struct database *db, const struct selection *selection)
{
    const struct sealed_layout *l = &sealed_layouts[selection->kind];
    const char *condition = selection->condition;

    return database_compose(db, selection->values,
                            SELECT_FORMAT "UNION ALL " SELECT_FORMAT "ORDER BY %s", l->lot,
                            l->period, l->columns, l->table, l->filter, condition, l->lot,
                            l->period, l->columns, l->superseded, l->filter, condition, l->key);
}

static bool scan(struct database *db, const struct selection *selection, struct parts *parts)
{
    struct statement *row = query_rows(db, selection);
    struct part *part = NULL;
    bool ok = true;

    while (database_row(row, &ok)) {
        int64_t lot = column_integer(row, "part_lot");
        int64_t period = column_integer(row, "part_period");
        int64_t revision = column_integer(row, "revision");

        if (!part || part->lot != lot || part->period != period || part->revision != revision)
            part = find_or_add_part(
                parts, selection->kind,
                (struct part){ .lot = lot, .period = period, .revision = revision });
        chain_hash_row(part->hash, row, PART_COLUMNS,
                       sealed_layouts[selection->kind].added_columns);
        part->seal.rows++;
    }
    statement_free(row);
    VEC_EACH (each, parts->all) {
        finish_seal(&(*each)->seal, (*each)->hash);
        (*each)->hash = NULL;
    }
    return ok;
}

bool seals_scan(struct database *db, enum sealed kind, struct parts *parts)
{
    struct selection all = select_rows(kind, "true", NO_VALUES);

    return scan(db, &all, parts);
}

void seals_free(struct parts *parts)
{
    VEC_FREE(parts->all);
    table_free(&parts->by_resource);
    arena_free(&parts->arena);
}

static bool record(struct database *db, int64_t now, const char *type, const struct seal *seal)
{
    struct chain_event event = {
        .time = now,
        .type = type,
        .resource = seal->resource,
        .text = seal->text,
    };

    return chain_append(db, &event);
}

static bool seal_rows(struct database *db, int64_t now, struct selection selection)
{
    struct parts parts = { 0 };
    bool ok = scan(db, &selection, &parts);

    VEC_EACH (part, parts.all)
        ok = ok && record(db, now, EVENT_SEAL, &(*part)->seal);
    seals_free(&parts);
    return ok;
}

bool seals_close_rows(struct database *db, int64_t now, enum sealed kind, const char *condition,
                      struct sql_values values)
{
    return seal_rows(db, now, select_rows(kind, condition, values));
}

static bool close_lot_task(struct database *db, struct sql_values arguments)
{
    /* An import's rows have no index by lot, so they are found through the units in its stage. */
    static const char imported[] = "lot = :lot AND unit IN (SELECT unit FROM stage.new_placements)";
    static const char polled[] = "lot = :lot AND lot > 0";
    int64_t now = values_integer(arguments, "now");
    bool is_import = values_integer(arguments, "lot") < 0;
    bool ok = true;

    for (enum sealed kind = 0; kind < SEALED_KINDS && ok; kind++) {
        if (is_import && sealed_layouts[kind].in_imports)
            ok = seal_rows(db, now, select_rows(kind, imported, arguments));
        else if (!is_import && sealed_layouts[kind].in_polled_lots)
            ok = seal_rows(db, now, select_polled_lots(kind, polled, arguments));
    }
    return ok;
}

void seals_close_lot(struct batch *batch, int64_t now, int64_t lot)
{
    batch_add_task(batch, close_lot_task, VALUES(INTEGER("now", now), INTEGER("lot", lot)));
}

static bool close_days_task(struct database *db, struct sql_values arguments)
{
    return seal_rows(
        db, values_integer(arguments, "now"),
        select_rows(SEALED_DAILY_READINGS, "day >= :first_day AND day < :end_day", arguments));
}

void seals_close_days(struct batch *batch, int64_t now, int64_t first_day, int64_t end_day)
{
    batch_add_task(
        batch, close_days_task,
        VALUES(INTEGER("now", now), INTEGER("first_day", first_day), INTEGER("end_day", end_day)));
}

struct seal seals_scan_event_data(struct database *db, int64_t first, int64_t last, bool *ok)
{
    static const char sql[] = "SELECT event, data FROM event_data "
                              "WHERE event BETWEEN :first AND :last "
                              "ORDER BY event";
    struct statement *row =
        database_query(db, sql, VALUES(INTEGER("first", first), INTEGER("last", last)));
    EVP_MD_CTX *hash = sha256_begin();
    struct seal seal = { .rows = 0 };

    while (database_row(row, ok)) {
        chain_hash_row(hash, row, 0, 0);
        seal.rows++;
    }
    name_seal(&seal, EVENT_DATA_KIND, first, last);
    finish_seal(&seal, hash);
    return seal;
}

static bool seal_event_data(struct database *db, int64_t now, int64_t first, int64_t last)
{
    bool ok = true;
    struct seal seal = seals_scan_event_data(db, first, last, &ok);

    return ok && record(db, now, EVENT_SEAL, &seal);
}

static bool close_event_data_task(struct database *db, struct sql_values arguments)
{
    /* The range of the rows that this transaction has added, which are the newest ones. Counting
     * back, instead of on from the previous seal, never takes in a stray older row. */
    static const char sql[] = "SELECT min(event) AS first_event, max(event) AS last_event "
                              "FROM (SELECT event FROM event_data"
                              "      WHERE event <= (SELECT max(id) FROM events)"
                              "      ORDER BY event DESC LIMIT :n_rows)";
    struct statement *row = database_query(db, sql, arguments);
    int64_t first = 0;
    int64_t last = 0;
    bool ok = true;

    while (database_row(row, &ok)) {
        first = column_integer(row, "first_event");
        last = column_integer(row, "last_event");
    }
    return ok && seal_event_data(db, values_integer(arguments, "now"), first, last);
}

void seals_close_event_data(struct batch *batch, int64_t now)
{
    if (batch->event_data_rows)
        batch_add_task(batch, close_event_data_task,
                       VALUES(INTEGER("now", now), INTEGER("n_rows", batch->event_data_rows)));
}

bool seals_close_format_1(struct database *db, int64_t now)
{
    bool ok = true;
    int64_t last =
        database_integer(database_query(db, "SELECT max(id) FROM events", NO_VALUES), 0, &ok);

    if (!ok || last == 0)
        return ok;
    return seal_event_data(db, now, 1, last);
}

static bool matches_stored_seal(struct database *db, const struct seal *seal, bool *ok)
{
    static const char sql[] =
        "SELECT 1 FROM events "
        "WHERE resource = :resource AND type = '" EVENT_SEAL "' AND text = :text";

    return database_integer(
        database_query(db, sql, VALUES(TEXT("resource", seal->resource), TEXT("text", seal->text))),
        0, ok);
}

/* Deletes the selected rows of the parts that are listed in temp.expiring. */
static void delete_expiring(struct database *db, const struct selection *selection,
                            const char *table, bool *ok)
{
    const struct sealed_layout *layout = &sealed_layouts[selection->kind];
    struct statement *statement =
        database_compose(db, selection->values,
                         "DELETE FROM %s WHERE %s AND %s AND "
                         "(lot, %s, revision) IN (SELECT lot, period, revision FROM temp.expiring)",
                         table, layout->filter, selection->condition, layout->period);

    database_run(statement, ok);
    statement_free(statement);
}

static bool expire_rows(struct database *db, int64_t now, struct selection selection)
{
    static const char clear_list[] =
        "CREATE TEMP TABLE IF NOT EXISTS expiring (lot, period, revision);"
        "DELETE FROM temp.expiring";
    const struct sealed_layout *layout = &sealed_layouts[selection.kind];
    struct parts parts = { 0 };
    bool ok = database_exec(db, clear_list) && scan(db, &selection, &parts);

    VEC_EACH (each, parts.all) {
        const struct part *part = *each;

        if (!ok || !matches_stored_seal(db, &part->seal, &ok))
            continue;
        database_insert(db, "temp.expiring",
                        VALUES(INTEGER("lot", part->lot), INTEGER("period", part->period),
                               INTEGER("revision", part->revision)),
                        &ok);
        ok = ok && record(db, now, EVENT_EXPIRY, &part->seal);
    }
    if (ok && parts.all.n) {
        delete_expiring(db, &selection, layout->table, &ok);
        delete_expiring(db, &selection, layout->superseded, &ok);
    }
    seals_free(&parts);
    return ok;
}

/* No row of a polled lot is later than the lot's seal. So the lots that were sealed before the
 * cut-off lie wholly before it. */
static bool expire_polled(struct database *db, int64_t now, enum sealed kind, int64_t cutoff)
{
    static const char sql[] =
        "SELECT max(" SEAL_LOT ") FROM events WHERE " SEALS_OF_KIND " AND time < :cutoff";
    bool ok = true;
    int64_t last_lot = database_integer(
        database_query(db, sql,
                       VALUES(TEXT("kind", sealed_names[kind]), INTEGER("cutoff", cutoff))),
        0, &ok);

    return ok && expire_rows(db, now,
                             select_polled_lots(kind, "lot > 0 AND lot <= :last_lot",
                                                VALUES(INTEGER("last_lot", last_lot))));
}

#define IN_EARLIER_PERIOD "lot < 0 AND finish / " PERIOD_LENGTH " < :cutoff / " PERIOD_LENGTH

/* A stored reading is not wear if an imported state says that the unit was at rest (see
 * history/imported.h). No summary can say that, so a part that has such a state must stay. */
/* clang-format off */
#define RULES_OUT_NO_READING \
    "(lot, finish / " PERIOD_LENGTH ") NOT IN (" \
    "SELECT lot, finish / " PERIOD_LENGTH " FROM spans s " \
    "WHERE " IN_EARLIER_PERIOD " AND state > 1 AND EXISTS (" \
    "SELECT 1 FROM lasers l CROSS JOIN imported_readings r ON r.unit = l.unit AND r.laser = l.name " \
    "WHERE l.unit = s.unit AND r.time >= s.start AND r.time < max(s.finish, s.start + 1)))"
/* clang-format on */

static bool expire_task(struct database *db, struct sql_values arguments)
{
    static const char counters[] = IN_EARLIER_PERIOD;
    static const char states[] = IN_EARLIER_PERIOD " AND " RULES_OUT_NO_READING;
    _Static_assert(sizeof states <= CONDITION_SIZE, "the condition would be cut short");
    int64_t now = values_integer(arguments, "now");
    enum sealed kind = (enum sealed)values_integer(arguments, "kind");
    bool ok = true;

    if (sealed_layouts[kind].in_polled_lots)
        ok = expire_polled(db, now, kind, values_integer(arguments, "cutoff"));
    if (ok && sealed_layouts[kind].in_imports)
        ok = expire_rows(db, now,
                         select_rows(kind, kind == SEALED_STATES ? states : counters, arguments));
    return ok;
}

void seals_expire(struct batch *batch, int64_t now, enum sealed kind, int64_t cutoff)
{
    batch_add_task(batch, expire_task,
                   VALUES(INTEGER("now", now), INTEGER("kind", kind), INTEGER("cutoff", cutoff)));
}
