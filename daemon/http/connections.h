/* connections.h: the open connections, so that those which never finish a request can be shut out.
 * libmicrohttpd's own timeout starts anew with every byte. */
#ifndef CONNECTIONS_H
#define CONNECTIONS_H
#include <microhttpd.h>
#include <stdbool.h>

#include "base/vec.h"

struct connections {
    VEC(struct connection_state *) all;
};

/* For MHD_OPTION_NOTIFY_CONNECTION, with the visitors as its context. */
void connections_note(void *opaque, struct MHD_Connection *connection, void **own,
                      enum MHD_ConnectionNotificationCode code);

/* Says whether it is the client's turn: to send a request, or the rest of one. */
void connections_await(struct MHD_Connection *connection, bool waiting);

/* Hangs up on those that have taken too long, and sooner when there are many. */
void connections_sweep(struct connections *connections, bool crowded);

#endif
