#include "store/audit/verify.h"

#include <stdarg.h>
#include <string.h>

#include "base/units.h"
#include "store/history/history.h"
#include "store/schema.h"
#include "store/audit/seals.h"
#include "text/timestamp.h"

enum { MOST_FINDINGS = 20 };

struct verifier {
    struct database db;
    json_t *report;
    bool ok;
};

void verify_note(json_t *report, const char *format, ...)
{
    char text[1024];
    va_list args;

    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    json_object_set_new(report, "ok", json_false());
    if (json_array_size(member(report, "findings")) < MOST_FINDINGS)
        json_array_append_new(json_object_get(report, "findings"), json_of_text(text));
}

static const char *text_at(sqlite3_stmt *row, int column)
{
    return database_text(row, column) ? database_text(row, column) : "";
}

static void count(struct verifier *v, const char *key, int64_t n)
{
    json_object_set_new(v->report, key, json_integer(n));
}

static void check_chain(struct verifier *v, const char *head)
{
    sqlite3_stmt *row =
        database_query(&v->db, "SELECT " CHAIN_COLUMNS ", hash FROM events ORDER BY id", NULL, 0);
    struct digest previous = { "" };
    int64_t last = 0;
    bool anchored = !head;

    while (database_row(row, &v->ok)) {
        long long id = sqlite3_column_int64(row, 0);

        if (id != last + 1)
            verify_note(v->report, "event %lld is missing", (long long)last + 1);
        else if (strcmp(chain_link(previous.hex, row).hex, text_at(row, CHAIN_FIELDS)) != 0)
            verify_note(v->report, "event %lld (%s of %s, at %s) was altered", id, text_at(row, 2),
                        text_at(row, 3), timestamp_format(sqlite3_column_int64(row, 1)).text);
        snprintf(previous.hex, sizeof previous.hex, "%s", text_at(row, CHAIN_FIELDS));
        anchored = anchored || !strcasecmp(previous.hex, head);
        last = id;
    }
    if (!last)
        verify_note(v->report, "every event is missing");
    if (!anchored)
        verify_note(v->report,
                    "the chain does not hold the head %.64s: it was cut short or written anew, or "
                    "that is another's",
                    head);
    count(v, "events", last);
    json_object_set_new(v->report, "head", json_of_text(previous.hex));
}

static const char *origin_of(struct arena *arena, enum sealed kind, int64_t lot, int64_t sealed_at)
{
    if (kind == SEALED_READINGS)
        return arena_printf(arena, "of %s", timestamp_date(lot * DAY).text);
    if (lot < 0)
        return arena_printf(arena, "of import %lld", (long long)-lot);
    return sealed_at ? arena_printf(arena, "sealed at %s", timestamp_format(sealed_at).text)
                     : arena_printf(arena, "of lot %lld", (long long)lot);
}

/* Gives how many rows are too new to be sealed. */
static int64_t check_kind(struct verifier *v, enum sealed kind, int64_t open, int64_t *seals)
{
    struct parts parts = { 0 };
    int64_t unsealed = 0;

    v->ok = seals_scan(&v->db, kind, "1", &parts);

    sqlite3_stmt *row = database_query(
        &v->db,
        "SELECT resource, text, time, CAST(substr(resource, length(?1) + 2) AS INTEGER), "
        "  EXISTS (SELECT 1 FROM events WHERE resource = e.resource AND type = 'expiry') "
        "FROM events e WHERE resource > ?1 || '/' AND resource < ?1 || '0' AND type = 'seal' ORDER "
        "BY id",
        DATA(TEXT(sealed_names[kind])));

    while (v->ok && database_row(row, &v->ok)) {
        struct part *part = table_get(&parts.by_name, text_at(row, 0));
        int64_t lot = sqlite3_column_int64(row, 3);
        bool expired = sqlite3_column_int(row, 4);

        open = MAX(open, lot + 1);
        *seals += !expired;
        if (expired)
            continue;
        if (!part || strcmp(part->text, text_at(row, 1)) != 0)
            verify_note(v->report, "the %s %s were altered: %s was %.20s..., and has %lld rows now",
                        sealed_names[kind],
                        origin_of(&parts.arena, kind, lot, sqlite3_column_int64(row, 2)),
                        text_at(row, 0), text_at(row, 1), part ? (long long)part->rows : 0);
        if (part)
            part->rows = 0;
    }
    VEC_EACH (part, parts.all) {
        if ((*part)->lot >= open)
            unsealed += (*part)->rows;
        else if ((*part)->rows)
            verify_note(v->report, "%lld %s were added to those %s", (long long)(*part)->rows,
                        sealed_names[kind], origin_of(&parts.arena, kind, (*part)->lot, NEVER));
    }
    seals_free(&parts);
    return unsealed;
}

