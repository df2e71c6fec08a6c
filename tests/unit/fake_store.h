/* fake_store.h: a store in memory. It keeps the journal's rows under the same keys as the real
 * store does, and answers the fleet's history queries from those rows alone. */
#ifndef FAKE_STORE_H
#define FAKE_STORE_H
#include "fleet/journal.h"

/* An imported state or reading. The current is NAN in a row that has none. */
struct imported_row {
    int64_t placement; /* The number of the row's placement in the file. */
    int64_t unit;      /* 0 while the row is staged. */
    int64_t import;
    struct span span;
    double current;
};

struct fake_store {
    struct fleet *fleet;
    bool unreadable;                    /* Makes every query fail. */
    VEC(struct unit *) units;           /* The index is the unit's key less one. */
    VEC(struct transition) transitions; /* In order of time. */
    VEC(struct silence) silences;
    VEC(struct placement) placements;
    VEC(struct unit_span) spans;
    VEC(struct imported_row) imported;
    undo_log
        undo_log; /* An entry's index is its id less one. The import of a deleted entry is 0. */
    int64_t folded_until; /* What the store claims for every unit. */
    struct arena arena;
};

/* Makes the zeroed store the fleet's history source. */
void fake_store_attach(struct fake_store *store, struct fleet *fleet);

/* Takes all rows out of the fleet's journal. */
void fake_store_save(struct fake_store *store, int64_t now);

void fake_store_free(struct fake_store *store);

#endif
