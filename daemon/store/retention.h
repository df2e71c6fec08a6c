/* retention.h: the store's daily chores: sealing what is finished, and letting old rows expire. */
#ifndef RETENTION_H
#define RETENTION_H
#include "fleet/fleet.h"
#include "store/writer.h"

/* Days count from 1970. */
struct keeping {
    int64_t lot, lot_day; /* the one that is open, and the day on which it was opened */
    int64_t imports;      /* there have been so many */
    int64_t sealed_days;  /* the readings of those before it are sealed */

    /* These are not stored. */
    int64_t folded_day; /* on which the chores of retention were last finished */
    int64_t next_unit;  /* to be folded, less one */
    struct retention_settings retention;
};

bool keeping_load(struct database *db, struct keeping *keeping);

/* Adds what is due to the end of a batch that holds all that the fleet has journalled. Folding is
 * spread over batches; returns true while there is more. */
bool keeping_advance(struct keeping *keeping, const struct fleet *fleet, int64_t now,
                     struct batch *batch);

void keeping_close_lot(struct keeping *keeping, int64_t now, struct batch *batch);

/* The lot of the import that is being added to the batch. */
int64_t keeping_begin_import(struct keeping *keeping, struct batch *batch);

#endif
