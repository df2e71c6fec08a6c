/* retention.h: lets old history expire without changing any figure.
 *
 * Once a day, a round goes through all units and folds the rows that are due: it writes a summary
 * for each of their days. The summaries are then sealed, and only then are the rows deleted. */
#ifndef RETENTION_H
#define RETENTION_H
#include "config/config.h"
#include "store/lots.h"

/* The progress of the day's round. It is not stored, so a zeroed struct starts a new round. */
struct retention {
    int64_t day;                        /* Since 1970. */
    struct retention_settings settings; /* The settings that the round began with. */
    int64_t units_folded;
    bool finished;
};

/* Adds the next part of the round to a batch that holds all history observed so far. The units have
 * the keys 1 to `n_units`. Ages count from the `confirmed` time, which leaves out the jumps of the
 * clock that have not lasted. Returns true while the round needs more batches. */
bool retention_advance(struct retention *retention, const struct retention_settings *settings,
                       int64_t n_units, struct lots *lots, int64_t confirmed, int64_t now,
                       struct batch *batch);

#endif
