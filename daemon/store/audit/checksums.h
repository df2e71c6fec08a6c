/* checksums.h: a checksum of every table, which shows any edit that the daemon did not make.
 *
 * A checksum is the number of a table's rows, and the sum of a hash of each row. A sum does not
 * depend on order, so it can follow each change without reading the table. Temporary triggers on
 * the writer's connection collect the changes, and checksums_commit adds them to the table
 * `checksums` in the same transaction. No other connection has those triggers. So an outside edit
 * leaves a difference between a table and its checksum, and no later write changes that difference.
 *
 * The triggers are made from the file's schema, so a new table or column needs no work here. The
 * table `checksums` has a checksum too, which binds the others to each other and to that of
 * `events`. docs/audit.md gives the formula, which must never change. */
#ifndef CHECKSUMS_H
#define CHECKSUMS_H
#include "store/audit/seals.h"

/* A number modulo 2^128. */
struct sum_128 {
    uint64_t high, low;
};

struct checksum {
    int64_t rows;
    struct sum_128 sum;
};

/* A sum in lower-case hexadecimal, as it is stored. */
struct sum_text {
    char hex[2 * 16 + 1];
};

struct sum_text checksum_text(struct checksum checksum);
struct checksum checksum_minus(struct checksum a, struct checksum b);

/* Makes a connection the writer's. From now on it can commit a change of a table only through
 * checksums_commit. `now` is the time of the `start` event. Returns false on an error. */
bool checksums_follow(struct database *db, int64_t now);

/* These take the place of BEGIN and COMMIT on the writer's connection. `seal` is the resource of a
 * seal over the checksums that ends the transaction, or NULL. They return false on an error.
 *
 * The triggers cannot see SQLite take back a part of a transaction. So after any failed statement
 * the caller must roll back the whole transaction, and it must not roll back to a savepoint. */
bool checksums_begin(struct database *db);
bool checksums_commit(struct database *db, const char *seal, int64_t now);

/* Makes the batch end with a seal over the checksums. */
void checksums_seal_batch(struct batch *batch, const char *resource, int64_t now);

/* Computes the first checksums of a new or upgraded file, within its open transaction. Call it
 * before checksums_follow. Returns false on an error. */
bool checksums_start(struct database *db);

/* What a seal over the stored checksums would say now. The result has no resource. */
struct seal checksums_scan_seal(struct database *db, bool *ok);

/* Reads every table. For each, it calls `take` with the stored checksum and the true one. It works
 * on any connection but the writer's. Returns false on an error. */
typedef void checksum_taker(void *context, const char *table, struct checksum stored,
                            struct checksum found);
bool checksums_compare(struct database *db, checksum_taker *take, void *context);

#endif
