#include "snmp/wire.h"

#include <errno.h>
#include <event2/event.h>
#include <string.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/random.h"
#include "clock.h"
#include "snmp/codec.h"

enum {
    BATCH = 64, /* How many datagrams one system call sends or receives. */
    MAX_DATAGRAM = 65536,
    SOCKET_BUFFER_SIZE = 4 << 20, /* In bytes. The kernel may grant less. */
    BUFFER_PER_REPLY = 4608,      /* What the kernel charges for a reply of up to two frames. */
    MIN_WINDOW = 16,              /* In requests. It applies however small the buffer is. */
    INITIAL_CAPACITY = 64,        /* Of the table of calls. It must be a power of two. */
    BUSY_CALLS = 4,               /* With this many open calls, replies are read on a timer. */
    COALESCE_MS = 2,              /* The period of that timer. */
    ROUND_MS = 20,                /* How long an unanswered request may count against the window. */
};

enum { SHORT_IDS = 1 << 16 }; /* Some agents keep a request's id in 16 bits. */

/* Holds the control message that sets a datagram's source address. */
struct source_control {
    _Alignas(struct cmsghdr) char bytes[CMSG_SPACE(sizeof(struct in6_pktinfo))];
};

/* The socket of one address family. */
struct channel {
    struct wire *wire;
    int fd;                                  /* -1 until the socket is open. */
    struct event *readable, *coalesce_timer; /* Exactly one of the two is pending. */
};

struct wire {
    struct event_base *base;
    struct channel v4, v6;
    struct event *flush;
    struct wire_call *queue_head, **queue_tail; /* The calls that wait to be sent. */

    /* The open calls, each at its id modulo the capacity. Ids are chosen so as not to collide. */
    struct wire_call **calls;
    size_t n_open, capacity;
    uint64_t seed;

    /* Flow control. Time is divided into rounds of ROUND_MS, and the count of unanswered requests
     * restarts in each round, so that agents which are down do not hold up the others. */
    int64_t round;
    size_t unanswered; /* How many requests of this round have no reply yet. */
    size_t window;     /* The limit on `unanswered`: how many replies fit in the receive buffer. */

    struct buf out[BATCH];
    unsigned char in[BATCH][MAX_DATAGRAM];
};

static struct wire_call **slot_of(const struct wire *wire, int32_t id)
{
    return &wire->calls[(size_t)id & (wire->capacity - 1)];
}

/* Doubles the table of calls. Ids that had different slots before still have different slots. */
static void grow_calls(struct wire *wire)
{
    struct wire_call **old = wire->calls;
    size_t old_capacity = wire->capacity;

    wire->capacity = old_capacity ? 2 * old_capacity : INITIAL_CAPACITY;
    wire->calls = xcalloc(wire->capacity, sizeof(struct wire_call *));
    for (size_t i = 0; i < old_capacity; i++)
        if (old[i])
            *slot_of(wire, old[i]->id) = old[i];
    free((void *)old);
}

/* Returns the call to `from` whose id was cut to 16 bits, with or without a sign, or else NULL. */
static struct wire_call *find_by_short_id(const struct wire *wire, int32_t id,
                                          const union address *from)
{
    if (!id || id < INT16_MIN || id > UINT16_MAX)
        return NULL;
    for (size_t at = (uint16_t)id & (wire->capacity - 1); at < wire->capacity; at += SHORT_IDS) {
        struct wire_call *call = wire->calls[at];

        if (call && (uint16_t)call->id == (uint16_t)id && address_same_host(from, call->to) &&
            address_port(from) == address_port(call->to))
            return call;
    }
    return NULL;
}

/* Reads one batch and passes each datagram to its call. Returns the number read, or -1. */
static int receive_batch(struct wire *wire, int fd)
{
    struct mmsghdr messages[BATCH];
    struct iovec iov[BATCH];
    union address from[BATCH];

    for (size_t i = 0; i < BATCH; i++) {
        iov[i] = (struct iovec){ wire->in[i], sizeof wire->in[i] };
        messages[i].msg_hdr = (struct msghdr){
            .msg_name = &from[i], .msg_namelen = sizeof from[i], .msg_iov = &iov[i], .msg_iovlen = 1
        };
    }

    int n = recvmmsg(fd, messages, BATCH, MSG_DONTWAIT, NULL);

    for (int i = 0; i < n; i++) {
        int32_t id = codec_peek_id(wire->in[i], messages[i].msg_len);
        struct wire_call *call = *slot_of(wire, id);

        if (!call || call->id != id)
            call = find_by_short_id(wire, id, &from[i]);
        if (!call)
            continue;
        if (call->sent_in_round == wire->round)
            wire->unanswered--;
        call->sent_in_round = -1;
        call->receive(call, wire->in[i], messages[i].msg_len, &from[i], call->id != id);
    }
    return n;
}

