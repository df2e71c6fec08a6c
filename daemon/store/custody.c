#include "store/custody.h"

#include <unistd.h>

#include "alarm/storage_alarm.h"
#include "base/units.h"
#include "clock.h"
#include "log.h"
#include "store/rescue.h"
#include "store/restore.h"
#include "store/schema.h"
#include "store/scrub.h"
#include "store/trouble.h"

/* A write that fails for less time than this raises no alarm. */
#define GRACE (3 * SECOND)

/* A write is repeated at once only so often in a row. */
enum { MAX_REPEATS = 3 };

/* What one write has found. It belongs to the writer's thread during custody_write. */
struct attempt {
    const struct batch *batch;
    bool committed;
    struct fault write;
    struct fault permissions;
    enum displacement displacement;
    struct rescue rescue;
};

struct custody {
    const char *home; /* The configured path. */
    char *path;       /* Where the connections are open. */
    struct arrival arrival;
    bool is_backup;
    struct alarms *alarms;
    struct database *reader;
    struct scrub *scrub;

    /* The writer's thread changes these during a write. */
    int lock;
    int token; /* The descriptor of the admin token's file, or -1. */
    struct watch watch;
    struct state_file state;
    struct attempt attempt;

    struct trouble trouble;
    int repeats;
    int64_t failing_since; /* On the monotonic clock, or 0 if the last write met no fault. */
    struct trouble_report report;
    char *incident; /* It waits to be raised as an alarm. */
};

struct custody *custody_new(const char *path, struct diag *err)
{
    struct custody *custody = xcalloc(1, sizeof *custody);

    custody->home = path;
    custody->token = -1;
    custody->path = xstrdup(path);
    state_file_init(&custody->state, path);
    custody->lock = sidecars_lock(path, err);
    if (custody->lock >= 0) {
        struct last_database last = state_file_last_database(&custody->state);
        int status = sidecars_prepare(path, &last, &custody->arrival, err);

        free(last.path);
        if (status == 0)
            return custody;
    }
    custody_free(custody);
    return NULL;
}

void custody_begin(struct custody *custody, struct event_base *base, struct database *db,
                   struct database *reader, struct alarms *alarms)
{
    /* A file without tables beside a state file has lost everything too. */
    if (db->file_format == 0 && access(custody->state.path, F_OK) == 0)
        custody->arrival.was_missing = true;

    struct restore restore =
        restore_reconcile(reader, &custody->state, alarms, &custody->arrival, clock_now());

    custody->alarms = alarms;
    custody->reader = reader;
    custody->is_backup = restore.is_backup;
    custody->incident = restore.incident;
    sidecars_tidy(custody->home);
    watch_begin(&custody->watch, db);
    custody->scrub = scrub_new(base, custody->watch.size);
    if (alarms_active(alarms, OWN_RESOURCE, ALARM_STORAGE))
        scrub_suspect(custody->scrub);
}

/* SQLite's last act is to move the log into the database and delete it. By now those names may
 * belong to other files. */
