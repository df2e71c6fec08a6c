/* postgres.h: the connection to the PostgreSQL database that several pollers share. The schema is
 * in etc/postgres.sql. Sending blocks, so it must not run on the event loop's thread. */
#ifndef POSTGRES_H
#define POSTGRES_H
#include "base/buf.h"
#include "config/config.h"

/* The input and the result of one transaction. The inputs are copies, so that the sending thread
 * does not depend on a config that may be reloaded. */
struct postgres_batch {
    struct postgres_config config;
    const char *database; /* The path of the SQLite store that history is read from. */
    /* Rows for the table `figures`, built with copy.h. If it is empty, history is sent instead. */
    struct buf figures;
    const _Atomic bool *cancelled; /* Another thread sets this to abort the transaction. */

    bool more; /* More history is waiting to be sent. */
    struct diag err;
};

/* Creates a client that is not connected yet. Returns NULL in a build without libpq. */
struct postgres *postgres_new(void);

/* Disconnects and frees the client. No call to postgres_send() may be in progress. */
void postgres_free(struct postgres *postgres);

/* Sends the batch in one transaction, and connects first if necessary. On an error, it fills
 * batch->err and disconnects, which rolls the transaction back. The next call starts afresh. */
void postgres_send(struct postgres *postgres, struct postgres_batch *batch);

/* Makes a postgres_send() that is waiting for the server fail. Any thread may call this. */
void postgres_interrupt(struct postgres *postgres);

#endif
