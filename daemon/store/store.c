#include "store/store.h"

#include <errno.h>
#include <event2/event.h>
#include <fcntl.h>
#include <glob.h>
#include <math.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/units.h"
#include "clock.h"
#include "log.h"
#include "store/history/history.h"
#include "store/rows.h"
#include "store/schema.h"

#define FLUSH_INTERVAL (3 * SECOND)
#define READINGS_MAY_WAIT (10 * MINUTE)

enum { LAST_ATTEMPTS = 5, MUCH_UNSAVED = 4000 };

struct waiter {
    store_synced *done;
    void *context;
};

struct store {
    char *path;
    int lock;
    struct alarms *alarms;
    struct database reader;
    struct keeping keeping;
    bool sealed; /* for the last time */
    struct writer *writer;
    struct event *timer, *finished;

    struct batch batch; /* being written, or failed and to be tried again */
    bool writing, hurried;
    VEC(struct waiter) waiters;
    size_t covered; /* the first so many waiters need no more than the batch */

    char *fault;
    int64_t failing_since, last_written;
};

static void release_waiters(struct store *store, size_t n, bool written)
{
    struct waiter *due = xcalloc(n, sizeof *due);

    for (size_t i = 0; i < store->waiters.n; i++)
        *(i < n ? &due[i] : &store->waiters.at[i - n]) = store->waiters.at[i];
    store->waiters.n -= n;
    store->covered = 0;
    for (size_t i = 0; i < n; i++)
        due[i].done(due[i].context, written);
    free(due);
}

static void start_writing(struct store *store, int64_t overdue)
{
    if (!store->batch.steps.n) {
        int64_t now = clock_now();
        bool more = rows_save(store->alarms, &store->keeping, now, overdue, &store->batch);

        store->covered = store->waiters.n;
        store->hurried = overdue != FOREVER &&
                         keeping_advance(&store->keeping, store->alarms->fleet, now, &store->batch);
        store->hurried |= more;
        if (overdue == FOREVER && !store->sealed)
            keeping_close_lot(&store->keeping, now, &store->batch);
        store->sealed = overdue == FOREVER;
    }
    store->writing = store->batch.steps.n > 0;
    if (store->writing)
        writer_submit(store->writer, &store->batch);
    else
        release_waiters(store, store->covered, true);
}

static void finish_writing(struct store *store)
{
    char *fault = writer_finish(store->writer);

    if (fault && !store->fault) {
        log_error("%s: cannot be written: %s; trying again", store->path, fault);
        store->failing_since = clock_monotonic();
    } else if (!fault && store->fault) {
        log_info("%s: written again, with nothing lost", store->path);
        store->hurried = true;
    }
    free(store->fault);
    store->fault = fault;
    store->writing = false;
    if (!fault) {
        batch_free(&store->batch);
        store->last_written = clock_now();
    }
    release_waiters(store, fault ? store->waiters.n : store->covered, !fault);
}

static void on_timer(evutil_socket_t fd, short what, void *opaque)
{
    struct store *store = opaque;

    (void)fd, (void)what;
    if (store->writing)
        store->hurried = true;
    else
        start_writing(store, clock_now() - READINGS_MAY_WAIT);
    clock_arm(store->timer, store->hurried && !store->writing ? 0 : FLUSH_INTERVAL);
}

static void on_finished(evutil_socket_t fd, short what, void *opaque)
{
    struct store *store = opaque;

    (void)fd, (void)what;
    finish_writing(store);
    if (store->hurried && !store->fault)
        store_flush(store);
}

void store_flush(struct store *store)
{
    store->hurried = true;
    if (!store->writing && !store->fault)
        event_active(store->timer, EV_TIMEOUT, 0);
}

bool store_keeps_up(struct store *store)
{
    if (store->fault || store->alarms->fleet->journal.units.n < MUCH_UNSAVED)
        return true;
    store_flush(store);
    return false;
}

void store_sync(struct store *store, store_synced *done, void *context)
{
    VEC_PUSH(store->waiters, (struct waiter){ done, context });
    store->hurried = true;
    if (!store->writing)
        event_active(store->timer, EV_TIMEOUT, 0);
}