/* Handles both of a channel's events. Waking up costs more than handling a reply does, so a busy
 * socket is read on a timer, which lets replies accumulate. */
static void on_readable(evutil_socket_t fd, short what, void *opaque)
{
    struct channel *channel = opaque;
    struct wire *wire = channel->wire;
    int n = receive_batch(wire, channel->fd);

    (void)fd, (void)what;
    if (n > 0 && wire->n_open >= BUSY_CALLS) {
        event_del(channel->readable);
        clock_arm(channel->coalesce_timer, n == BATCH ? 0 : COALESCE_MS);
    } else {
        event_add(channel->readable, NULL);
    }
    if (wire->queue_head)
        event_active(wire->flush, EV_TIMEOUT, 0);
}

/* Returns the channel for an address family, and opens its socket if necessary. If that fails, the
 * channel's fd stays -1. */
static struct channel *channel_for(struct wire *wire, int family)
{
    struct channel *channel = family == AF_INET6 ? &wire->v6 : &wire->v4;
    int size = SOCKET_BUFFER_SIZE;
    socklen_t length = sizeof size;

    if (channel->fd >= 0)
        return channel;
    channel->fd = socket(family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (channel->fd < 0)
        return channel;
    setsockopt(channel->fd, SOL_SOCKET, SO_SNDBUF, &size, length);
    setsockopt(channel->fd, SOL_SOCKET, SO_RCVBUF, &size, length);
    getsockopt(channel->fd, SOL_SOCKET, SO_RCVBUF, &size, &length);
    wire->window = MAX((size_t)size / BUFFER_PER_REPLY, MIN_WINDOW);
    channel->readable =
        event_new(wire->base, channel->fd, EV_READ | EV_PERSIST, on_readable, channel);
    channel->coalesce_timer = evtimer_new(wire->base, on_readable, channel);
    event_add(channel->readable, NULL);
    return channel;
}

/* Removes from the send queue the call that *link points to. */
static void dequeue(struct wire *wire, struct wire_call **link)
{
    struct wire_call *call = *link;

    *link = call->next;
    if (!*link)
        wire->queue_tail = link;
    call->queued = false;
}

const union address *wire_source(const struct wire_call *call)
{
    return call->from && call->from->any.sa_family == call->to->any.sa_family ? call->from : NULL;
}

/* Gives one datagram a source address, so that the agents can still share a socket. */
static void set_source(struct msghdr *message, struct source_control *control,
                       const union address *source)
{
    bool is_v6 = source->any.sa_family == AF_INET6;
    struct in_pktinfo v4 = { .ipi_spec_dst = source->v4.sin_addr };
    struct in6_pktinfo v6 = { source->v6.sin6_addr, source->v6.sin6_scope_id };
    size_t size = is_v6 ? sizeof v6 : sizeof v4;
    struct cmsghdr header = { .cmsg_len = CMSG_LEN(size),
                              .cmsg_level = is_v6 ? IPPROTO_IPV6 : IPPROTO_IP,
                              .cmsg_type = is_v6 ? IPV6_PKTINFO : IP_PKTINFO };

    memset(control, 0, sizeof *control);
    memcpy(control->bytes, &header, sizeof header);
    memcpy(control->bytes + CMSG_LEN(0), is_v6 ? (const void *)&v6 : &v4, size);
    message->msg_control = control->bytes;
    message->msg_controllen = CMSG_SPACE(size);
}

/* Sends the calls at the head of the queue that share an address family, as far as the window
 * allows. A datagram that cannot be sent is treated as lost: its owner times out and retries. */
static void send_batch(struct wire *wire)
{
    int family = wire->queue_head->to->any.sa_family;
    int fd = channel_for(wire, family)->fd;
    struct wire_call *calls[BATCH];
    struct mmsghdr messages[BATCH];
    struct iovec iov[BATCH];
    struct source_control controls[BATCH];
    unsigned n = 0;

    while (n < BATCH && wire->queue_head && wire->queue_head->to->any.sa_family == family &&
           wire->unanswered < wire->window) {
        struct wire_call *call = wire->queue_head;

        calls[n] = call;
        dequeue(wire, &wire->queue_head);
        call->compose(call, &wire->out[n]);
        if (wire->out[n].length == 0)
            continue; /* The call could not be encoded, and reports that itself. */
        call->send_error = 0;
        call->sent_in_round = wire->round;
        wire->unanswered++;
        iov[n] = (struct iovec){ wire->out[n].data, wire->out[n].length };
        messages[n].msg_hdr = (struct msghdr){ .msg_name = (void *)call->to,
                                               .msg_namelen = address_length(call->to),
                                               .msg_iov = &iov[n],
                                               .msg_iovlen = 1 };
        if (wire_source(call))
            set_source(&messages[n].msg_hdr, &controls[n], call->from);
        n++;
    }
    for (unsigned done = 0; done < n;) {
        int sent = fd < 0 ? -1 : sendmmsg(fd, messages + done, n - done, MSG_DONTWAIT);

        if (sent > 0)
            done += (unsigned)sent;
        else
            calls[done++]->send_error = fd < 0 ? EAFNOSUPPORT : errno;
    }
}

static void on_flush(evutil_socket_t fd, short what, void *opaque)
{
    struct wire *wire = opaque;
    int64_t round = clock_monotonic() / ROUND_MS;

    (void)fd, (void)what;
    if (round != wire->round) {
        wire->round = round;
        wire->unanswered = 0;
    }
    while (wire->queue_head && wire->unanswered < wire->window)
        send_batch(wire);
    if (wire->queue_head)
        clock_arm(wire->flush, ROUND_MS);
}

struct wire *wire_new(struct event_base *base)
{
    struct wire *wire = xcalloc(1, sizeof *wire);

