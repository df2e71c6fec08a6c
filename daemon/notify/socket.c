/* The carrier for SNMP traps, syslog and the journal. Each delivery uses a new socket.
 *
 * These protocols have no acknowledgement, so success is inferred. Datagrams count as sent unless
 * an error, such as ICMP port unreachable, arrives within REFUSAL_WAIT. A TCP stream counts as
 * delivered once the receiver has closed its end. */
#include <errno.h>
#include <event2/event.h>
#include <stdio.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/units.h"
#include "clock.h"
#include "notify/formats.h"

#define REFUSAL_WAIT 100   /* ms */
#define ADDRESS_TTL MINUTE /* How long a resolved address is used before the next look-up. */

enum { MAX_BATCH = 64 }; /* Messages in one delivery. */

struct socket_sender {
    struct carrier carrier;
    struct hub *hub;
    const struct destination *to;
    union address address;
    int64_t resolve_after; /* The monotonic time at which the address expires. */
    unsigned failures; /* Selects the address, so each failure moves on to the host's next one. */
    struct lookup *lookup; /* NULL unless a look-up is in progress. */
    int fd;                /* -1 between deliveries. */
    int error;             /* The errno of a failed socket call, or 0. */
    struct event *event;
    struct buf bytes; /* The encoded messages, end to end. */
    VEC(size_t) ends; /* The offset in `bytes` at which each message ends. */
    size_t bytes_sent;
    size_t next_message; /* The first message that has not been sent in full. */
};

static void close_socket(struct socket_sender *sender)
{
    event_del(sender->event);
    if (sender->fd >= 0)
        close(sender->fd);
    sender->fd = -1;
}

/* Ends the delivery and calls the owner. `cause` is NULL on success. */
static void finish(struct socket_sender *sender, const char *cause)
{
    const union address *source = sender->to->source_address;
    char error[300];

    close_socket(sender);
    if (cause) {
        sender->failures++;
        sender->resolve_after = 0;
        if (source && !address_is_local(source))
            snprintf(error, sizeof error, "cannot send from %s: " ADDRESS_NOT_LOCAL,
                     address_host(source).text);
        else
            snprintf(error, sizeof error, "%s; check its address, and that it is running", cause);
    }
    sender->carrier.done(sender->carrier.context, cause ? error : NULL);
}

/* Runs the callback when the socket is ready for `what`, or else after the timeout. */
static void wait_for(struct socket_sender *sender, short what, event_callback_fn callback,
                     int64_t timeout)
{
    event_assign(sender->event, sender->hub->base, sender->fd, what, callback, sender);
    clock_arm(sender->event, timeout);
}

/* Decides whether the delivery succeeded. It runs after the last send or a failed connect. */
static void on_result(evutil_socket_t fd, short what, void *opaque)
{
    struct socket_sender *sender = opaque;
    bool readable = what & EV_READ;
    char ignored[256];

    if (readable && recv(fd, ignored, sizeof ignored, 0) < 0 && errno != EAGAIN)
        sender->error = errno;
    if (sender->error)
        finish(sender, strerror(sender->error));
    else if (sender->to->tcp && !readable)
        finish(sender, "it does not read to the end and hang up");
    else
        finish(sender, NULL);
}

/* Sends the remaining messages. Each has its own send(), so that each becomes one datagram. */
static void on_writable(evutil_socket_t fd, short what, void *opaque)
{
    struct socket_sender *sender = opaque;

    if (!(what & EV_WRITE)) {
        finish(sender, "it does not answer, or does not read");
        return;
    }
    while (sender->next_message < sender->ends.n) {
        size_t end = sender->ends.at[sender->next_message];
        ssize_t n = send(fd, sender->bytes.data + sender->bytes_sent, end - sender->bytes_sent,
                         MSG_NOSIGNAL);

        if (n < 0) {
            if (errno == EAGAIN)
                wait_for(sender, EV_WRITE, on_writable, sender->to->timeout);
            else
                finish(sender, strerror(errno));
            return;
        }
        sender->bytes_sent += (size_t)n;
        if (sender->bytes_sent == end)
            sender->next_message++;
    }
    if (sender->to->tcp)
        shutdown(fd, SHUT_WR);
    wait_for(sender, EV_READ, on_result, sender->to->tcp ? sender->to->timeout : REFUSAL_WAIT);
}