/* The lock is on a file of its own: closing any descriptor of the database would drop SQLite's. */
static int take_lock(struct store *store, struct diag *err)
{
    struct place place = { store->path, 0 };
    char *real = realpath(store->path, NULL),
         *name = xasprintf("%s.lock", real ? real : store->path);

    store->lock = open(name, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (store->lock < 0)
        diag_fail(err, place,
                  "cannot be opened: %s; create its folder and let this user write there, "
                  "or set database to another place",
                  strerror(errno));
    else if (flock(store->lock, LOCK_EX | LOCK_NB) < 0)
        diag_fail(err, place,
                  "is in use by another lifetimed; stop that one, or set database to another file");
    free(name);
    free(real);
    return diag_status(err);
}

/* What an import that was cut short has left. */
static void remove_stages(const char *path)
{
    char *pattern = xasprintf("%s.import-*", path);
    glob_t found = { 0 };

    for (size_t i = glob(pattern, 0, NULL, &found) == 0 ? found.gl_pathc : 0; i-- > 0;)
        unlink(found.gl_pathv[i]);
    globfree(&found);
    free(pattern);
}

static bool sum_history(void *db, const struct unit *unit, const struct span *latest, size_t n,
                        struct interval window, int64_t step, struct ledger *sums)
{
    const struct agent *agent = unit->device ? unit->device->agent : NULL;
    bool ok = true, ended = true;
    struct subject subject = { unit->key, agent ? agent->heard_until : FOREVER, latest, n };

    database_run(database_query(db, "BEGIN", NULL, 0), &ok);

    int64_t stored =
        agent ? database_integer(database_query(db, "SELECT heard_until FROM agents WHERE id = ?",
                                                DATA(INTEGER(agent->key))),
                                 0, &ok)
              : 0;

    /* Until a silence that has just ended is stored, a state would seem to hold through it. */
    if (agent && stored < agent->heard_since)
        subject.heard_until = stored;
    ok = ok && history_sum(db, &subject, window, step, sums);
    database_run(database_query(db, "COMMIT", NULL, 0), &ended);
    return ok;
}

static int load(struct store *store, struct diag *err)
{
    if (rows_load(&store->reader, store->alarms, err) == 0 &&
        !keeping_load(&store->reader, &store->keeping))
        diag_fail(err, (struct place){ store->path, 0 },
                  "has lost its table \"keeping\"; restore it from a backup");
    return diag_status(err);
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
    VEC_FREE(store->waiters);
    if (store->lock >= 0)
        close(store->lock);
    free(store->fault);
    free(store->path);
    free(store);
}

struct store *store_open(const char *path, struct event_base *base, struct alarms *alarms,
                         struct diag *err)
{
    struct store *store = xcalloc(1, sizeof *store);
    struct database db = { 0 };

    store->path = xstrdup(path);
    store->alarms = alarms;
    if (take_lock(store, err) == 0 && database_open(&db, store->path, err) == 0 &&
        schema_prepare(&db, err) == 0 && database_open(&store->reader, store->path, err) == 0 &&
        load(store, err) == 0 && !(store->writer = writer_start(&db)))
        diag_fail(err, NOWHERE, "cannot start a thread; raise the limits on tasks and open files");
    database_close(&db);
    if (diag_failed(err)) {
        free_store(store);
        return NULL;
    }
    remove_stages(path);
    alarms->fleet->read_history = sum_history;
    alarms->fleet->history_context = &store->reader;
    store->timer = evtimer_new(base, on_timer, store);
    store->finished =
        event_new(base, writer_fd(store->writer), EV_READ | EV_PERSIST, on_finished, store);
    event_add(store->finished, NULL);
    clock_arm(store->timer, 0);
    return store;
}

int store_close(struct store *store, struct diag *err)
{
    if (!store)
        return 0;
    for (int failures = 0; failures < LAST_ATTEMPTS; failures += store->fault != NULL) {
        if (!store->writing)
            start_writing(store, FOREVER);
        if (store->writing)
            finish_writing(store);
        else if (!store->waiters.n)
            break;
    }
    if (store->fault)
        diag_fail(err, (struct place){ store->path, 0 },
                  "cannot be written: %s; what happened since the last write is lost",
                  store->fault);
    free_store(store);
    return diag_status(err);
}

bool store_alarm_events(struct store *store, const struct alarm *alarm, store_event_reader *take,
                        void *context)
{
    sqlite3_stmt *row = database_query(
        &store->reader,
        "SELECT time, type, actor, text FROM events WHERE resource = ? AND alarm = ? ORDER BY id",
        DATA(TEXT(alarm->resource), INTEGER(alarm->id)));
    bool ok = true;

    while (database_row(row, &ok))
        take(context,
             &(struct audit_event){ sqlite3_column_int64(row, 0), database_text(row, 1),
                                    alarm->resource, (char *)sqlite3_column_text(row, 2),
                                    (char *)sqlite3_column_text(row, 3), alarm->id, NULL });
    return ok;
}

bool store_latest_imported(struct store *store, const struct unit *unit, const char *laser,
                           float latest[WEAR_RUN])
{
    sqlite3_stmt *row = database_query(
        &store->reader,
        "SELECT current FROM imported_readings r WHERE unit = ?1 AND laser = ?2 AND 1 IS NOT "
        "  (SELECT state > ?4 AND max(finish, start + 1) > r.time FROM spans WHERE unit = ?1 AND "
        "source = ?3 AND "
        "start <= r.time ORDER BY start DESC, finish DESC LIMIT 1) "
        "ORDER BY time DESC LIMIT ?5",
        DATA(INTEGER(unit->key), TEXT(laser), INTEGER(SOURCE_IMPORTED_STATE), INTEGER(STATE_ON),
             INTEGER(WEAR_RUN)));
    bool ok = true;
    size_t n = 0;

    while (database_row(row, &ok))
        latest[n++] = (float)database_real(row, 0);
    while (n < WEAR_RUN)
        latest[n++] = NAN;
    return ok;
}

int64_t store_not_before(const struct store *store)
{
    return MAX(store->keeping.lot_day, store->keeping.sealed_days) * DAY;
}

struct store_health store_health(const struct store *store)
{
    struct stat status;

    return (struct store_health){
        .fault = store->fault,
        .failing_for = store->fault ? clock_monotonic() - store->failing_since : 0,
        .last_written = store->last_written,
        .bytes = stat(store->path, &status) == 0 ? status.st_size : 0,
        .version = schema_version(),
    };
}