    wire->base = base;
    wire->v4 = (struct channel){ .wire = wire, .fd = -1 };
    wire->v6 = wire->v4;
    wire->flush = evtimer_new(base, on_flush, wire);
    wire->queue_tail = &wire->queue_head;
    wire->window = BATCH;
    if (getrandom(&wire->seed, sizeof wire->seed, 0) < 0)
        wire->seed = (uint64_t)clock_monotonic();
    grow_calls(wire);
    return wire;
}

static void close_channel(struct channel *channel)
{
    if (channel->fd < 0)
        return;
    event_free(channel->readable);
    event_free(channel->coalesce_timer);
    close(channel->fd);
}

void wire_free(struct wire *wire)
{
    close_channel(&wire->v4);
    close_channel(&wire->v6);
    event_free(wire->flush);
    for (size_t i = 0; i < BATCH; i++)
        buf_free(&wire->out[i]);
    free((void *)wire->calls);
    free(wire);
}

/* Gives the call a random id whose slot is free. The table is kept at most half full, so that such
 * an id is found quickly. */
static void open_call(struct wire *wire, struct wire_call *call)
{
    wire->n_open++;
    if (2 * wire->n_open > wire->capacity)
        grow_calls(wire);
    do {
        /* The top 31 bits make an id that is never negative. Its low 16 bits are never 0. */
        call->id = (int32_t)(random_next(&wire->seed) >> 33);
    } while (!(uint16_t)call->id || *slot_of(wire, call->id));
    *slot_of(wire, call->id) = call;
    call->sent_in_round = -1;
}

void wire_send(struct wire *wire, struct wire_call *call)
{
    if (!call->id)
        open_call(wire, call);
    if (call->queued)
        return;
    call->queued = true;
    call->next = NULL;
    *wire->queue_tail = call;
    wire->queue_tail = &call->next;
    /* The flush runs after the callbacks that are due now, so their requests share a batch. */
    event_active(wire->flush, EV_TIMEOUT, 0);
}

void wire_close(struct wire *wire, struct wire_call *call)
{
    struct wire_call **link = &wire->queue_head;

    if (call->queued) {
        while (*link != call)
            link = &(*link)->next;
        dequeue(wire, link);
    }
    if (call->id) {
        *slot_of(wire, call->id) = NULL;
        wire->n_open--;
        call->id = 0;
    }
}
