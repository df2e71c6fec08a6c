#include "store/export/export.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/units.h"
#include "model/acceleration.h"
#include "store/export/exporter.h"
#include "store/schema.h"
#include "text/json.h"
#include "text/words.h"

#define INSTALLED                                                                                  \
    "ifnull(u.installed, 1000 * strftime('%s', json_extract(a.settings, '$.installed')))"

const char *const topic_names[TOPICS + 1] = { "states", "readings", "daily",      "alarms",
                                              "events", "devices",  "parameters", NULL };

void exporter_begin(struct exporter *e, const char *const *names)
{
    e->out.names = names;
    records_begin(&e->out);
}

/* A shard's rows are meant for an import, which would add an earlier unit's wear to the present one
 * unless serials tell them apart. So such a unit is left out. */
sqlite3_stmt *exporter_units(struct exporter *e)
{
    return database_query(
        &e->db,
        "WITH stays AS NOT MATERIALIZED (SELECT unit, device, "
        "  iif(EXISTS (SELECT 1 FROM placements WHERE unit = s.unit AND (start, device) < "
        "(s.start, s.device)), start, 0) AS since, "
        "  (SELECT min(start) FROM placements WHERE unit = s.unit AND (start, device) > (s.start, "
        "s.device)) AS until FROM placements s), "
        "gone AS (SELECT old, model, max(id) FROM replacements GROUP BY old) "
        "SELECT u.id, d.name, u.serial, u.kind, ifnull(u.model, g.model), " INSTALLED
        ", u.first_seen, "
        "  max(ifnull(u.moved, 0), ifnull(d.last_seen, 0), ifnull(a.heard_until, 0), "
        "ifnull(u.recheck_at, 0), "
        "      ifnull((SELECT max(finish) FROM spans WHERE unit = u.id), 0), ifnull((SELECT "
        "max(time) FROM imported_readings WHERE unit = u.id), 0)), "
        "  ifnull(u.af_sleep, json_extract(p.value, '$.af_sleep')), ifnull(u.chi, "
        "json_extract(p.value, '$.chi')), since, until "
        "FROM devices d CROSS JOIN stays s ON s.device = d.id CROSS JOIN units u ON u.id = s.unit "
        "LEFT JOIN gone g ON g.old = u.id LEFT JOIN agents a ON a.id = d.agent "
        "  LEFT JOIN parameters p ON p.name = 'model ' || ifnull(u.model, g.model) "
        "WHERE (?1 IS NULL OR d.name = ?1) AND in_shard(a.name) "
        "  AND (NOT ?2 OR u.device IS d.id OR u.serial != (SELECT serial FROM placements "
        "    CROSS JOIN units ON id = unit WHERE placements.device = d.id AND units.device = "
        "d.id)) "
        "ORDER BY d.name, u.device IS d.id AND until IS NULL, max(since, u.first_seen), u.id",
        DATA(TEXT(e->export->device), INTEGER(e->export->shard.count)));
}

/* Each letter says what a column is: text, number, flag, or time ("d"). */
static void copy_columns(struct exporter *e, sqlite3_stmt *row, int column, const char *types)
{
    for (; *types; types++, column++) {
        if (*types == 't')
            records_text(&e->out, database_text(row, column));
        else if (*types == 'n')
            records_number(&e->out, database_real(row, column));
        else if (*types == 'f')
            records_flag(&e->out, sqlite3_column_int(row, column));
        else
            records_time(&e->out, sqlite3_column_int64(row, column));
    }
}

static void copy_rows(struct exporter *e, const char *const *names, const char *types,
                      const char *sql)
{
    const struct export *export = e->export;
    sqlite3_stmt *row = database_query(
        &e->db, sql,
        DATA(INTEGER(export->window.start), INTEGER(export->window.end), TEXT(export->device)));

    exporter_begin(e, names);
    while (database_row(row, &e->ok))
        copy_columns(e, row, 0, types);
}

static void export_alarms(struct exporter *e)
{
    copy_rows(e,
              WORDS("id", "resource", "type", "severity", "cleared", "raised", "changed",
                    "operator_state", "operator", "operator_time", "operator_reason", "text"),
              "ntttfddttdtt",
              "SELECT id, resource, type, severity, cleared, raised, changed, iif(shelf IS NULL, "
              "operator_state, 'shelved'), operator, operator_time, operator_reason, text "
              "FROM alarms WHERE (changed >= ?1 OR NOT cleared) AND raised < ?2 AND (?3 IS NULL OR "
              "resource = ?3) ORDER BY id");
}

static void export_events(struct exporter *e)
{
    copy_rows(e, WORDS("id", "time", "type", "resource", "actor", "text", "alarm", "hash"),
              "ndttttnt",
              "SELECT * FROM events WHERE time >= ?1 AND time < ?2 AND (?3 IS NULL OR resource = "
              "?3) ORDER BY id");
}

static void export_parameters(struct exporter *e)
{
    copy_rows(e, WORDS("name", "value"), "tt", "SELECT name, value FROM parameters ORDER BY name");
}

/* Its agent's outrank its own. */
static void add_labels(struct exporter *e, sqlite3_stmt *device, const char *const *names)
{
    json_t *settings =
               json_loads(database_text(device, 1) ? database_text(device, 1) : "{}", 0, NULL),
           *labels = json_object();
    sqlite3_stmt *row = database_query(&e->db, "SELECT key, value FROM labels WHERE device = ?",
                                       DATA(INTEGER(sqlite3_column_int64(device, 0))));

    while (database_row(row, &e->ok))
        json_object_set_new(labels, database_text(row, 0), json_of_text(database_text(row, 1)));
    json_object_update(labels, json_object_get(settings, "labels"));
    for (; *names; names++)
        records_text(&e->out,
                     json_string_value(json_object_get(labels, *names + strlen("label_"))));
    json_decref(settings);
    json_decref(labels);
}

