/* forwarder.h: keeps PostgreSQL up to date with this poller's history and figures.
 *
 * Nothing is queued in memory. The store is the queue, and PostgreSQL holds the cursor into it. */
#ifndef FORWARDER_H
#define FORWARDER_H
#include "fleet/fleet.h"

struct event_base;
struct forwarder;
struct store;

struct forwarder *forwarder_new(struct event_base *base, const struct fleet *fleet,
                                const struct store *store);
void forwarder_free(struct forwarder *forwarder);

/* Call this at the start, and whenever the fleet's config has changed. */
void forwarder_configure(struct forwarder *forwarder);

struct forwarder_health {
    const char *error; /* NULL unless the last attempt failed. */
    int64_t caught_up; /* All that was stored by this time has been forwarded. May be NEVER. */
};

struct forwarder_health forwarder_health(const struct forwarder *forwarder);

#endif
