#include "store/restore.h"

#include <string.h>
#include <unistd.h>

#include "alarm/resync.h"
#include "base/units.h"
#include "fleet/journal.h"
#include "log.h"
#include "text/timestamp.h"
#include "text/words.h"

#define MARK "backup_mark"
#define EVENT_RESTORED "restored"

/* Where nothing says which numbers were used after a backup, they jump by a fixed amount and by so
 * many for each second of its age. Two restores of one backup therefore get different numbers. */
enum { ALARM_ID_JUMP = 1000000, SEQUENCE_JUMP = 10000000, JUMP_PER_SECOND = 10 };

struct reconciler {
    struct database *db;
    struct database file; /* The state file. It is not open if it is missing or useless. */
    struct alarms *alarms;
    const struct arrival *arrival;
    int64_t now;
    bool ok; /* No read of the state file has failed. */

    int64_t backup_time; /* NEVER unless the database has a backup's mark. */
    int64_t last_event;  /* The ids of the last events, in the backup and in the state file. */
    int64_t last_noted_event;
    bool lacks_events;   /* The database lacks events that it once had. */
    bool lacks_messages; /* It lacks messages that may have been sent. */
    bool is_unknown;     /* The database is a backup, and nothing here says what followed it. */
    bool differs;        /* The state file is not as it would be written now. */

    const char *reason; /* For the clears. */
    int64_t clears;
};

/* A query that fails gives 0. */
static int64_t ask(struct database *db, const char *sql, struct sql_values values)
{
    bool ok = true;

    return database_integer(database_query(db, sql, values), 0, &ok);
}

int restore_mark_backup(const char *path, int64_t now, struct diag *err)
{
    struct database db;
    char *sql = NULL;

    if (database_open_existing(&db, path, err) == 0) {
        sql =
            xasprintf("PRAGMA journal_mode = OFF; DROP VIEW IF EXISTS " MARK ";"
                      "CREATE VIEW " MARK " AS SELECT %lld AS time, %lld AS last_event",
                      (long long)now, (long long)ask(&db, "SELECT max(id) FROM events", NO_VALUES));
        if (!database_exec(&db, sql))
            database_fail(&db, "be written", err);
    }
    database_close(&db);
    free(sql);
    return diag_status(err);
}

void restore_remove_mark(struct batch *batch)
{
    batch_add(batch, "DROP VIEW IF EXISTS " MARK, NO_VALUES);
}

/* The connection may write, so that SQLite can roll back a commit that a crash has interrupted. */
static void open_state_file(struct reconciler *r, const char *path)
{
    struct diag err = { 0 };

    if (access(path, F_OK) < 0)
        return;
    if (database_open(&r->file, path, &err) == 0) {
        struct fault fault = database_check(&r->file, false);

        if (!fault.kind && ask(&r->file, "PRAGMA user_version", NO_VALUES) == STATE_FILE_FORMAT)
            return;
        if (fault.kind)
            diag_fail(&err, (struct place){ path, 0 }, "cannot be read: %s", fault.reason);
    }
    if (diag_failed(&err))
        log_warning("%s; it will be written anew from the database", err.text);
    database_close(&r->file);
}

static bool knows_origin(struct reconciler *r)
{
    struct statement *row =
        database_query(r->db, "SELECT hash FROM events WHERE id = 1", NO_VALUES);
    bool known = false;
    bool ok = true;

    while (database_row(row, &ok))
        known = ask(&r->file, "SELECT count(*) FROM origins WHERE hash = :hash",
                    VALUES(TEXT("hash", column_text(row, "hash"))));
    return known;
}

/* A state file says nothing about a backup if it is that of another installation, or is older. */
static void compare_heads(struct reconciler *r)
{
    struct statement *row = database_query(&r->file, "SELECT * FROM marks", NO_VALUES);

    while (database_row(row, &r->ok)) {
        r->alarms->last_id = MAX(r->alarms->last_id, column_integer(row, "last_alarm"));
        r->last_noted_event = column_integer(row, "last_event");
        r->lacks_events = r->last_noted_event &&
                          !ask(r->db, "SELECT count(*) FROM events WHERE id = :id AND hash = :hash",
                               VALUES(INTEGER("id", r->last_noted_event),
                                      TEXT("hash", column_text(row, "head"))));
    }
    r->is_unknown = r->backup_time &&
                    (!knows_origin(r) || (!r->lacks_events && r->last_noted_event < r->last_event));
}

/* An alarm that the database does not know gets its old id if it is raised again. */
static void reserve_ids(struct reconciler *r)
{
    struct statement *row = database_query(&r->file, "SELECT * FROM alarms", NO_VALUES);
    size_t agreeing = 0;

    while (database_row(row, &r->ok)) {
        int64_t id = column_integer(row, "id");
        const char *resource = column_text(row, "resource");
        int type = words_find(alarm_type_names, column_text(row, "type"));
        const struct alarm *alarm = alarms_find(r->alarms, id);

        if (alarm && (int)alarm->type == type && strcmp(alarm->resource, resource) == 0)
            agreeing++;
        else if (!alarm && type >= 0 && !r->is_unknown)
            alarms_reserve(r->alarms, id, resource, (enum alarm_type)type);
        r->alarms->last_id = MAX(r->alarms->last_id, id);
    }
    if (agreeing != r->alarms->all.n)
        r->differs = true;
}

