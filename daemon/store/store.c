#include "store/store.h"

#include <errno.h>
#include <event2/event.h>
#include <string.h>
#include <sys/stat.h>

#include "alarm/moves.h"
#include "base/units.h"
#include "clock.h"
#include "fleet/journal.h"
#include "log.h"
#include "store/audit/checksums.h"
#include "store/audit/formats.h"
#include "store/audit/seals.h"
#include "store/clock_rows.h"
#include "store/custody.h"
#include "store/history/source.h"
#include "store/retention.h"
#include "store/rows.h"
#include "store/schema.h"
#include "store/sidecars.h"
#include "store/writer.h"

#define FLUSH_INTERVAL (3 * SECOND)

/* How long the saving of a unit that has only new readings may be deferred. */
#define MAX_READINGS_DELAY (10 * MINUTE)

/* After so many failed writes, store_close gives up. */
enum { MAX_CLOSE_FAILURES = 5 };

/* With more dirty units than this, polls wait for the store. That bounds the memory of a batch. */
enum { MAX_DIRTY_UNITS = 4000 };

/* A pending call of store_sync. */
struct waiter {
    store_synced *done;
    void *context;
    bool needs_parameters; /* The call was store_sync_parameters. */
};

struct store {
    char *path;
    struct alarms *alarms;
    struct database reader; /* The loop thread's own connection. */
    struct writer *writer;
    struct event *timer;
    struct event *finished; /* Fires when the writer has finished a batch. */
    struct custody *custody;
    unsigned scratch_files; /* How many paths store_scratch_path has given out. */
    FILE *stage_file;       /* See store_hold_stage. It passes to the batch that has the import. */

    struct clock_rows clock;
    struct lots lots;
    struct retention retention;
    bool closing;          /* store_close is writing what is left. */
    bool final_lot_sealed; /* store_close has closed the open lot. */

    struct batch batch; /* It is being written, or it failed and will be tried again. */
    bool writing;
    int64_t write_started; /* On the monotonic clock. */
    bool flush_wanted;     /* The next batch should not wait for the timer. */
    VEC(struct waiter) waiters;
    size_t covered_waiters; /* The first so many waiters need nothing beyond the present batch. */
    size_t tried_waiters;   /* So many were waiting when the present write began. */
    bool parameters_saved;  /* With the present batch, no unit's row has outdated parameters. */

    char *error; /* Why the last write failed, or NULL. */
    int64_t last_written;
};

/* Unlike store_flush, this retries a failed batch at once, because a client is waiting. */
static void add_waiter(struct store *store, struct waiter waiter)
{
    VEC_PUSH(store->waiters, waiter);
    store->flush_wanted = true;
    if (!store->writing)
        event_active(store->timer, EV_TIMEOUT, 0);
}

/* Calls the first n waiters. They are removed first, because a callback may add a new waiter. */
static void release_waiters(struct store *store, size_t n, bool written)
{
    struct waiter *due = xcalloc(n, sizeof *due);

    for (size_t i = 0; i < n; i++)
        due[i] = store->waiters.at[i];
    for (size_t i = n; i < store->waiters.n; i++)
        store->waiters.at[i - n] = store->waiters.at[i];
    store->waiters.n -= n;
    store->covered_waiters = 0;
    for (size_t i = 0; i < n; i++) {
        if (written && due[i].needs_parameters && !store->parameters_saved)
            add_waiter(store, due[i]);
        else
            due[i].done(due[i].context, written);
    }
    free(due);
}

/* Adds the sealing and folding that is due. Returns true if another batch is due at once. */
static bool add_maintenance(struct store *store, int64_t now)
{
    const struct fleet *fleet = store->alarms->fleet;

    lots_advance(&store->lots, journal_deferred_since(fleet), now, &store->batch);
    return retention_advance(&store->retention, &fleet_config(fleet)->retention,
                             (int64_t)fleet_unit_count(fleet), &store->lots,
                             fleet_confirmed_time(fleet, now), now, &store->batch);
}

static void fill_batch(struct store *store)
{
    int64_t now = clock_now();
    int64_t overdue = store->closing ? FOREVER : now - MAX_READINGS_DELAY;

    store->flush_wanted =
        rows_save_fleet(store->alarms->fleet, &store->lots, now, overdue, &store->batch);
    if (store->batch.stage) {
        store->batch.stage_file = store->stage_file;
        store->stage_file = NULL;
    }
    rows_save_alarms(store->alarms, &store->batch);
    store->covered_waiters = store->waiters.n;
    store->parameters_saved = !journal_is_rewriting_units(store->alarms->fleet);
    if (!store->closing) {
        if (add_maintenance(store, now))
            store->flush_wanted = true;
    } else if (!store->final_lot_sealed) {
        lots_close(&store->lots, now, &store->batch);
        store->final_lot_sealed = true;
    }
    clock_rows_save(&store->clock, now, &store->batch);
    custody_complete(store->custody, &store->batch);
    seals_close_event_data(&store->batch, now);
    if (store->closing && !batch_is_empty(&store->batch))
        checksums_seal_batch(&store->batch, CHECKSUMS_AT_STOP, now);
}

