/* visitors.h: the open connections, so that those which never finish a request can be shut out.
 * libmicrohttpd's own timeout starts anew with every byte. */
#ifndef VISITORS_H
#define VISITORS_H
#include <microhttpd.h>
#include <stdbool.h>

#include "base/vec.h"

struct visitors {
    VEC(struct visitor *) all;
};

/* For MHD_OPTION_NOTIFY_CONNECTION, with the visitors as its context. */
void visitors_note(void *opaque, struct MHD_Connection *connection, void **own,
                   enum MHD_ConnectionNotificationCode code);

/* Says whether it is the client's turn: to send a request, or the rest of one. */
void visitors_await(struct MHD_Connection *connection, bool waiting);

/* Hangs up on those that have taken too long, and sooner when there are many. */
void visitors_sweep(struct visitors *visitors, bool crowded);

#endif
