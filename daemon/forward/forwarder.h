/* forwarder.h: keeps PostgreSQL up to date with this poller's history and figures. Nothing is
 * queued for it: the store is the queue, and the cursor is in PostgreSQL. */
#ifndef FORWARDER_H
#define FORWARDER_H
#include "daemon.h"

struct forwarder *forwarder_new(struct daemon *daemon);
void forwarder_free(struct forwarder *forwarder);

/* Call when the config has changed. */
void forwarder_configure(struct forwarder *forwarder);

struct forwarder_health {
    const char *error; /* NULL unless the last attempt failed */
    int64_t caught_up; /* all that was stored by then has been forwarded; or NEVER */
};

struct forwarder_health forwarder_health(const struct forwarder *forwarder);

#endif
