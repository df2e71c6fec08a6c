/* feed.h: history for the joint store, piece by piece, from one snapshot. For any thread. */
#ifndef FEED_H
#define FEED_H
#include <stdatomic.h>
#include <stdint.h>

#include "text/diag.h"

/* How far the joint store has come. A lot's rows are given as they arrive, and once more when it is
 * sealed, since a few are dated back. */
struct feed_cursor {
    int64_t event;
    char event_hash[65];
    int64_t lot, ahead;   /* the first that is not there whole, and the time up to which it is */
    int64_t imports, day; /* so many are there; and the first day of readings that is not */
};

/* One of the three is set, or none for null. */
struct feed_value {
    const char *text;
    double number; /* or NAN */
    int64_t time;
};

/* Takes a row for the table of that name. False stops the feed. */
typedef bool feed_reader(void *context, const char *table, const struct feed_value *values,
                         size_t n);

struct feed;

struct feed *feed_open(const char *path, const atomic_bool *cancelled, struct diag *err);
void feed_close(struct feed *feed);

/* True if the cursor was made of this store, and not of another, or of a later state of it. */
bool feed_knows(struct feed *feed, const struct feed_cursor *cursor, struct diag *err);

/* Gives the next piece, each table's rows together, and moves the cursor. True if there is more. */
bool feed_advance(struct feed *feed, struct feed_cursor *cursor, feed_reader *take, void *context,
                  struct diag *err);

#endif
