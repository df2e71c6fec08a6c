#include "snmp/wire.h"

#include <errno.h>
#include <event2/event.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/random.h"
#include "clock.h"
#include "snmp/codec.h"

enum {
    BATCH = 64,
    LARGEST_DATAGRAM = 65536,
    WANTED_BUFFER = 4 << 20,
    BUFFER_PER_REPLY = 4608, /* what the kernel charges for one of up to two Ethernet frames */
    CROWD = 4,               /* open calls, from which on replies are left to gather, */
    GATHERING = 2,           /* for so many ms */
    ROUND = 20,              /* ms after which an unanswered request stops holding others back */
};

struct channel {
    struct wire *wire;
    int fd;
    struct event *readable, *gathered; /* one of the two is pending */
};

struct wire {
    struct event_base *base;
    struct channel v4, v6;
    struct event *flush;
    struct wire_call *first, **last; /* waiting to be sent */

    struct wire_call **calls; /* open ones, at their id modulo `size` */
    size_t open, size;
    uint64_t seed;

    int64_t round;
    size_t unanswered, window; /* of this round's requests: how many are, and may be */

    struct buf out[BATCH];
    unsigned char in[BATCH][LARGEST_DATAGRAM];
};

static struct wire_call **slot_of(const struct wire *wire, int32_t id)
{
    return &wire->calls[(size_t)id & (wire->size - 1)];
}

static void grow_calls(struct wire *wire)
{
    struct wire_call **old = wire->calls;
    size_t old_size = wire->size;

    wire->size = old_size ? 2 * old_size : 64;
    wire->calls = xcalloc(wire->size, sizeof(struct wire_call *));
    for (size_t i = 0; i < old_size; i++)
        if (old[i])
            *slot_of(wire, old[i]->id) = old[i];
    free((void *)old);
}

static int receive_batch(struct wire *wire, int fd)
{
    struct mmsghdr messages[BATCH];
    struct iovec parts[BATCH];
    union address from[BATCH];

    for (size_t i = 0; i < BATCH; i++) {
        parts[i] = (struct iovec){ wire->in[i], sizeof wire->in[i] };
        messages[i].msg_hdr = (struct msghdr){ .msg_name = &from[i],
                                               .msg_namelen = sizeof from[i],
                                               .msg_iov = &parts[i],
                                               .msg_iovlen = 1 };
    }

    int n = recvmmsg(fd, messages, BATCH, MSG_DONTWAIT, NULL);

    for (int i = 0; i < n; i++) {
        int32_t id = codec_peek_id(wire->in[i], messages[i].msg_len);
        struct wire_call *call = *slot_of(wire, id);

        if (!call || call->id != id)
            continue;
        if (call->sent_in_round == wire->round)
            wire->unanswered--;
        call->sent_in_round = -1;
        call->receive(call, wire->in[i], messages[i].msg_len, &from[i]);
    }
    return n;
}

/* Waking up costs more than a reply does, so a busy socket is read by the clock. */
static void on_readable(evutil_socket_t fd, short what, void *opaque)
{
    struct channel *channel = opaque;
    struct wire *wire = channel->wire;
    int n = receive_batch(wire, channel->fd);

    (void)fd, (void)what;
    if (n > 0 && wire->open >= CROWD) {
        event_del(channel->readable);
        clock_arm(channel->gathered, n == BATCH ? 0 : GATHERING);
    } else {
        event_add(channel->readable, NULL);
    }
    if (wire->first)
        event_active(wire->flush, EV_TIMEOUT, 0);
}

static struct channel *channel_for(struct wire *wire, int family)
{
    struct channel *channel = family == AF_INET6 ? &wire->v6 : &wire->v4;
    int size = WANTED_BUFFER;
    socklen_t length = sizeof size;

    if (channel->fd >= 0 ||
        (channel->fd = socket(family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)) < 0)
        return channel;
    setsockopt(channel->fd, SOL_SOCKET, SO_SNDBUF, &size, length);
    setsockopt(channel->fd, SOL_SOCKET, SO_RCVBUF, &size, length);
    getsockopt(channel->fd, SOL_SOCKET, SO_RCVBUF, &size, &length);
    wire->window = MAX((size_t)size / BUFFER_PER_REPLY, 16);
    channel->readable =
        event_new(wire->base, channel->fd, EV_READ | EV_PERSIST, on_readable, channel);
    channel->gathered = evtimer_new(wire->base, on_readable, channel);
    event_add(channel->readable, NULL);
    return channel;
}

static void unqueue(struct wire *wire, struct wire_call **link)
{
    struct wire_call *call = *link;

    *link = call->next;
    if (!*link)
        wire->last = link;
    call->queued = false;
}

/* Sends the calls at the head of the queue that share a socket. One that cannot be sent counts as
 * lost, and its owner tries again. */
static void send_batch(struct wire *wire)
{
    int family = wire->first->to->any.sa_family, fd = channel_for(wire, family)->fd;
    struct wire_call *calls[BATCH];
    struct mmsghdr messages[BATCH];
    struct iovec parts[BATCH];
    unsigned n = 0;

    for (; n < BATCH && wire->first && wire->first->to->any.sa_family == family &&
           wire->unanswered < wire->window;
         n++) {
        struct wire_call *call = calls[n] = wire->first;

        unqueue(wire, &wire->first);
        call->compose(call, &wire->out[n]);
        call->send_error = 0;
        call->sent_in_round = wire->round;
        wire->unanswered++;
        parts[n] = (struct iovec){ wire->out[n].data, wire->out[n].length };
        messages[n].msg_hdr = (struct msghdr){ .msg_name = (void *)call->to,
                                               .msg_namelen = address_length(call->to),
                                               .msg_iov = &parts[n],
                                               .msg_iovlen = 1 };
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
    int64_t round = clock_monotonic() / ROUND;

    (void)fd, (void)what;
    if (round != wire->round) {
        wire->round = round;
        wire->unanswered = 0;
    }
    while (wire->first && wire->unanswered < wire->window)
        send_batch(wire);
    if (wire->first)
        clock_arm(wire->flush, ROUND);
}

struct wire *wire_new(struct event_base *base)
{
    struct wire *wire = xcalloc(1, sizeof *wire);

    wire->base = base;
    wire->v4 = wire->v6 = (struct channel){ .wire = wire, .fd = -1 };
    wire->flush = evtimer_new(base, on_flush, wire);
    wire->last = &wire->first;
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
    event_free(channel->gathered);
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

void wire_send(struct wire *wire, struct wire_call *call)
{
    if (!call->id) {
        if (2 * ++wire->open > wire->size)
            grow_calls(wire);
        do
            call->id = (int32_t)(random_next(&wire->seed) >> 33);
        while (!call->id || *slot_of(wire, call->id));
        *slot_of(wire, call->id) = call;
        call->sent_in_round = -1;
    }
    if (call->queued)
        return;
    call->queued = true;
    call->next = NULL;
    *wire->last = call;
    wire->last = &call->next;
    /* It runs after the callbacks that are due now, and so sends what all of them queue. */
    event_active(wire->flush, EV_TIMEOUT, 0);
}

void wire_close(struct wire *wire, struct wire_call *call)
{
    struct wire_call **link = &wire->first;

    if (call->queued) {
        while (*link != call)
            link = &(*link)->next;
        unqueue(wire, link);
    }
    if (call->id) {
        *slot_of(wire, call->id) = NULL;
        wire->open--;
        call->id = 0;
    }
}
