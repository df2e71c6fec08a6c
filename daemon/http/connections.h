/* connections.h: tracks the open connections, in order to close those that never finish a request.
 * libmicrohttpd's own timeout cannot do that, because it restarts with every byte. */
#ifndef CONNECTIONS_H
#define CONNECTIONS_H
#include <microhttpd.h>
#include <stdbool.h>

#include "base/vec.h"

struct connections {
    VEC(struct connection_state *) all;
};

/* The callback for MHD_OPTION_NOTIFY_CONNECTION. `opaque` is the struct connections. */
void connections_on_change(void *opaque, struct MHD_Connection *connection, void **socket_context,
                           enum MHD_ConnectionNotificationCode code);

/* Records whether the server is waiting for the client to send a request, or the rest of one. */
void connections_set_waiting(struct MHD_Connection *connection, bool waiting);

/* Shuts down the connections that have kept the server waiting for too long. The timeout is much
 * shorter if the server is `full`. */
void connections_sweep(struct connections *connections, bool full);

#endif