static void check_seals(struct verifier *v)
{
    int64_t lot =
        database_integer(database_query(&v->db, "SELECT lot FROM keeping", NULL, 0), 1, &v->ok);
    int64_t day = database_integer(
        database_query(&v->db, "SELECT sealed_days FROM keeping", NULL, 0), 0, &v->ok);
    int64_t seals = 0, unsealed = 0;

    for (enum sealed kind = 0; kind < SEALED_KINDS && v->ok; kind++)
        unsealed += check_kind(v, kind, kind == SEALED_READINGS ? day : MAX(lot, 1), &seals);
    count(v, "seals", seals);
    count(v, "unsealed_rows", unsealed);
}

static int64_t distance(const struct ledger *a, const struct ledger *b)
{
    return llabs(a->on - b->on) + llabs(a->sleep - b->sleep) + llabs(a->off - b->off);
}

/* History notes that a unit was taken out a millisecond after it was last heard. */
static void check_ledger(struct verifier *v, sqlite3_stmt *row)
{
    struct ledger kept = { sqlite3_column_int64(row, 3), sqlite3_column_int64(row, 4),
                           sqlite3_column_int64(row, 5), sqlite3_column_int64(row, 6), 0 },
                  sum = { 0 };
    struct span open;
    struct subject subject = history_subject(&v->db, sqlite3_column_int64(row, 0), &open, &v->ok);

    ledger_spend(&kept, (enum state)sqlite3_column_int(row, 7), sqlite3_column_int64(row, 8));
    v->ok = v->ok && history_sum(&v->db, &subject, (struct interval){ 0, FOREVER / 2 }, 0, &sum);
    if (v->ok &&
        (distance(&kept, &sum) > sqlite3_column_int64(row, 10) || kept.cycles != sum.cycles))
        verify_note(v->report,
                    "the ledger of unit %lld (device %s, serial %s) has %.3f s on, %.3f s asleep, "
                    "%.3f s off and %lld cycles, but its history gives %.3f, %.3f, %.3f and %lld",
                    (long long)subject.unit, text_at(row, 1), text_at(row, 2),
                    (double)kept.on / SECOND, (double)kept.sleep / SECOND,
                    (double)kept.off / SECOND, (long long)kept.cycles, (double)sum.on / SECOND,
                    (double)sum.sleep / SECOND, (double)sum.off / SECOND, (long long)sum.cycles);
}

/* What decides how much of a unit's history is exported, and how much is recent. */
static void check_bounds(struct verifier *v, sqlite3_stmt *row)
{
    struct ledger expired = { sqlite3_column_int64(row, 13), sqlite3_column_int64(row, 14),
                              sqlite3_column_int64(row, 15), sqlite3_column_int64(row, 16), 0 },
                  before = { 0 }, sum = { 0 };
    struct span open;
    struct subject subject = history_subject(&v->db, sqlite3_column_int64(row, 0), &open, &v->ok);
    int64_t until = sqlite3_column_int64(row, 12);

    v->ok = v->ok &&
            history_sum(&v->db, &subject,
                        (struct interval){ 0, sqlite3_column_int64(row, 11) / DAY * DAY }, 0,
                        &before) &&
            history_sum(&v->db, &subject, (struct interval){ 0, until }, 0, &sum);
    if (v->ok && ledger_observed(&before))
        verify_note(v->report, "unit %lld has history from before it was first seen",
                    (long long)subject.unit);
    if (v->ok && (!until || until >= sqlite3_column_int64(row, 17)) &&
        (distance(&expired, &sum) > sqlite3_column_int64(row, 10) || expired.cycles != sum.cycles))
        verify_note(v->report, "the recent figures of unit %lld were altered",
                    (long long)subject.unit);
}

static void check_ledgers(struct verifier *v)
{
    sqlite3_stmt *row = database_query(
        &v->db,
        "SELECT u.id, ifnull(d.name, 'none'), ifnull(serial, 'none'), on_time, "
        "sleep_time, off_time, cycles, state, ifnull(heard_total - mark, 0), "
        "  stale OR (recheck_at IS NOT NULL AND a.id IS NOT NULL), (SELECT "
        "count(finish) FROM placements WHERE unit = u.id), first_seen, expired_until, expired_on, "
        "expired_sleep, expired_off, expired_cycles, (SELECT until FROM folds WHERE unit = u.id) "
        "FROM units u LEFT JOIN devices d ON d.id = u.device LEFT JOIN agents a ON "
        "a.id = d.agent ORDER BY u.id",
        NULL, 0);
    int64_t checked = 0, pending = 0;

    while (v->ok && database_row(row, &v->ok)) {
        if (sqlite3_column_int(row, 9)) {
            pending++;
        } else {
            check_ledger(v, row);
            check_bounds(v, row);
            checked++;
        }
    }
    count(v, "ledgers", checked);
    count(v, "ledgers_pending", pending);
}

#define LAST_EVENT(type, resource)                                                                 \
    "(SELECT text FROM events WHERE resource = " resource " AND type = '" type                     \
    "' ORDER BY id DESC LIMIT 1)"