/* SNMP carries both kinds of number in 32 bits, so a jump takes only a part of what is left. */
static int64_t jump_from(const struct reconciler *r, int64_t number, int64_t fixed)
{
    int64_t age = MAX(r->now - r->backup_time, 0);

    return number + MIN(fixed + age * JUMP_PER_SECOND / SECOND, MAX(UINT32_MAX - number, 0) / 8);
}

/* Passes on every alarm that the destination takes, or may take, for raised. */
static void replay_heard(struct reconciler *r, struct outbox *outbox, int64_t key)
{
    /* The bare columns are those of the earliest row, which is the last that surely arrived. */
    static const char sql[] =
        "SELECT resource, type, alarm, agent, severity, labels, min(sequence),"
        "  iif(sum(sequence) = 0, cause, '" TOLD_UNSURE "') AS cause "
        "FROM (SELECT *, 0 AS sequence FROM told WHERE destination = :destination"
        "      UNION ALL SELECT * FROM waiting WHERE destination = :destination) "
        "GROUP BY resource, type ORDER BY alarm";
    struct statement *row = database_query(&r->file, sql, VALUES(INTEGER("destination", key)));

    while (database_row(row, &r->ok)) {
        const char *type_name = column_text(row, "type");
        const char *severity_name = column_text(row, "severity");
        int type = type_name ? words_find(alarm_type_names, type_name) : -1;
        int severity = severity_name ? words_find(severity_names, severity_name) : -1;
        struct heard heard = { .alarm = column_integer(row, "alarm"),
                               .resource = column_text(row, "resource"),
                               .type = (enum alarm_type)type,
                               .agent = column_text(row, "agent"),
                               .severity = (enum severity)severity,
                               .cause = r->is_unknown ? TOLD_UNSURE : column_text(row, "cause"),
                               .labels = column_text(row, "labels") };

        if (type >= 0 && severity >= 0 && heard.resource)
            r->clears += resync_heard(r->alarms, outbox, &heard, r->reason, r->now);
    }
}

static void reconcile_destination(struct reconciler *r, struct state_file *state,
                                  struct statement *row)
{
    struct outbox *outbox = outbox_find_or_add(r->alarms, column_text(row, "identity"));
    int64_t key = column_integer(row, "id");
    int64_t sequence = column_integer(row, "sequence");
    int64_t delivered = MIN(column_integer(row, "delivered"), sequence);

    if (key != outbox->key || sequence != outbox->sequence)
        r->differs = true;
    VEC_PUSH(state->outboxes, (struct noted_outbox){ sequence, delivered, outbox->told_version });

    if (r->is_unknown) {
        resync_skip_to(outbox, MAX(sequence, outbox->sequence));
        replay_heard(r, outbox, key);
    } else if (sequence > outbox->sequence) {
        r->lacks_messages = true;
        resync_skip_to(outbox, sequence);
        outbox_forget_told(outbox);
        replay_heard(r, outbox, key);
    } else if (delivered > outbox->delivered) {
        outbox_delivered(outbox, delivered);
    }
}

static void reconcile_destinations(struct reconciler *r, struct state_file *state)
{
    struct statement *row =
        database_query(&r->file, "SELECT * FROM destinations ORDER BY id", NO_VALUES);

    while (database_row(row, &r->ok))
        reconcile_destination(r, state, row);
}

static void jump_ahead(struct reconciler *r)
{
    struct alarms *alarms = r->alarms;

    alarms->last_id = jump_from(r, alarms->last_id, ALARM_ID_JUMP);
    alarms->first_sequence = jump_from(r, 0, SEQUENCE_JUMP);
    VEC_EACH (outbox, alarms->outboxes) {
        resync_doubt(alarms, *outbox);
        resync_skip_to(*outbox, jump_from(r, (*outbox)->sequence, SEQUENCE_JUMP));
    }
}

static void record(const struct reconciler *r)
{
    struct buf text = { 0 };

    if (r->arrival->was_missing)
        buf_puts(&text, "The database was missing, and a new one was made.");
    else if (r->backup_time)
        buf_printf(&text, "The database was restored from a backup of %s.",
                   timestamp_format(r->backup_time).text);
    else
        buf_puts(&text, "The database was replaced, or has lost its latest changes.");
    if (r->arrival->orphan_log)
        buf_printf(&text, " The -wal file of the earlier database was set aside as %s.",
                   r->arrival->orphan_log);
    if (r->is_unknown)
        buf_puts(&text, " What was sent after the backup is not known, so alarm ids and sequence "
                        "numbers jump ahead.");
    if (r->clears)
        buf_printf(&text, " Clears for alarms that it does not hold: %lld.", (long long)r->clears);
    log_warning("%s: %s", r->db->path, text.data);
    journal_add_event(
        r->alarms->fleet,
        (struct audit_event){
            .time = r->now, .type = EVENT_RESTORED, .resource = OWN_RESOURCE, .text = text.data },
        json_pack("{so sI sI}", "backup", json_of_time(r->backup_time), "last_alarm",
                  (json_int_t)r->alarms->last_id, "clears", (json_int_t)r->clears));
    buf_free(&text);
}

