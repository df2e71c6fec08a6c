#include "store/state_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "alarm/outbox.h"

/* `origins` has the hash of the first event of each database that has run here. `told` has the
 * alarms whose raise was delivered, and `waiting` the messages whose delivery is not yet known. The
 * `cause` of a clear is NULL. */
static bool create_tables(struct database *db, struct sql_values unused)
{
    (void)unused;
    return database_exec(
        db, "CREATE TABLE IF NOT EXISTS origins (hash TEXT PRIMARY KEY) WITHOUT ROWID;"
            "DROP TABLE IF EXISTS marks; DROP TABLE IF EXISTS alarms;"
            "DROP TABLE IF EXISTS destinations; DROP TABLE IF EXISTS told;"
            "DROP TABLE IF EXISTS waiting;"
            "CREATE TABLE marks (last_alarm INTEGER NOT NULL, last_event INTEGER, head TEXT,"
            "  path TEXT, identity TEXT);"
            "INSERT INTO marks (last_alarm) VALUES (0);"
            "CREATE TABLE alarms (id INTEGER PRIMARY KEY, resource TEXT NOT NULL,"
            "  type TEXT NOT NULL);"
            "CREATE TABLE destinations (id INTEGER PRIMARY KEY, identity TEXT NOT NULL,"
            "  sequence INTEGER NOT NULL, delivered INTEGER NOT NULL);"
            "CREATE TABLE told (destination INTEGER, resource TEXT, type TEXT, alarm INTEGER,"
            "  agent TEXT, severity TEXT, cause TEXT, labels TEXT,"
            "  PRIMARY KEY (destination, resource, type)) WITHOUT ROWID;"
            "CREATE TABLE waiting (destination INTEGER, resource TEXT, type TEXT, alarm INTEGER,"
            "  agent TEXT, severity TEXT, cause TEXT, labels TEXT, sequence INTEGER,"
            "  PRIMARY KEY (destination, sequence)) WITHOUT ROWID;"
            "PRAGMA user_version = 1");
}

_Static_assert(STATE_FILE_FORMAT == 1, "create_tables stamps the file with its format");

void state_file_init(struct state_file *state, const char *database_path)
{
    state->path = xasprintf("%s" STATE_SUFFIX, database_path);
    state->directory = -1;
}

/* restore.c reports a file that cannot be read. */
struct last_database state_file_last_database(const struct state_file *state)
{
    struct last_database last = { 0 };
    struct database db;
    struct diag ignored = { 0 };
    struct statement *row = NULL;
    bool ok = true;

    if (database_open_existing(&db, state->path, &ignored) == 0)
        row = database_query(
            &db, "SELECT path, identity FROM marks WHERE path != '' AND identity != ''", NO_VALUES);
    while (database_row(row, &ok)) {
        xstrset(&last.path, column_text(row, "path"));
        snprintf(last.identity.text, sizeof last.identity.text, "%s", column_text(row, "identity"));
    }
    database_close(&db);
    return last;
}

static void note_id(struct batch *batch, int64_t id, const char *resource, enum alarm_type type)
{
    batch_replace(batch, "alarms",
                  VALUES(INTEGER("id", id), TEXT("resource", resource),
                         TEXT("type", alarm_type_names[type])));
}

static void note_alarms(struct state_file *state, const struct alarms *alarms, bool with_dirty)
{
    struct batch *batch = &state->batch;

    VEC_EACH (alarm, alarms->dirty)
        if (with_dirty && (*alarm)->index < state->alarms)
            note_id(batch, (*alarm)->id, (*alarm)->resource, (*alarm)->type);
    for (; state->alarms < alarms->all.n; state->alarms++) {
        const struct alarm *alarm = alarms->all.at[state->alarms];

        note_id(batch, alarm->id, alarm->resource, alarm->type);
    }
}

