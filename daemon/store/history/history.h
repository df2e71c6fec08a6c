/* history.h: one unit's past, from the tables alone. For any connection. */
#ifndef HISTORY_H
#define HISTORY_H
#include "model/timeline.h"
#include "store/database.h"

/* Whose past, and what is known of it beside its rows. */
struct subject {
    int64_t unit;
    int64_t heard_until;       /* up to which its last state holds; FOREVER if it has no agent */
    const struct span *latest; /* polled counter spans that the table of spans lacks */
    size_t n_latest;
};

/* Fills in a zeroed timeline, from the last state known before `from` until `to`. Its origin is
 * where the daily summaries end, if raw rows have been folded into them. */
bool history_read(struct database *db, const struct subject *subject, int64_t from, int64_t to,
                  struct timeline *out);

/* Sums as timeline_sum does, over the summaries too. A window takes an even share of
 * a folded day. */
bool history_sum(struct database *db, const struct subject *subject, struct interval window,
                 int64_t step, struct ledger *sums);

/* The subject as the tables have it. `open` is room for its open span. */
struct subject history_subject(struct database *db, int64_t unit, struct span *open, bool *ok);

/* Writes a summary of each day that needs one if states and counters before those two midnights are
 * to be deleted. */
bool history_fold(struct database *db, int64_t unit, int64_t states, int64_t counters, int64_t lot);

#endif