static void add_sleep(struct exporter *e, sqlite3_stmt *row, int column)
{
    struct ledger ledger = { sqlite3_column_int64(row, column),
                             sqlite3_column_int64(row, column + 1),
                             sqlite3_column_int64(row, column + 2),
                             sqlite3_column_int64(row, column + 3), 0 };
    struct ageing_params params = { .af_sleep = database_real(row, column + 6),
                                    .chi = database_real(row, column + 7) };

    ledger_spend(&ledger, (enum state)sqlite3_column_int(row, column + 4),
                 sqlite3_column_int64(row, column + 5));
    records_number(&e->out, in_hours(ledger_observed(&ledger)));
    records_number(&e->out, (double)ledger.cycles);
    records_number(&e->out, ledger_tau_sleep(&ledger));
    records_number(&e->out, ledger_f_tr(&ledger));
    records_number(&e->out,
                   acceleration_factor(&params, ledger_tau_sleep(&ledger), ledger_f_tr(&ledger)));
}

/* No column's name is one that an import would take for something else. */
static void export_devices(struct exporter *e)
{
    static const char *const fixed[] = {
        "time",         "device",    "kind",        "model",   "serial",
        "installed",    "agent",     "description", "retired", "observed_hours",
        "total_cycles", "tau_sleep", "f_tr",        "af",      "af_sleep",
        "chi",          "fit",       "overrides",   "laser",   "bol",
        "threshold",    "max"
    };
    VEC(const char *) names = { 0 };
    struct arena arena = { 0 };
    sqlite3_stmt *row = database_query(&e->db,
                                       "SELECT key FROM labels UNION SELECT j.key FROM agents, "
                                       "json_each(settings, '$.labels') j ORDER BY 1",
                                       NULL, 0);

    for (size_t i = 0; i < COUNT(fixed); i++)
        VEC_PUSH(names, fixed[i]);
    while (database_row(row, &e->ok))
        VEC_PUSH(names, arena_printf(&arena, "label_%s", database_text(row, 0)));
    VEC_PUSH(names, NULL);
    exporter_begin(e, names.at);
    row = database_query(
        &e->db,
        "SELECT d.id, a.settings, max(u.first_seen, ifnull(iif(d.present, a.heard_until, "
        "d.last_seen), 0)), d.name, d.kind, u.model, u.serial, " INSTALLED ", "
        "  a.name, d.description, d.retired, on_time, sleep_time, off_time, cycles, u.state, "
        "ifnull(a.heard_total - mark, 0), "
        "  af_sleep, chi, fit, d.overrides, l.name, l.bol, l.threshold, l.max "
        "FROM units u JOIN devices d ON d.id = u.device LEFT JOIN agents a ON a.id = d.agent LEFT "
        "JOIN lasers l ON l.unit = u.id "
        "WHERE (?1 IS NULL OR d.name = ?1) AND in_shard(a.name) ORDER BY d.name, l.name",
        DATA(TEXT(e->export->device)));
    while (database_row(row, &e->ok)) {
        copy_columns(e, row, 2, "dttttdttf");
        add_sleep(e, row, 11);
        copy_columns(e, row, 17, "nnnttnnn");
        add_labels(e, row, names.at + COUNT(fixed));
    }
    VEC_FREE(names);
    arena_free(&arena);
}

static void in_shard(sqlite3_context *context, int n, sqlite3_value **agent)
{
    const struct shard *shard = sqlite3_user_data(context);
    const char *name = n ? (const char *)sqlite3_value_text(*agent) : NULL;

    sqlite3_result_int(context, !shard->count || (name && shard_holds(*shard, name)));
}

long export_write(const struct export *export, FILE *file, struct diag *err)
{
    static void (*const writers[TOPICS])(struct exporter *
                                         e) = { exporter_states,  exporter_readings, exporter_daily,
                                                export_alarms,    export_events,     export_devices,
                                                export_parameters };
    struct exporter e = { .export = export,
                          .out = { .file = file, .jsonl = export->jsonl },
                          .ok = true };

    if (schema_open_snapshot(&e.db, export->database, export->cancelled, err) == 0) {
        sqlite3_create_function(e.db.handle, "in_shard", 1, SQLITE_UTF8, (void *)&export->shard,
                                in_shard, NULL, NULL);
        writers[export->topic](&e);
    }
    if (!e.ok)
        database_fail(&e.db, "be read", err);
    if (fflush(file) != 0 || ferror(file))
        diag_fail(err, NOWHERE,
                  "the export cannot be written: %s; free some disk space, or ask for less",
                  strerror(errno));
    database_close(&e.db);

    long skip = records_end(&e.out);

    return diag_failed(err) ? -1 : skip;
}

int export_backup(const char *database, const char *to, const atomic_bool *cancelled,
                  struct diag *err)
{
    struct database db;
    bool ok = true;

    if (schema_open_snapshot(&db, database, cancelled, err) == 0) {
        ok = database_exec(&db, "COMMIT");
        database_run(database_query(&db, "VACUUM INTO ?", DATA(TEXT(to))), &ok);
    }
    if (!ok) {
        database_fail(&db, "be copied", err);
        unlink(to);
    }
    database_close(&db);
    return diag_status(err);
}
