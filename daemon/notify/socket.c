/* Traps, syslog and the journal: what goes down a plain socket.
 *
 * Nobody acknowledges these, so this makes what it can of the signs. A datagram counts as sent
 * unless a refusal comes back within a moment, and a stream once the other side has closed it. */
#include <errno.h>
#include <event2/event.h>
#include <stdio.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/units.h"
#include "clock.h"
#include "notify/formats.h"

#define REFUSAL_WAIT 100 /* ms */
#define NAME_LIFETIME MINUTE

struct line {
    struct carrier carrier;
    struct hub *hub;
    const struct destination *to;
    union address address;
    int64_t resolve_after; /* monotonic */
    unsigned failures;
    struct lookup *lookup;
    int fd, error;
    struct event *event;
    struct buf bytes;
    VEC(size_t) ends; /* of each message */
    size_t sent, next;
};

static void hang_up(struct line *line)
{
    event_del(line->event);
    if (line->fd >= 0)
        close(line->fd);
    line->fd = -1;
}

static void finish(struct line *line, const char *cause)
{
    char error[300];

    hang_up(line);
    line->failures += cause != NULL;
    line->resolve_after = cause ? 0 : line->resolve_after;
    snprintf(error, sizeof error, "%s; check its address, and that it is running",
             cause ? cause : "");
    line->carrier.done(line->carrier.context, cause ? error : NULL);
}

static void await(struct line *line, short what, event_callback_fn then, int64_t timeout)
{
    event_assign(line->event, line->hub->base, line->fd, what, then, line);
    clock_arm(line->event, timeout);
}

static void on_verdict(evutil_socket_t fd, short what, void *opaque)
{
    struct line *line = opaque;
    char ignored[256];

    if (what & EV_READ && recv(fd, ignored, sizeof ignored, 0) < 0 && errno != EAGAIN)
        line->error = errno;
    if (line->error)
        finish(line, strerror(line->error));
    else
        finish(line, line->to->tcp && !(what & EV_READ) ? "it does not read to the end and hang up"
                                                        : NULL);
}

static void on_writable(evutil_socket_t fd, short what, void *opaque)
{
    struct line *line = opaque;

    if (!(what & EV_WRITE)) {
        finish(line, "it does not answer, or does not read");
        return;
    }
    while (line->next < line->ends.n) {
        ssize_t n = send(fd, line->bytes.data + line->sent, line->ends.at[line->next] - line->sent,
                         MSG_NOSIGNAL);

        if (n < 0 && errno == EAGAIN)
            await(line, EV_WRITE, on_writable, line->to->timeout);
        else if (n < 0)
            finish(line, strerror(errno));
        if (n < 0)
            return;
        line->sent += (size_t)n;
        line->next += line->sent == line->ends.at[line->next];
    }
    if (line->to->tcp)
        shutdown(fd, SHUT_WR);
    await(line, EV_READ, on_verdict, line->to->tcp ? line->to->timeout : REFUSAL_WAIT);
}

static void dial(struct line *line, const void *address, socklen_t length)
{
    int family = ((const struct sockaddr *)address)->sa_family;

    line->fd = socket(family,
                      (line->to->tcp ? SOCK_STREAM : SOCK_DGRAM) | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    line->error = line->fd < 0 || (connect(line->fd, address, length) < 0 && errno != EINPROGRESS)
                      ? errno
                      : 0;
    if (line->error)
        await(line, 0, on_verdict, 0);
    else
        await(line, EV_WRITE, on_writable, line->to->timeout);
}

/* While the name server fails, the last address that it gave stays in use. */
static void on_lookup(void *context, const union address *address, const char *cause)
{
    struct line *line = context;

    line->lookup = NULL;
    line->address = address ? *address : line->address;
    line->resolve_after = clock_monotonic() + NAME_LIFETIME;
    if (line->address.any.sa_family)
        dial(line, &line->address, address_length(&line->address));
    else
        finish(line, cause);
}

static void encode(struct line *line, const json_t *message, struct buf *out)
{
    const struct destination *to = line->to;
    struct request request = { .operation = OPERATION_TRAP };
    struct arena arena = { 0 };

    if (to->medium == MEDIUM_SYSLOG) {
        format_syslog(message, to->facility, line->hub->host, out);
    } else if (to->medium == MEDIUM_JOURNAL) {
        format_journal(message, out);
    } else {
        format_snmp(message, clock_monotonic() - line->hub->started, &request, &arena);
        codec_encode_trap(
            &request, (int32_t)(json_integer_value(member(message, "sequence")) % INT32_MAX) + 1,
            to->credentials, out);
    }
    VEC_FREE(request.variables);
    arena_free(&arena);
}

static void send_messages(struct carrier *carrier, const json_t *messages)
{
    struct line *line = (struct line *)carrier;
    const struct destination *to = line->to;

    buf_clear(&line->bytes);
    line->ends.n = line->sent = line->next = 0;
    for (size_t i = 0; i < json_array_size(messages); i++) {
        struct buf one = { 0 };

        encode(line, json_array_get(messages, i), &one);
        if (to->tcp)
            buf_printf(&line->bytes, "%zu ", one.length); /* RFC 6587, section 3.4.1 */
        buf_add(&line->bytes, buf_text(&one), one.length);
        VEC_PUSH(line->ends, line->bytes.length);
        buf_free(&one);
    }
    if (to->medium == MEDIUM_JOURNAL) {
        struct sockaddr_un path = { .sun_family = AF_UNIX };

        snprintf(path.sun_path, sizeof path.sun_path, "%s", to->endpoint.host);
        dial(line, &path, sizeof path);
    } else if (clock_monotonic() < line->resolve_after ||
               address_from_endpoint(to->endpoint, &(union address){ 0 })) {
        dial(line, &line->address, address_length(&line->address));
    } else {
        line->lookup = resolver_start(line->hub->network.resolver, to->endpoint, line->failures,
                                      on_lookup, line);
    }
}

static void free_line(struct carrier *carrier)
{
    struct line *line = (struct line *)carrier;

    hang_up(line);
    resolver_cancel(line->lookup);
    event_free(line->event);
    buf_free(&line->bytes);
    VEC_FREE(line->ends);
    free(line);
}

struct carrier *socket_carrier(struct hub *hub, const struct destination *to)
{
    struct line *line = xcalloc(1, sizeof *line);

    *line = (struct line){ .carrier = { .send = send_messages,
                                        .free = free_line,
                                        .most = 64,
                                        .confirms = to->tcp || to->medium == MEDIUM_JOURNAL },
                           .hub = hub,
                           .to = to,
                           .fd = -1,
                           .event = evtimer_new(hub->base, on_verdict, line) };
    if (to->medium != MEDIUM_JOURNAL)
        address_from_endpoint(to->endpoint, &line->address);
    return &line->carrier;
}