/* Even an empty batch goes to the writer, which then only looks at the files. */
static void start_writing(struct store *store)
{
    moves_follow(store->alarms, clock_now()); /* A new id is saved together with its alarms. */
    custody_prepare(store->custody, &store->batch);
    if (batch_is_empty(&store->batch))
        fill_batch(store);
    if (!batch_is_empty(&store->batch))
        log_debug(DEBUG_STORE,
                  "a transaction of %zu steps starts%s, with %zu callers waiting for it",
                  store->batch.steps.n, store->error ? " again" : "", store->covered_waiters);
    store->writing = true;
    store->tried_waiters = store->waiters.n;
    store->write_started = clock_monotonic();
    writer_submit(store->writer, custody_write, store->custody);
}

static void set_error(struct store *store, const char *error)
{
    if (error && !store->error) {
        log_error("%s: cannot be written: %s; trying again", store->path, error);
    } else if (!error && store->error) {
        log_info("%s: written again, with nothing lost", store->path);
        store->flush_wanted = true;
    }
    xstrset(&store->error, error);
}

/* Returns true if another write must follow at once. */
static bool finish_writing(struct store *store)
{
    writer_finish(store->writer);

    struct write_outcome outcome = custody_finish(store->custody, writer_database(store->writer));

    store->writing = false;
    if (!batch_is_empty(&store->batch) && (outcome.committed || outcome.error))
        log_debug(DEBUG_STORE, "the transaction ends after %lld ms: %s",
                  (long long)(clock_monotonic() - store->write_started),
                  outcome.error ? outcome.error : "committed");
    if (outcome.committed)
        batch_free(&store->batch);
    if (outcome.try_again)
        return true;
    set_error(store, outcome.error);
    if (outcome.committed && !store->error)
        store->last_written = clock_now();

    /* A later waiter's messages are not yet in the state file, so it waits for the next attempt. */
    release_waiters(store, store->error ? store->tried_waiters : store->covered_waiters,
                    !store->error);
    return store->waiters.n > 0;
}

static void on_timer(evutil_socket_t fd, short what, void *opaque)
{
    struct store *store = opaque;

    (void)fd, (void)what;
    if (store->writing)
        store->flush_wanted = true;
    else
        start_writing(store);
    clock_arm(store->timer, store->flush_wanted && !store->writing ? 0 : FLUSH_INTERVAL);
}

static void on_finished(evutil_socket_t fd, short what, void *opaque)
{
    struct store *store = opaque;

    (void)fd, (void)what;
    if (finish_writing(store) || (store->flush_wanted && !store->error))
        event_active(store->timer, EV_TIMEOUT, 0);
}

void store_flush(struct store *store)
{
    store->flush_wanted = true;
    if (!store->writing && !store->error)
        event_active(store->timer, EV_TIMEOUT, 0);
}

bool store_keeps_up(struct store *store)
{
    if (store->error || journal_dirty_units(store->alarms->fleet) < MAX_DIRTY_UNITS)
        return true;
    log_debug(DEBUG_STORE, "new devices must wait, because many units are not yet saved");
    store_flush(store);
    return false;
}

void store_sync(struct store *store, store_synced *done, void *context)
{
    add_waiter(store, (struct waiter){ .done = done, .context = context });
}

void store_sync_parameters(struct store *store, store_synced *done, void *context)
{
    add_waiter(store,
               (struct waiter){ .done = done, .context = context, .needs_parameters = true });
}

static int load(struct store *store, struct diag *err)
{
    if (database_open_existing(&store->reader, store->path, err) < 0 ||
        rows_load(&store->reader, store->alarms, err) < 0)
        return -1;
    if (!lots_load(&store->reader, &store->lots))
        return diag_fail(err, (struct place){ store->path, 0 },
                         "has lost its table \"keeping\"; restore it from a backup");
    return 0;
}

/* Opens `db`, which the writer takes over on success. */
static int open_and_load(struct store *store, struct database *db, const char *clock_accepted_by,
                         struct diag *err)
{
    store->custody = custody_new(store->path, err);
    if (!store->custody || database_open(db, store->path, err) < 0 ||
        schema_prepare(db, clock_now(), err) < 0)
        return -1;
    if (clock_rows_open(&store->clock, db, clock_now(), clock_accepted_by, err) < 0 ||
        load(store, err) < 0)
        return -1;

