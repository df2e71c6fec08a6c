/* postgres.h: the connection to the joint store, whose tables are in etc/postgres.sql. All of it
 * blocks, so it is for a thread of its own. */
#ifndef POSTGRES_H
#define POSTGRES_H
#include "base/buf.h"
#include "config/config.h"

/* One transaction's worth, with copies of all that it needs. */
struct parcel {
    struct postgres_config config;
    const char *database;
    struct buf figures; /* rows, as copy.h makes them; if there are none, it takes history */
    const _Atomic bool *cancelled;

    bool more; /* history is waiting */
    struct diag err;
};

struct postgres *postgres_new(void);
void postgres_free(struct postgres *postgres);

/* Connects if need be. After a fault nothing is kept, and the next call starts afresh. */
void postgres_send(struct postgres *postgres, struct parcel *parcel);

/* From another thread: makes a call that waits for the server fail. */
void postgres_interrupt(struct postgres *postgres);

#endif
