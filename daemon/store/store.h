/* store.h: keeps the fleet and its alarms in SQLite. For the loop thread only.
 *
 * Every three seconds the changes are gathered into one transaction. Another thread writes it, so a
 * slow disk never delays a poll. A transaction that fails is kept and tried again. */
#ifndef STORE_H
#define STORE_H
#include "alarm/alarms.h"

struct audit_event;
struct clock_record;
struct event_base;
struct store;

struct store_health {
    const char *error;    /* Why the last write failed, or NULL if it succeeded. */
    const char *trouble;  /* What is wrong and what to do, or NULL. Writes may still succeed. */
    int64_t last_written; /* The time of the last commit, or NEVER. */
    int64_t bytes;        /* The size of the file, without its write-ahead log. */
    int version;          /* The format. */
};

/* Creates or upgrades the database if need be, and loads it into an empty fleet and alarm list.
 * Dates that a wrong clock has given are corrected first. `clock_accepted_by` is the operator who
 * vouches for the system clock, or NULL. Returns NULL on an error. */
struct store *store_open(const char *path, struct event_base *base, struct alarms *alarms,
                         const char *clock_accepted_by, struct diag *err);

/* Writes all remaining changes, seals the open lot, and frees the store. Returns 0, or -1 if some
 * changes are lost. Accepts NULL. */
int store_close(struct store *store, struct diag *err);

/* Starts a write as soon as possible, without waiting for the timer. */
void store_flush(struct store *store);

/* Returns false, and starts a write, if so much is unsaved that polls should wait for the store.
 * A store that cannot write at all does not hold up the polls. */
bool store_keeps_up(struct store *store);

/* Calls `done` from the loop once all changes so far are on disk, or their write has failed. */
typedef void store_synced(void *context, bool written);
void store_sync(struct store *store, store_synced *done, void *context);

/* Does the same, and also waits until every unit's row holds the parameters in force. After a model
 * has changed, a large fleet takes many transactions for that. */
void store_sync_parameters(struct store *store, store_synced *done, void *context);

/* Calls `take` with each stored event of the alarm, oldest first. The event has no data, and lasts
 * only for the call. Returns false on a read error. */
typedef void store_event_reader(void *context, const struct audit_event *event);
bool store_alarm_events(struct store *store, const struct alarm *alarm, store_event_reader *take,
                        void *context);

/* Returns the id that the next import will get. */
int64_t store_next_import(const struct store *store);

/* Returns the loop thread's own connection. This is for the other files of store/. */
struct database *store_reader(struct store *store);

/* Returns a new path for a temporary file beside the database, where there is room for large files.
 * The caller deletes the file. Whatever a crash leaves behind is deleted at the next start. */
const char *store_scratch_path(struct store *store, struct arena *arena);

/* Holds the stage of the next import open until its rows are stored, so that they survive if the
 * file is deleted. Returns -1 if that has happened already. */
int store_hold_stage(struct store *store, const char *path, struct diag *err);

/* Returns the record of the history's clock. After changing its jumps, call store_save_jumps. */
struct clock_record *store_clock_record(struct store *store);
void store_save_jumps(struct store *store);

/* Returns the path at which another connection can open the database, or NULL while the file there
 * is not the store's. Use this and not the config's path, from which the database may have had to
 * move. The result lasts until the next write ends. */
const char *store_path(const struct store *store);

/* Starts a thorough check for damaged pages. A read that fails does so by itself. */
void store_suspect_damage(struct store *store);

/* Raises or clears the `storage` alarm. Call this every second. */
void store_review_alarm(struct store *store, int64_t now);

/* The texts in the result last until the next write ends. */
struct store_health store_health(const struct store *store);

#endif