    if (schema_was_upgraded(db)) {
        log_info("%s was upgraded from format %d to %d, which older releases cannot open",
                 store->path, db->file_format, schema_version());

        /* An older format leaves some columns of `units` empty, so every unit is saved again. */
        journal_rewrite_units(store->alarms->fleet);
    }
    store->writer = writer_start(db);
    if (!store->writer)
        return diag_fail(err, NOWHERE,
                         "cannot start a thread; raise the limits on tasks and open files");
    return 0;
}

static void free_store(struct store *store)
{
    if (store->timer) {
        event_free(store->timer);
        event_free(store->finished);
    }
    database_close(&store->reader);
    writer_stop(store->writer);
    batch_free(&store->batch);
    if (store->stage_file)
        fclose(store->stage_file);
    VEC_FREE(store->waiters);
    clock_record_free(&store->clock.record);
    custody_free(store->custody);
    free(store->error);
    free(store->path);
    free(store);
}

struct store *store_open(const char *path, struct event_base *base, struct alarms *alarms,
                         const char *clock_accepted_by, struct diag *err)
{
    struct store *store = xcalloc(1, sizeof *store);
    struct database db = { 0 };

    store->path = xstrdup(path);
    store->alarms = alarms;
    if (open_and_load(store, &db, clock_accepted_by, err) < 0) {
        database_close(&db);
        free_store(store);
        return NULL;
    }
    custody_begin(store->custody, base, writer_database(store->writer), &store->reader, alarms);
    fleet_set_history_source(alarms->fleet, history_source_on(&store->reader));
    store->timer = evtimer_new(base, on_timer, store);
    store->finished =
        event_new(base, writer_fd(store->writer), EV_READ | EV_PERSIST, on_finished, store);
    event_add(store->finished, NULL);
    clock_arm(store->timer, 0);
    return store;
}

int store_close(struct store *store, struct diag *err)
{
    int failures = 0;

    if (!store)
        return 0;
    store->closing = true;
    if (store->writing)
        finish_writing(store);
    for (bool more = true; more && failures < MAX_CLOSE_FAILURES;) {
        start_writing(store);

        bool had_changes = !batch_is_empty(&store->batch);

        more = finish_writing(store) || had_changes;
        if (store->error)
            failures++;
    }
    custody_end(store->custody, writer_database(store->writer));
    if (store->error)
        diag_fail(err, (struct place){ store->path, 0 },
                  "cannot be written: %s; what happened since the last write is lost",
                  store->error);
    free_store(store);
    return diag_status(err);
}

bool store_alarm_events(struct store *store, const struct alarm *alarm, store_event_reader *take,
                        void *context)
{
    /* The resource is redundant, but the table has an index on it. */
    static const char sql[] = "SELECT time, type, actor, text FROM events "
                              "WHERE resource = :resource AND alarm = :alarm "
                              "ORDER BY id";
    struct statement *row =
        database_query(&store->reader, sql,
                       VALUES(TEXT("resource", alarm->resource), INTEGER("alarm", alarm->id)));
    bool ok = true;

    while (database_row(row, &ok)) {
        struct audit_event event = {
            .time = column_integer(row, "time"),
            .type = column_text(row, "type"),
            .resource = alarm->resource,
            .actor = column_text(row, "actor"),
            .text = column_text(row, "text"),
            .alarm = alarm->id,
        };

        take(context, &event);
    }
    return ok;
}

int64_t store_next_import(const struct store *store)
{
    return store->lots.imports + 1;
}

struct database *store_reader(struct store *store)
{
    return &store->reader;
}

const char *store_path(const struct store *store)
{
    return custody_path(store->custody);
}

const char *store_scratch_path(struct store *store, struct arena *arena)
{
    const char *path = store_path(store);

    store->scratch_files++;
    return arena_printf(arena, "%s" SCRATCH_SUFFIX "%u", path ? path : store->path,
                        store->scratch_files);
}

int store_hold_stage(struct store *store, const char *path, struct diag *err)
{
    store->stage_file = fopen(path, "rbe");
    if (store->stage_file)
        return 0;
    return diag_fail(err, (struct place){ path, 0 },
                     "held the import's rows, and cannot be opened again: %s; nothing was "
                     "imported, so import the file again",
                     strerror(errno));
}

void store_suspect_damage(struct store *store)
{
    custody_suspect_damage(store->custody);
}

void store_review_alarm(struct store *store, int64_t now)
{
    custody_review_alarm(store->custody, now);
}

struct clock_record *store_clock_record(struct store *store)
{
    return &store->clock.record;
}

void store_save_jumps(struct store *store)
{
    store->clock.jumps_dirty = true;
    store_flush(store);
}

struct store_health store_health(const struct store *store)
{
    const char *path = store_path(store);
    struct stat status;

    return (struct store_health){
        .error = store->error,
        .trouble = custody_trouble(store->custody),
        .last_written = store->last_written,
        .bytes = path && stat(path, &status) == 0 ? status.st_size : 0,
        .version = schema_version(),
    };
}