static char *describe_missing(const char *path, const char *orphan_log)
{
#define MISSING                                                                                    \
    "%s was missing at the start, although lifetimed has run here before. It has started afresh, " \
    "without any history. Unless that was intended, stop lifetimed"
    if (!orphan_log)
        return xasprintf(MISSING " and restore the file or a backup.", path);
    return xasprintf(
        MISSING ", and delete the new database with its -wal and -shm files. If the old database "
                "was only moved, its latest changes are in %s: move the database back, rename that "
                "file to %s-wal, and only then start lifetimed. Otherwise restore a backup.",
        path, orphan_log, path);
}

/* Says why a database that is no backup lacks what the state file has seen. */
static char *describe_loss(const struct reconciler *r)
{
#define REPEAT                                                                                     \
    "Repeat the latest imports and changes that `lifetimectl export events` does not show."
    const char *path = r->db->path;

    if (r->arrival->other_path)
        return xasprintf(
            "%s lacks the latest changes, because lifetimed last ran on %s. To keep them, stop "
            "lifetimed and restore that file, together with its -wal file if it has one.",
            path, r->arrival->other_path);
    if (r->arrival->is_replaced)
        return xasprintf("%s is not the file that lifetimed last ran on, and lacks changes that "
                         "were stored in that file. Unless that was intended, stop lifetimed and "
                         "put that file back, or restore a later backup.",
                         path);
    if (!r->lacks_events)
        return xasprintf("%s lacks the latest changes, because lifetimed was stopped while it "
                         "could not write them. " REPEAT,
                         path);
    return xasprintf("%s has lost changes that it had stored. Either its -wal file was deleted or "
                     "damaged after a crash, or another copy was written over it. " REPEAT
                     " Never delete a -wal file without its database.",
                     path);
}

static char *describe_incident(const struct reconciler *r)
{
    bool is_backup = r->backup_time || r->arrival->is_backup;

    if (r->arrival->was_missing && !r->arrival->other_path)
        return describe_missing(r->db->path, r->arrival->orphan_log);
    if (!is_backup && (r->lacks_events || r->lacks_messages))
        return describe_loss(r);
    if (r->is_unknown && r->alarms->outboxes.n)
        return xasprintf("%s was restored from a backup of %s without its state file, so lifetimed "
                         "cannot clear the alarms that it raised after that time. Compare the "
                         "NMS's alarms with `lifetimectl alarms`, and clear the others there.",
                         r->db->path, timestamp_format(r->backup_time).text);
    return NULL;
}

struct restore restore_reconcile(struct database *db, struct state_file *state,
                                 struct alarms *alarms, const struct arrival *arrival, int64_t now)
{
    /* This keeps an earlier jump even if the state file has been lost since. */
    static const char last_jump[] =
        "SELECT max(json_extract(data, '$.last_alarm')) FROM events JOIN event_data ON event = id "
        "WHERE resource = '" OWN_RESOURCE "' AND type = '" EVENT_RESTORED "'";
    struct reconciler r = {
        .db = db,
        .alarms = alarms,
        .arrival = arrival,
        .now = now,
        .ok = true,
        .backup_time = ask(db, "SELECT time FROM " MARK, NO_VALUES),
        .last_event = ask(db, "SELECT last_event FROM " MARK, NO_VALUES),
        .reason = arrival->was_missing
                      ? "lifetimed has started afresh, and raises the alarm again if it "
                        "finds the cause"
                      : "the database went back to an earlier state, and lifetimed raises "
                        "the alarm again if it finds the cause",
    };
    int64_t jumped_to = ask(db, last_jump, NO_VALUES);

    alarms->last_id = MAX(alarms->last_id, jumped_to);
    r.is_unknown = r.backup_time != NEVER;
    open_state_file(&r, state->path);
    if (r.file.handle) {
        compare_heads(&r);
        reserve_ids(&r);
    }
    if (r.is_unknown)
        jump_ahead(&r);
    if (r.file.handle)
        reconcile_destinations(&r, state);

    bool is_restored = r.lacks_events || r.lacks_messages || r.backup_time || arrival->was_missing;

    if (is_restored)
        record(&r);
    state->needs_rewrite = !r.file.handle || !r.ok || r.differs || is_restored;
    state->alarms = alarms->all.n;
    database_close(&r.file);
    return (struct restore){ r.backup_time != NEVER, describe_incident(&r) };
}