static void leave_files_alone(struct database *db)
{
    if (db->handle)
        sqlite3_db_config(db->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
}

void custody_end(struct custody *custody, struct database *db)
{
    scrub_free(custody->scrub);
    custody->scrub = NULL;
    if (custody->trouble.displacement != IN_PLACE) {
        leave_files_alone(custody->reader);
        leave_files_alone(db);
    }
    if (custody->trouble.refuge > REFUGE_HOME)
        log_warning("the latest history is in %s, and not in %s", custody->path, custody->home);
}

void custody_free(struct custody *custody)
{
    if (!custody)
        return;
    scrub_free(custody->scrub);
    watch_free(&custody->watch);
    state_file_free(&custody->state);
    if (custody->lock >= 0)
        close(custody->lock);
    if (custody->token >= 0)
        close(custody->token);
    free(custody->arrival.other_path);
    free(custody->arrival.orphan_log);
    free(custody->report.text);
    free(custody->incident);
    free(custody->path);
    free(custody);
}

void custody_prepare(struct custody *custody, struct batch *batch)
{
    custody->attempt = (struct attempt){ .batch = batch };
    state_file_collect(&custody->state, custody->alarms, batch_is_empty(batch));
}

void custody_complete(struct custody *custody, struct batch *batch)
{
    if (custody->is_backup)
        restore_remove_mark(batch);
    custody->is_backup = false;
}

/* The files are looked at before the commit too, because its checkpoint could write into a file
 * that somebody else has put there. */
static void commit_and_watch(struct custody *custody, struct database *db)
{
    struct attempt *attempt = &custody->attempt;

    attempt->displacement = watch_look(&custody->watch, db);
    if (attempt->displacement == IN_PLACE && !batch_is_empty(attempt->batch)) {
        attempt->write = batch_commit(attempt->batch, db);
        attempt->committed = !attempt->write.kind;
        attempt->displacement = watch_look(&custody->watch, db);
    }
    if (attempt->displacement != IN_PLACE)
        attempt->rescue =
            rescue_database(db, &custody->watch, attempt->displacement, custody->home);
}

/* Nothing is written to a database that is lost. But its log must not meet the file that may come
 * to take its place. */
static void keep_away(struct custody *custody, struct database *db)
{
    custody->attempt.displacement = custody->trouble.displacement;
    custody->attempt.rescue.is_hopeless = true;
    if (!watch_is_at(&custody->watch, custody->path) ||
        watch_look(&custody->watch, db) == DATABASE_OVERWRITTEN)
        watch_remove_log(&custody->watch);
}

void custody_write(void *context, struct database *db)
{
    struct custody *custody = context;
    struct attempt *attempt = &custody->attempt;

    if (custody->token < 0)
        custody->token = sidecars_open_token(custody->home);
    if (!db->handle)
        attempt->write = custody->trouble.write; /* It could not be opened again. */
    else if (custody->trouble.is_lost)
        keep_away(custody, db);
    else
        commit_and_watch(custody, db);
    if (attempt->rescue.path && attempt->rescue.refuge != REFUGE_BESIDE)
        sidecars_restore_token(custody->token, attempt->rescue.path);
    sidecars_renew_lock(custody->home, &custody->lock);
    state_file_write(&custody->state, db->handle && attempt->displacement == IN_PLACE ? db : NULL);
    attempt->permissions = fault_of_permissions(custody->path);
}

static void close_both(struct custody *custody, struct database *db)
{
    leave_files_alone(custody->reader);
    leave_files_alone(db);
    database_close(custody->reader);
    database_close(db);
}

/* Moves both connections to the database at `path`. If that fails, they stay as they are. */
static struct fault open_again(struct custody *custody, struct database *db, const char *path)
{
    char *own_path = xstrdup(path);
    struct database writer = { 0 };
    struct database reader = { 0 };
    struct diag err = { 0 };
    struct fault fault = { 0 };

    if (database_open_existing(&writer, own_path, &err) < 0 ||
        schema_prepare(&writer, clock_now(), &err) < 0)
        fault = fault_of_database(&writer);
    else if (database_open_existing(&reader, own_path, &err) < 0)
        fault = fault_of_database(&reader);
    if (fault.kind) {
        database_close(&reader);
        database_close(&writer);
        free(own_path);
        return fault;
    }
    close_both(custody, db);
    *db = writer;
    *custody->reader = reader;
    free(custody->path);
    custody->path = own_path;
    custody->state.last_event = 0; /* The state file notes the new file together with its head. */
    watch_begin(&custody->watch, db);
    return fault;
}

/* Returns true if the connections have moved to the rescued copy. */
static bool follow_rescue(struct custody *custody, struct database *db)
{
    struct attempt *attempt = &custody->attempt;
    struct rescue *rescue = &attempt->rescue;
    struct trouble *trouble = &custody->trouble;
    struct fault fault = rescue->path ? open_again(custody, db, rescue->path) : rescue->fault;
    bool moved = rescue->path && !fault.kind;

    scrub_discard(custody->scrub);
    attempt->write = (struct fault){ 0 };
    if (moved) {
        log_warning("%s %s; the open database is saved as %s, with nothing lost", custody->home,
                    displacement_text(attempt->displacement), custody->path);
        trouble->refuge = rescue->refuge;
        trouble->refuge_from = attempt->displacement;
        trouble->refuge_fault = rescue->fault;
        free(custody->incident);
        custody->incident =
            rescue->refuge == REFUGE_HOME ? trouble_incident(trouble, custody->home) : NULL;
        attempt->displacement = IN_PLACE;
    } else {
        trouble->is_lost = rescue->is_hopeless;
        attempt->write = trouble_of_failed_rescue(attempt->displacement, trouble->is_lost, &fault);
    }
    free(rescue->path);
    return moved;
}

/* A connection that was opened without the right to write never gains it. Connections to one file
 * share its -shm file, so both must be closed first. Returns true if they are open again. */
static bool regain_write_access(struct custody *custody, struct database *db)
{
    struct attempt *attempt = &custody->attempt;

    if (db->handle && (attempt->write.kind != FAULT_PERMISSION || attempt->permissions.kind))
        return false;
    close_both(custody, db);

    struct fault fault = open_again(custody, db, custody->path);

    if (fault.kind)
        attempt->write = fault;
    return !fault.kind;
}

static void update_trouble(struct custody *custody)
{
    struct trouble *trouble = &custody->trouble;
    const struct fault *damage = scrub_result(custody->scrub);

    trouble->write = custody->attempt.write;
    trouble->permissions = custody->attempt.permissions;
    trouble->state_file = custody->state.fault;
    if (damage)
        trouble->damage = *damage;
    if (!trouble->write.kind && !trouble->state_file.kind)
        custody->failing_since = 0;
    else if (!custody->failing_since)
        custody->failing_since = clock_monotonic();
    free(custody->report.text);
    custody->report = trouble_describe(trouble, custody->home, custody->path);
}

struct write_outcome custody_finish(struct custody *custody, struct database *db)
{
    struct attempt *attempt = &custody->attempt;
    bool is_reopened = attempt->displacement != IN_PLACE ? follow_rescue(custody, db)
                                                         : regain_write_access(custody, db);
    struct write_outcome outcome = { .committed = attempt->committed };

    custody->trouble.displacement = attempt->displacement;
    outcome.try_again =
        (is_reopened || custody->state.needs_rewrite) && custody->repeats < MAX_REPEATS;
    custody->repeats = outcome.try_again ? custody->repeats + 1 : 0;
    if (outcome.try_again)
        return outcome;
    if (attempt->displacement == IN_PLACE && !is_reopened)
        scrub_advance(custody->scrub, custody->path);
    if (!attempt->write.kind && !attempt->committed && !batch_is_empty(attempt->batch))
        attempt->write = fault_new(FAULT_DISPLACED, "find out what does that",
                                   "its files keep being deleted or replaced");
    update_trouble(custody);
    if (attempt->write.kind)
        outcome.error = custody->trouble.write.reason;
    return outcome;
}

const char *custody_path(const struct custody *custody)
{
    bool is_usable =
        custody->trouble.displacement == IN_PLACE && watch_is_at(&custody->watch, custody->path);

    return is_usable ? custody->path : NULL;
}

const char *custody_trouble(const struct custody *custody)
{
    return custody->report.text;
}

void custody_suspect_damage(struct custody *custody)
{
    scrub_suspect(custody->scrub);
}

void custody_review_alarm(struct custody *custody, int64_t now)
{
    struct storage_report report = { .cause = custody->report.cause,
                                     .text = custody->report.text,
                                     .is_unchecked = !scrub_result(custody->scrub) };

    if (custody->report.may_pass && clock_monotonic() - custody->failing_since < GRACE)
        return;
    if (!report.cause)
        report.incident = custody->incident;
    storage_alarm_review(custody->alarms, report, now);
    if (report.incident)
        xstrset(&custody->incident, NULL);
}