/* Replaces all that the file has about one destination's alarms. */
static void note_told(struct batch *batch, const struct alarms *alarms, const struct outbox *outbox)
{
    struct sql_values destination = VALUES(INTEGER("destination", outbox->key));

    batch_add(batch, "DELETE FROM told WHERE destination = :destination", destination);
    batch_add(batch, "DELETE FROM waiting WHERE destination = :destination", destination);
    for (size_t i = 0; i < outbox->told.n; i++) {
        const struct told *told = &outbox->told.at[i];
        const struct alarm *alarm = alarms->all.at[i];
        const struct agent *agent = told->cause ? alarms_agent(alarms, alarm) : NULL;

        if (told->cause)
            batch_replace(
                batch, "told",
                VALUES(INTEGER("destination", outbox->key), TEXT("resource", alarm->resource),
                       TEXT("type", alarm_type_names[alarm->type]), INTEGER("alarm", alarm->id),
                       TEXT("agent", agent ? agent_name(agent) : NULL),
                       TEXT("severity", severity_names[told->severity]), TEXT("cause", told->cause),
                       TEXT("labels", told->labels)));
    }
}

/* A message does not hold its cause. The latest cause is right for an alarm's last message, and an
 * earlier message counts only as long as the last is still waiting. */
static void note_message(struct batch *batch, const struct alarms *alarms, struct outbox *outbox,
                         const struct message *message)
{
    static const char sql[] =
        "REPLACE INTO waiting "
        "SELECT :destination, json_extract(:json, '$.resource'), json_extract(:json, '$.type'),"
        "  :alarm, json_extract(:json, '$.agent'), json_extract(:json, '$.severity'),"
        "  iif(json_extract(:json, '$.cleared'), NULL, ifnull(:cause, '')), :labels, :sequence "
        "WHERE json_valid(:json)";
    const struct alarm *alarm = alarms_find(alarms, message->alarm);
    struct told told = alarm ? *outbox_told(outbox, alarm) : (struct told){ 0 };

    batch_add(batch, sql,
              VALUES(INTEGER("destination", outbox->key), TEXT("json", message->json),
                     INTEGER("alarm", message->alarm), TEXT("cause", told.cause),
                     TEXT("labels", told.labels), INTEGER("sequence", message->sequence)));
}

/* Moves the delivered messages from `waiting` to `told`. */
static void note_progress(struct batch *batch, const struct outbox *outbox)
{
#define DELIVERED " FROM waiting WHERE destination = :destination AND sequence <= :delivered"
    static const char *const steps[] = {
        "REPLACE INTO destinations VALUES (:destination, :identity, :sequence, :delivered)",

        "REPLACE INTO told "
        "SELECT destination, resource, type, alarm, agent, severity, cause, labels" DELIVERED
        " ORDER BY sequence",

        "DELETE FROM told WHERE cause IS NULL AND (destination, resource, type) IN ("
        "  SELECT destination, resource, type" DELIVERED ")",

        ("DELETE" DELIVERED),
    };

    for (size_t i = 0; i < COUNT(steps); i++)
        batch_add(batch, steps[i],
                  VALUES(INTEGER("destination", outbox->key), TEXT("identity", outbox->identity),
                         INTEGER("sequence", outbox->sequence),
                         INTEGER("delivered", outbox->delivered)));
}

static void note_outbox(struct state_file *state, const struct alarms *alarms,
                        struct outbox *outbox)
{
    bool is_new = state->outboxes.n < (size_t)outbox->key;

    if (is_new)
        VEC_PUSH(state->outboxes, (struct noted_outbox){ 0 });

    struct noted_outbox *noted = &state->outboxes.at[outbox->key - 1];
    int64_t noted_until = noted->sequence;

    if (is_new || noted->told_version != outbox->told_version) {
        note_told(&state->batch, alarms, outbox);
        noted_until = outbox->delivered;
    } else if (noted->sequence == outbox->sequence && noted->delivered == outbox->delivered) {
        return;
    }
    for (const struct message *message = outbox_message(outbox, noted_until + 1); message;
         message = outbox_message(outbox, message->sequence + 1))
        note_message(&state->batch, alarms, outbox, message);
    note_progress(&state->batch, outbox);
    *noted = (struct noted_outbox){ outbox->sequence, outbox->delivered, outbox->told_version };
}

