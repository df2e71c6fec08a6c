/* store.h: keeps the fleet and its alarms in SQLite.
 *
 * Changes are gathered into one transaction every two seconds, which a thread of its own writes,
 * so a slow disk never delays a poll. A transaction that fails is kept and tried again. */
#ifndef STORE_H
#define STORE_H
#include "alarm/alarms.h"

struct event_base;
struct store;

struct store_health {
    const char *fault;    /* why the last write failed, or NULL */
    int64_t failing_for;  /* ms */
    int64_t last_written; /* UTC */
    int64_t bytes;
    int version;
};

/* Loads the database, creating it if need be, into an empty fleet and alarm list. */
struct store *store_open(const char *path, struct event_base *base, struct alarms *alarms,
                         struct diag *err);

/* Writes all that is left. Returns 0, or -1 if some of it is lost. */
int store_close(struct store *store, struct diag *err);

/* Starts writing now, not at the next turn. */
void store_flush(struct store *store);

/* False while much is unsaved that soon will be. */
bool store_keeps_up(struct store *store);

/* Calls back, from the loop, once everything that has happened so far is on disk or has failed to
 * get there. */
typedef void store_synced(void *context, bool written);
void store_sync(struct store *store, store_synced *done, void *context);

/* Calls back with each stored event of the alarm, oldest first. False if they cannot be read. */
typedef void store_event_reader(void *context, const struct audit_event *event);
bool store_alarm_events(struct store *store, const struct alarm *alarm, store_event_reader *take,
                        void *context);

/* A laser's last imported readings that were not taken at rest, newest first; NAN where none. */
bool store_latest_imported(struct store *store, const struct unit *unit, const char *laser,
                           float latest[WEAR_RUN]);

/* History before this time may be sealed, so the clock must not go back beyond it. */
int64_t store_not_before(const struct store *store);

struct store_health store_health(const struct store *store);

#endif