/* Each gives a finding for every row that is not as the events have it. */
static void check_tables(struct verifier *v)
{
    static const char *const queries[] = {
        "SELECT 'the overrides of ' || name || ' were altered' FROM devices WHERE "
        "ifnull(overrides, '{}') != ifnull(" LAST_EVENT("overrides", "name") ", '{}')",
        "SELECT 'the parameters of ' || name || ' were altered' FROM parameters WHERE value IS "
        "NOT " LAST_EVENT("parameters", "name"),
        "SELECT 'the settings of the agent ' || name || ' were altered' FROM agents WHERE settings "
        "IS NOT " LAST_EVENT("agent", "name"),
        "SELECT 'the parameters of ' || resource || ' are missing' FROM events WHERE type = "
        "'parameters' AND resource NOT IN (SELECT name FROM parameters) GROUP BY resource",
        "SELECT 'replacement ' || r.id || ' in ' || d.name || ' was altered' FROM replacements r "
        "JOIN devices d ON d.id = r.device WHERE NOT EXISTS "
        "  (SELECT 1 FROM events e WHERE resource = d.name AND type = 'replaced' AND time = r.time "
        "AND e.actor IS r.actor AND "
        "    substr(text, instr(text, ' (' || r.model || ') was replaced')) = ' (' || r.model || "
        "') was replaced' || iif(failed, ' after failing', '') || ifnull(': ' || reason, ''))",
        "SELECT 'a replacement in ' || resource || ' is missing' FROM events e WHERE type = "
        "'replaced' AND text GLOB 'unit *' AND "
        "  (resource, time) NOT IN (SELECT name, time FROM replacements r JOIN devices d ON d.id = "
        "r.device)",
        "SELECT 'alarm ' || e.alarm || ' of ' || e.resource || ' was altered' FROM (SELECT alarm, "
        "resource, type, time, text, max(id) FROM events "
        "  WHERE type IN ('alarm-raised', 'alarm-changed', 'alarm-cleared') GROUP BY alarm) e LEFT "
        "JOIN alarms a ON a.id = e.alarm "
        "WHERE (a.resource, a.changed, a.cleared) IS NOT (e.resource, e.time, e.type = "
        "'alarm-cleared') OR instr(e.text, a.type || ' (' || iif(a.cleared, 'cleared', "
        "a.severity)) != 1",
        "SELECT 'alarm ' || id || ' of ' || resource || ' was altered' FROM alarms a WHERE raised "
        "IS NOT "
        "  (SELECT max(time) FROM events WHERE resource = a.resource AND alarm = a.id AND type = "
        "'alarm-raised') OR (operator_time IS NOT NULL AND NOT EXISTS "
        "  (SELECT 1 FROM events WHERE resource = a.resource AND alarm = a.id AND time = "
        "operator_time AND actor IS operator AND "
        "    text = a.type || iif(operator_state = 'ack', ' (acknowledged)', ' (closed)') || "
        "ifnull(': ' || operator_reason, '')))",
        "SELECT 'unit ' || unit || ' is missing' FROM (SELECT unit FROM placements UNION SELECT "
        "max(unit) FROM spans UNION SELECT max(unit) FROM imported_readings) "
        "WHERE unit > 0 AND unit NOT IN (SELECT id FROM units)",
        "SELECT 'unit ' || id || ' is not where its placements have it' FROM units u WHERE device "
        "IS NOT (SELECT device FROM placements WHERE unit = u.id AND finish IS NULL)",
        "SELECT 'unit ' || unit || ' is folded further than retention has gone' FROM folds WHERE "
        "until > "
        "  ifnull(1000 * strftime('%s', (SELECT max(text) FROM events WHERE resource = 'retention' "
        "AND type = 'fold')), 0)",
        "SELECT 'the open span of unit ' || unit || ' is longer than polls make one' FROM "
        "open_spans WHERE finish - start > 3 * 86400000",
    };

    for (size_t i = 0; i < COUNT(queries); i++)
        for (sqlite3_stmt *row = database_query(&v->db, queries[i], NULL, 0);
             v->ok && database_row(row, &v->ok);)
            verify_note(v->report, "%s", text_at(row, 0));
}

static void check_file(struct verifier *v)
{
    for (sqlite3_stmt *row = database_query(&v->db, "PRAGMA integrity_check(3)", NULL, 0);
         database_row(row, &v->ok);)
        if (strcmp(text_at(row, 0), "ok") != 0)
            verify_note(v->report, "the file is damaged: %s", text_at(row, 0));
}

json_t *verify_database(const char *path, const char *head, const atomic_bool *cancelled,
                        struct diag *err)
{
    struct verifier v = { .report = json_pack("{sb s[]}", "ok", true, "findings"), .ok = true };

    if (schema_open_snapshot(&v.db, path, cancelled, err) == 0) {
        check_file(&v);
        check_chain(&v, head);
        check_seals(&v);
        check_ledgers(&v);
        check_tables(&v);
    }
    if (!v.ok && cancelled && *cancelled)
        diag_fail(err, NOWHERE, "the daemon is stopping; try again later");
    else if (!v.ok)
        verify_note(v.report, "the file is damaged, or a table was altered: %s",
                    sqlite3_errmsg(v.db.handle));
    database_close(&v.db);
    if (!diag_failed(err))
        return v.report;
    json_decref(v.report);
    return NULL;
}
