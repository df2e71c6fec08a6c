/* chain.h: the audit trail, a hash chain of events. Each event stores a hash of its own fields and
 * of the previous event's hash. Outside programs recompute the chain from the formula in
 * docs/audit.md, so that formula must never change. */
#ifndef CHAIN_H
#define CHAIN_H
#include <openssl/evp.h>

#include "store/batch.h"

/* The hashed columns of the table `events`, in the order in which they are hashed. */
#define CHAIN_COLUMNS "id, time, type, resource, actor, text, alarm"

/* A SHA-256 digest in lower-case hexadecimal. */
struct digest {
    char hex[2 * 32 + 1];
};

struct chain_event {
    int64_t time;
    const char *type;
    const char *resource; /* May be NULL. */
    const char *actor;    /* NULL for the daemon itself. */
    const char *text;
    int64_t alarm;    /* The id of the alarm that the event concerns, or 0. */
    const char *data; /* A JSON object, or NULL. It is not in the event's hash; a seal covers it. */
};

/* Starts a SHA-256 hash. sha256_end finishes and frees it. */
EVP_MD_CTX *sha256_begin(void);
struct digest sha256_end(EVP_MD_CTX *hash);

/* Hashes the row's columns in their order, except for the first `skip`. Each value is encoded with
 * its type and length, so that different rows never give the same bytes.
 *
 * The last `added` columns came with a later format. Each of them is hashed only if it is not NULL,
 * so a row that was sealed before the column existed keeps its hash. */
void chain_hash_row(EVP_MD_CTX *hash, struct statement *row, int skip, int added);

/* The hash of the event whose CHAIN_COLUMNS begin the row. The first event follows "". */
struct digest chain_link(const char *previous, struct statement *row);

/* Adds a step that appends the event and its data. A batch that may hold data must end with
 * seals_close_event_data. */
void chain_add(struct batch *batch, const struct chain_event *event);

/* Appends an event within the connection's open transaction. Returns false on an error. */
bool chain_append(struct database *db, const struct chain_event *event);

#endif
