/* wire.h: the few UDP sockets that all agents share.
 *
 * Datagrams go out and come in by the batch, which is where most of the CPU time is saved. The
 * wire sends no more at once than its receive buffer could hold the answers to. */
#ifndef WIRE_H
#define WIRE_H
#include "address.h"
#include "base/buf.h"

struct event_base;
struct wire;

/* One outstanding request. Its owner fills in the first three members. */
struct wire_call {
    const union address *to;
    /* Writes the datagram when its turn comes. */
    void (*compose)(struct wire_call *call, struct buf *out);
    /* Gets any datagram that carries the id. */
    void (*receive)(struct wire_call *call, unsigned char *data, size_t length,
                    const union address *from);

    int32_t id;     /* random; 0 while the call is not open */
    int send_error; /* errno of the last send, or 0 */
    bool queued;
    int64_t sent_in_round;
    struct wire_call *next;
};

struct wire *wire_new(struct event_base *base);
void wire_free(struct wire *wire);

/* Opens the call if need be, and queues one datagram for it. */
void wire_send(struct wire *wire, struct wire_call *call);

/* Nothing more is sent or received for the call. */
void wire_close(struct wire *wire, struct wire_call *call);

#endif
