/* chain.h: the audit trail. Each event holds a hash of itself and of the event before it.
 * docs/audit.md gives the format, which is fixed. */
#ifndef CHAIN_H
#define CHAIN_H
#include <openssl/evp.h>

#include "store/writer.h"

#define CHAIN_COLUMNS "id, time, type, resource, actor, text, alarm"

enum { CHAIN_FIELDS = 7 };

struct digest {
    char hex[2 * 32 + 1];
};

EVP_MD_CTX *chain_begin(void);
/* Adds so many of a row's columns, from the first given, in a form that no other values have. */
void chain_feed(EVP_MD_CTX *hash, sqlite3_stmt *row, int first, int n);
struct digest chain_end(EVP_MD_CTX *hash); /* frees it */

/* The hash of the event whose CHAIN_COLUMNS begin the row. The first follows "". */
struct digest chain_link(const char *previous, sqlite3_stmt *row);

/* A task whose data are the time, type, resource, actor, text and alarm. */
batch_task chain_append;

#endif
