/* seals.h: binds rows of other tables into the audit trail. A seal is an event whose text is the
 * count and the hash of a set of rows. formats.h gives its form.
 *
 * History is sealed by parts. A part is the rows of one kind in one lot (see lots.h). An import's
 * spans are further divided into periods of 30 days, so that they can expire a period at a time.
 * The rows that a revision has written (see history/revise.h) form parts of their own. */
#ifndef SEALS_H
#define SEALS_H
#include "base/table.h"
#include "store/audit/chain.h"
#include "store/audit/layouts.h"

/* What a seal over some rows says, or would say. */
struct seal {
    char resource[96];
    char text[112];
    int64_t rows;
};

struct part {
    int64_t lot, period, revision;
    struct seal seal;
    EVP_MD_CTX *hash; /* Only during the scan. */
};

/* A zeroed struct is empty. */
struct parts {
    VEC(struct part *) all;
    struct table by_resource;
    struct arena arena;
};

/* Hashes all rows of a kind, as they are now, into empty parts. Returns false on an error. */
bool seals_scan(struct database *db, enum sealed kind, struct parts *parts);
void seals_free(struct parts *parts);

/* Hashes the data of the events from `first` to `last`, as it is now. */
struct seal seals_scan_event_data(struct database *db, int64_t first, int64_t last, bool *ok);

/* Seals the rows that meet an SQL condition, within the open transaction. The rows must make up
 * whole parts. Returns false on an error. */
bool seals_close_rows(struct database *db, int64_t now, enum sealed kind, const char *condition,
                      struct sql_values values);

/* Adds a step that seals a lot. An import's lot must be sealed in the batch that has its stage. */
void seals_close_lot(struct batch *batch, int64_t now, int64_t lot);

/* Adds a step that seals the polled readings of the days in [first_day, end_day). */
void seals_close_days(struct batch *batch, int64_t now, int64_t first_day, int64_t end_day);

/* Adds a step that seals the batch's event data, if it has any. This must be its last step. */
void seals_close_event_data(struct batch *batch, int64_t now);

/* Appends a seal of no data over all existing events, within the open transaction. This records in
 * the chain itself where format 1 ends, so that no later event can pass for an old one. Returns
 * false on an error. */
bool seals_close_format_1(struct database *db, int64_t now);

/* Adds a step that deletes the parts which lie wholly before the cut-off, and records an `expiry`
 * event for each. A part that is unsealed or does not match its seal is kept, as evidence. So
 * is a part whose states rule out an imported reading. */
void seals_expire(struct batch *batch, int64_t now, enum sealed kind, int64_t cutoff);

#endif
