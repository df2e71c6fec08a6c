/* wire.h: the UDP sockets that all agents share, one for IPv4 and one for IPv6.
 *
 * Datagrams are sent and received in batches, which is where most of the CPU time is saved. The
 * wire sends no more requests at once than its receive buffer can hold the replies to. It matches
 * replies to requests by id, and leaves timeouts and retries to the caller. */
#ifndef WIRE_H
#define WIRE_H
#include "address.h"
#include "base/buf.h"

struct event_base;
struct wire;

/* One outstanding request. Its owner sets the first four members and zeroes the rest. */
struct wire_call {
    const union address *to;
    const union address *from; /* The source address, or NULL to let the system choose it. */
    /* Writes the datagram, with `id` in it, just before it is sent. */
    void (*compose)(struct wire_call *call, struct buf *out);
    /* Receives every datagram that carries `id`, from any source. With `short_id`, the datagram
     * carries only the low 16 bits of `id`, and comes from `to`. `data` is valid only during the
     * callback. */
    void (*receive)(struct wire_call *call, unsigned char *data, size_t length,
                    const union address *from, bool short_id);

    int32_t id;             /* Random and positive while the call is open, and 0 otherwise. */
    int send_error;         /* The errno of the last send, or 0 if it succeeded. */
    bool queued;            /* The call is in the send queue. */
    int64_t sent_in_round;  /* The round of the last send, or -1 if no reply is awaited. */
    struct wire_call *next; /* The next call in the send queue. */
};

/* Creates a wire. Each socket is opened when it is first needed. */
struct wire *wire_new(struct event_base *base);

/* Closes the sockets and frees the wire. The calls belong to their owners. */
void wire_free(struct wire *wire);

/* Queues one datagram for the call. A call that is not open gets a new id. An open call keeps its
 * id, so that a late reply to an earlier attempt is still accepted. */
void wire_send(struct wire *wire, struct wire_call *call);

/* Returns the address that the call is sent from, or NULL if the system chooses it. A source
 * address applies only to destinations of its own family. */
const union address *wire_source(const struct wire_call *call);

/* Closes the call, if it is open. Nothing more is sent or received for it. */
void wire_close(struct wire *wire, struct wire_call *call);

#endif