static void begin_rewrite(struct state_file *state, const struct alarms *alarms)
{
    batch_free(&state->batch);
    state->needs_rewrite = false;
    state->is_rewriting = true;
    state->alarms = 0;
    state->outboxes.n = 0;
    state->last_event = 0;
    batch_add_task(&state->batch, create_tables, NO_VALUES);
    batch_add(&state->batch, "UPDATE marks SET last_alarm = :id",
              VALUES(INTEGER("id", alarms->last_id)));
    VEC_EACH (reserved, alarms->reserved)
        note_id(&state->batch, (*reserved)->id, (*reserved)->resource, (*reserved)->type);
}

void state_file_collect(struct state_file *state, const struct alarms *alarms, bool with_dirty)
{
    if (state->needs_rewrite)
        begin_rewrite(state, alarms);
    note_alarms(state, alarms, with_dirty);
    VEC_EACH (outbox, alarms->outboxes)
        note_outbox(state, alarms, *outbox);
}

static void note_head(struct state_file *state, struct database *db)
{
    static const char sql[] = "SELECT id, hash, (SELECT hash FROM events WHERE id = 1) AS origin "
                              "FROM events ORDER BY id DESC LIMIT 1";
    struct statement *row = database_query(db, sql, NO_VALUES);
    const char *path = sqlite3_db_filename(db->handle, "main");
    bool ok = true;

    while (database_row(row, &ok)) {
        if (column_integer(row, "id") == state->last_event)
            continue;
        state->last_event = column_integer(row, "id");

        struct file_identity identity = file_identity_of(path);

        batch_add(
            &state->batch,
            "UPDATE marks SET last_event = :id, head = :hash, path = :path, identity = :identity",
            VALUES(INTEGER("id", state->last_event), TEXT("hash", column_text(row, "hash")),
                   TEXT("path", path), TEXT("identity", identity.text)));
        batch_add(&state->batch, "INSERT OR IGNORE INTO origins VALUES (:hash)",
                  VALUES(TEXT("hash", column_text(row, "origin"))));
    }
}

/* Returns the path to write to, which the caller frees. While no directory has the configured name,
 * the file is followed to where its directory was moved, because it may well be moved back. */
static char *locate(struct state_file *state)
{
    const char *slash = strrchr(state->path, '/');
    char *directory_path = directory_of(state->path);
    int directory = open(directory_path, O_PATH | O_DIRECTORY | O_CLOEXEC);

    free(directory_path);
    if (directory >= 0) {
        if (state->directory >= 0)
            close(state->directory);
        state->directory = directory;
        return xstrdup(state->path);
    }

    char *link =
        xasprintf("/proc/self/fd/%d/%s", state->directory, slash ? slash + 1 : state->path);
    char *moved = realpath(link, NULL);

    free(link);
    return moved ? moved : xstrdup(state->path);
}

/* The file is opened for each commit, so it cannot be taken away under a connection. Its journal is
 * kept, so that a small commit succeeds even on a full disk. */
static struct fault commit(const struct state_file *state, const char *path)
{
    struct database db;
    struct diag ignored = { 0 };
    struct fault fault;

    if (database_open(&db, path, &ignored) < 0 ||
        !database_exec(&db, "PRAGMA journal_mode = PERSIST; PRAGMA journal_size_limit = 262144"))
        fault = fault_of_database(&db);
    else
        fault = batch_commit(&state->batch, &db);
    database_close(&db);
    return fault;
}

static void write_to(struct state_file *state, const char *path, struct database *db)
{
    struct stat status;

    if (!state->is_rewriting && (stat(path, &status) < 0 ? errno == ENOENT : !status.st_size))
        state->needs_rewrite = true;
    if (db)
        note_head(state, db);
    if (state->needs_rewrite || batch_is_empty(&state->batch))
        return;
    state->fault = commit(state, path);
    if (!state->fault.kind) {
        batch_free(&state->batch);
        state->is_rewriting = false;
    } else if (state->fault.kind == FAULT_DAMAGED && unlink(path) == 0) {
        state->needs_rewrite = true;
    }
}

void state_file_write(struct state_file *state, struct database *db)
{
    char *path = locate(state);

    write_to(state, path, db);
    free(path);
}

void state_file_free(struct state_file *state)
{
    if (state->directory >= 0)
        close(state->directory);
    batch_free(&state->batch);
    VEC_FREE(state->outboxes);
    free(state->path);
}