static void start_connect(struct socket_sender *sender, const void *address, socklen_t length)
{
    int family = ((const struct sockaddr *)address)->sa_family;
    int type = sender->to->tcp ? SOCK_STREAM : SOCK_DGRAM;
    const union address *source = sender->to->source_address;

    sender->error = 0;
    sender->fd = socket(family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (sender->fd < 0 || (source && bind(sender->fd, &source->any, address_length(source)) < 0) ||
        (connect(sender->fd, address, length) < 0 && errno != EINPROGRESS)) {
        /* Report the error from the loop, because `done` must not run before `send` returns. */
        sender->error = errno;
        wait_for(sender, 0, on_result, 0);
        return;
    }
    wait_for(sender, EV_WRITE, on_writable, sender->to->timeout);
}

/* Takes the result of a look-up. If the look-up failed, the previous address stays in use. */
static void on_lookup(void *context, const union address *address, const char *cause)
{
    struct socket_sender *sender = context;

    sender->lookup = NULL;
    if (address)
        sender->address = *address;
    sender->resolve_after = clock_monotonic() + ADDRESS_TTL;
    if (sender->address.any.sa_family)
        start_connect(sender, &sender->address, address_length(&sender->address));
    else
        finish(sender, cause);
}

static void on_encode_failed(evutil_socket_t fd, short what, void *opaque)
{
    struct socket_sender *sender = opaque;

    (void)fd, (void)what;
    sender->carrier.done(sender->carrier.context,
                         "the trap cannot be encoded; check the destination's credentials");
}

/* Returns false if net-snmp cannot build the message. */
static bool encode(struct socket_sender *sender, const json_t *message, struct buf *out)
{
    const struct destination *to = sender->to;
    struct request request = { .operation = OPERATION_TRAP };
    struct arena arena = { 0 };
    bool ok = true;

    if (to->medium == MEDIUM_SYSLOG) {
        format_syslog(message, to->facility, sender->hub->host, out);
    } else if (to->medium == MEDIUM_JOURNAL) {
        format_journal(message, out);
    } else {
        json_int_t sequence = json_integer_value(member(message, "sequence"));
        int32_t request_id = (int32_t)(sequence % INT32_MAX) + 1;

        format_snmp(message, clock_monotonic() - sender->hub->started, &request, &arena);
        ok = codec_encode_trap(&request, request_id, to->credentials, out);
    }
    VEC_FREE(request.variables);
    arena_free(&arena);
    return ok;
}

static void send_messages(struct carrier *carrier, const json_t *messages)
{
    struct socket_sender *sender = (struct socket_sender *)carrier;
    const struct destination *to = sender->to;

    buf_clear(&sender->bytes);
    sender->ends.n = 0;
    sender->bytes_sent = 0;
    sender->next_message = 0;
    for (size_t i = 0; i < json_array_size(messages); i++) {
        struct buf encoded = { 0 };

        if (!encode(sender, json_array_get(messages, i), &encoded)) {
            /* Report the error from the loop, because `done` must not run before `send` returns. */
            buf_free(&encoded);
            wait_for(sender, 0, on_encode_failed, 0);
            return;
        }
        /* Syslog over TCP is framed by octet counting (RFC 6587, section 3.4.1). */
        if (to->tcp)
            buf_printf(&sender->bytes, "%zu ", encoded.length);
        buf_add(&sender->bytes, buf_text(&encoded), encoded.length);
        VEC_PUSH(sender->ends, sender->bytes.length);
        buf_free(&encoded);
    }
    if (to->medium == MEDIUM_JOURNAL) {
        struct sockaddr_un path = { .sun_family = AF_UNIX };

        snprintf(path.sun_path, sizeof path.sun_path, "%s", to->endpoint.host);
        start_connect(sender, &path, sizeof path);
    } else if (clock_monotonic() < sender->resolve_after ||
               address_from_endpoint(to->endpoint, &(union address){ 0 })) {
        /* The cached address is still fresh, or the host is a numeric address. */
        start_connect(sender, &sender->address, address_length(&sender->address));
    } else {
        sender->lookup = resolver_start(sender->hub->network.resolver, to->endpoint,
                                        sender->failures, on_lookup, sender);
    }
}

static void free_sender(struct carrier *carrier)
{
    struct socket_sender *sender = (struct socket_sender *)carrier;

    close_socket(sender);
    resolver_cancel(sender->lookup);
    event_free(sender->event);
    buf_free(&sender->bytes);
    VEC_FREE(sender->ends);
    free(sender);
}

struct carrier *socket_carrier(struct hub *hub, const struct destination *to)
{
    struct socket_sender *sender = xcalloc(1, sizeof *sender);

    *sender =
        (struct socket_sender){ .carrier = { .send = send_messages,
                                             .free = free_sender,
                                             .max_batch = MAX_BATCH,
                                             .confirms = to->tcp || to->medium == MEDIUM_JOURNAL },
                                .hub = hub,
                                .to = to,
                                .fd = -1,
                                .event = evtimer_new(hub->base, on_result, sender) };
    if (to->medium != MEDIUM_JOURNAL)
        address_from_endpoint(to->endpoint, &sender->address);
    return &sender->carrier;
}
