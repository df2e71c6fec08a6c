/* lots.h: decides which lot new history belongs to, and when a lot is closed and sealed.
 *
 * A lot is a group of history rows that are sealed together. Polled rows join the open lot, which
 * is closed at midnight UTC, after a round of folding, and when the daemon stops. Each import is a
 * lot of its own, with a negative number. A day's polled readings are a lot too, numbered by the
 * day. The functions that take a batch are for the loop thread. */
#ifndef LOTS_H
#define LOTS_H
#include "store/batch.h"

/* The one row of the table `keeping`. Days count from 1970. */
struct lots {
    int64_t open;        /* The number of the open lot, from 1. */
    int64_t opened_day;  /* The day on which that lot was opened. */
    int64_t imports;     /* How many imports there have been. */
    int64_t sealed_days; /* The polled readings of all days before this one are sealed. */
};

/* Returns false if the row cannot be read, or is missing. */
bool lots_load(struct database *db, struct lots *lots);

/* Seals the open lot and opens the next. The batch must hold all history observed so far. */
void lots_close(struct lots *lots, int64_t now, struct batch *batch);

/* Closes the open lot if its day is over, and seals the days whose readings are complete.
 * `unsaved_since` is the time of the oldest reading that is not in this or an earlier batch, or
 * FOREVER. */
void lots_advance(struct lots *lots, int64_t unsaved_since, int64_t now, struct batch *batch);

/* Returns the lot for an import that is being added to the batch. */
int64_t lots_begin_import(struct lots *lots, struct batch *batch);

#endif
