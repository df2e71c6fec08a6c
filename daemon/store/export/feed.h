/* feed.h: reads history for the joint PostgreSQL store, a piece at a time, from one snapshot. Any
 * one thread may use a feed. */
#ifndef FEED_H
#define FEED_H
#include <stdatomic.h>
#include <stdint.h>

#include "text/diag.h"

/* How much the joint store has received. The open lot's rows are sent as they arrive. They are all
 * sent once more when the lot is sealed, because a few of them are back-dated. */
struct feed_cursor {
    int64_t event; /* The id of the last event that was sent. */
    char event_hash[65];
    int64_t lot;     /* The first polled lot that has not been sent completely. */
    int64_t ahead;   /* The time up to which that lot has been sent. */
    int64_t imports; /* How many imports have been sent. */
    int64_t day;     /* The first day whose polled readings have not been sent. */
};

/* At most one member is set. None is set for SQL's NULL. */
struct feed_value {
    const char *text; /* Or NULL. */
    double number;    /* Or NAN. */
    int64_t time;     /* Or NEVER. */
};

/* Takes a row for the joint store's table of that name, with the values in the order of its
 * columns. The values last only for the call. Returning false stops the feed. */
typedef bool feed_reader(void *context, const char *table, const struct feed_value *values,
                         size_t n);

struct feed;

/* Returns NULL on an error. The path must outlive the feed. `cancelled` may be NULL. */
struct feed *feed_open(const char *path, const atomic_bool *cancelled, struct diag *err);
void feed_close(struct feed *feed); /* Accepts NULL. */

/* True if this store has the cursor's last event. It does not if the cursor belongs to another
 * store, or if this store has been restored from an earlier backup. */
bool feed_knows(struct feed *feed, const struct feed_cursor *cursor, struct diag *err);

/* Sends the next piece to `take`, and moves the cursor. No row is sent twice in one piece.
 * Returns true if there are more pieces. */
bool feed_advance(struct feed *feed, struct feed_cursor *cursor, feed_reader *take, void *context,
                  struct diag *err);

/* What has been renamed or revised since the cursor, and so is outdated in the rows that have been
 * sent. */
enum feed_renaming {
    FEED_DEVICE_IDS,  /* From the old id to the new one. */
    FEED_AGENT_NAMES, /* From the old name to the new one. */
    FEED_SERIALS,     /* From the number of a unit to its serial. */
    FEED_UNUSED_IDS,  /* From an old id that no device has now, to null. */

    /* Each value has a `history`, a `unit` or an `agent`, and the `first` and the `last` time of
     * the rows that must be deleted. feed_advance then sends the rows that count now. */
    FEED_REVISED_TIMES,
};

/* Returns a JSON object that the caller frees, or NULL if nothing was renamed or on an error. Call
 * this before feed_advance, which reports the error. */
char *feed_renamings(struct feed *feed, const struct feed_cursor *cursor, enum feed_renaming what);

#endif
