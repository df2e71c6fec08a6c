#include "snmp/traps.h"

#include <errno.h>
#include <event2/event.h>
#include <string.h>
#include <unistd.h>

#include "base/units.h"
#include "clock.h"
#include "fleet/observe.h"
#include "fleet/status.h"
#include "log.h"
#include "snmp/inbound.h"
#include "snmp/target.h"

#define SENDERS_LIFETIME SECOND /* before a stranger makes us look at host names again */
#define COMPLAINT_SPACING MINUTE

enum { MOST_A_SECOND = 5000, MOST_HELD = 1024, TRAPS_AT_ONCE = 64, WANTED_BUFFER = 4 << 20 };

struct sender {
    struct sender *next; /* with the same address */
    struct target *target;
};

/* An end of life is told only once, so such a trap waits until its agent's devices are known. */
struct held {
    const struct agent *agent;
    struct inbound *inbound;
};

struct traps {
    int64_t second, in_second; /* monotonic; and how many came in it */
    struct poller *poller;
    int fd;
    struct event *readable;
    struct table senders; /* by address */
    struct arena arena;
    VEC(struct held) held;
    int64_t listed_at, complained_at; /* monotonic, or 0 */
    unsigned char datagram[65536];
};

void traps_forget_senders(struct traps *traps)
{
    if (!traps)
        return;
    table_free(&traps->senders);
    arena_free(&traps->arena);
    traps->listed_at = 0;
}

static void add_sender(struct traps *traps, const union address *address, struct target *target)
{
    const char *host = arena_strdup(&traps->arena, address_host(address).text);
    struct sender *sender = ARENA_NEW(&traps->arena, struct sender, 1);

    *sender = (struct sender){ table_get(&traps->senders, host), target };
    if (!sender->next || sender->next->target != target)
        table_put(&traps->senders, host, sender);
}

static const struct sender *find_senders(struct traps *traps, const char *host)
{
    int64_t now = clock_monotonic(), age = now - traps->listed_at;
    const struct sender *found = table_get(&traps->senders, host);

    if (traps->listed_at && age < (found ? MINUTE : SENDERS_LIFETIME))
        return found;
    traps_forget_senders(traps);
    traps->listed_at = now;
    VEC_EACH (target, traps->poller->targets) {
        if (!*target)
            continue;
        if (peer_address((*target)->peer))
            add_sender(traps, peer_address((*target)->peer), *target);
        VEC_EACH (alias, (*target)->config->aliases)
            add_sender(traps, alias, *target);
    }
    return table_get(&traps->senders, host);
}

static void complain(struct traps *traps, uint64_t *count, const char *host, const char *what)
{
    int64_t now = clock_monotonic();

    ++*count;
    if (traps->complained_at && now - traps->complained_at < COMPLAINT_SPACING)
        return;
    traps->complained_at = now;
    log_warning("a trap from %s was dropped: %s (for a minute, more are only counted)", host, what);
}

static void act(struct target *target, const struct trap_event *trap_event)
{
    struct poller *poller = target->poller;
    struct observation observation = trap_event->observation;

    poller_check_stall(poller);
    /* A trap cannot end a silence: it says nothing of the agent's other devices. */
    if (!agent_status(target->agent).answering)
        observation.evidence = EVIDENCE_NONE;
    if (observation.evidence)
        observe_answer(poller->fleet, target->agent, clock_now());
    if (trap_event->device)
        observe_devices(poller->fleet, target->agent, &observation, 1, false);
    else if (observation.end_of_life)
        observe_end_of_life(poller->fleet, target->agent, observation.end_of_life == ANSWER_YES);
}

static void drop(struct inbound *inbound)
{
    inbound_free(inbound);
    free(inbound);
}

void traps_release(struct traps *traps, struct target *target)
{
    size_t kept = 0;
    struct trap_event trap_event;

    if (!traps)
        return;
    VEC_EACH (held, traps->held) {
        if (held->agent != target->agent) {
            traps->held.at[kept++] = *held;
            continue;
        }
        trap_event_read(&target->discovery, &held->inbound->trap, &trap_event);
        trap_event.observation.evidence = EVIDENCE_NONE;
        if (trap_event.layout)
            act(target, &trap_event);
        drop(held->inbound);
    }
    traps->held.n = kept;
}

/* Where several agents share an address and credentials, the trap may be any one's.
 * Returns true if it keeps the message. */
static bool deliver(struct traps *traps, struct inbound *inbound, const struct sender *senders,
                    const char *host)
{
    struct trap_counts *counts = &traps->poller->health.traps;
    struct target *chosen = NULL, *unread = NULL;
    size_t listed = 0, located = 0;
    struct trap_event trap_event, best;
    bool opened = false;

    for (; senders; senders = senders->next) {
        struct target *target = senders->target;

        if (!inbound_open(inbound, target->config->trap_credentials, &target->trap_usm))
            continue;
        opened = true;
        if (!target->discovered) {
            unread = target;
            continue;
        }
        trap_event_read(&target->discovery, &inbound->trap, &trap_event);
        if (!trap_event.layout)
            continue;
        listed++;
        located += trap_event.device != NULL;
        if (trap_event.device || !located) {
            chosen = target;
            best = trap_event;
        }
        target_poll_now(target, trap_event.device);
    }
    if (!chosen && unread && traps->held.n < MOST_HELD &&
        trap_is_end_of_life(traps->poller->config->profiles, inbound->trap.oid)) {
        VEC_PUSH(traps->held, (struct held){ unread->agent, inbound });
        counts->used++;
        return true;
    }
    if (chosen && (listed == 1 || located == 1)) {
        best.observation.device = &best.device;
        act(chosen, &best);
        counts->used++;
    } else if (chosen) {
        complain(traps, &counts->unmatched, host,
                 "several agents there could have sent it, so each is polled; give them different "
                 "trap_credentials");
    } else if (opened) {
        counts->unlisted++;
    } else if (!inbound->answer.length) {
        complain(traps, &counts->refused, host,
                 "its community or keys are not the agent's, or it is stale; set trap_credentials "
                 "on the agent");
    }
    return false;
}

static void receive(struct traps *traps, size_t length, const union address *from)
{
    struct inbound *inbound = xcalloc(1, sizeof *inbound);
    struct address_text host = address_host(from);
    union address origin;

    *inbound = (struct inbound){ .data = traps->datagram, .length = length };

    bool readable = inbound_peek(inbound), kept = false;

    VEC_EACH (forwarder, traps->poller->config->traps.forwarders)
        if (readable && !strcmp(address_host(forwarder).text, address_host(from).text) &&
            inbound_origin(inbound, &origin))
            host = address_host(&origin);

    const struct sender *senders = find_senders(traps, host.text);

    if (!senders)
        complain(traps, &traps->poller->health.traps.unmatched, host.text,
                 "no agent has that address; if it is an agent's, add it to its aliases");
    else if (!readable)
        complain(traps, &traps->poller->health.traps.refused, host.text,
                 "it is no SNMP message; check what sends to this port");
    else
        kept = deliver(traps, inbound, senders, host.text);
    if (inbound->answer.length)
        sendto(traps->fd, inbound->answer.data, inbound->answer.length, MSG_DONTWAIT, &from->any,
               address_length(from));
    if (!kept)
        drop(inbound);
}

static void on_readable(evutil_socket_t fd, short what, void *opaque)
{
    struct traps *traps = opaque;

    (void)what;
    for (int i = 0; i < TRAPS_AT_ONCE; i++) {
        union address from;
        socklen_t size = sizeof from;
        ssize_t length =
            recvfrom(fd, traps->datagram, sizeof traps->datagram, MSG_DONTWAIT, &from.any, &size);

        if (length < 0)
            break;
        if (clock_monotonic() / SECOND != traps->second) {
            traps->second = clock_monotonic() / SECOND;
            traps->in_second = 0;
        }
        if (++traps->in_second <= MOST_A_SECOND)
            receive(traps, (size_t)length, &from);
        else
            complain(traps, &traps->poller->health.traps.dropped, address_host(&from).text,
                     "more than 5000 came in a second; polls will show the states, but find what "
                     "floods this port");
    }
}

struct traps *traps_open(struct poller *poller, struct diag *err)
{
    const struct trap_config *config = &poller->config->traps;
    union address address;
    int size = WANTED_BUFFER;

    address_from_endpoint(config->listen, &address);

    int fd = socket(address.any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

    if (fd < 0 || bind(fd, &address.any, address_length(&address)) < 0) {
        diag_fail(
            err, NOWHERE,
            "cannot listen for traps on %s: %s; %s, or have snmptrapd forward to another port",
            address_format(&address).text, strerror(errno),
            errno == EACCES ? "give the daemon CAP_NET_BIND_SERVICE" : "change traps.listen");
        if (fd >= 0)
            close(fd);
        return NULL;
    }
    setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof size);

    struct traps *traps = xcalloc(1, sizeof *traps);

    traps->poller = poller;
    traps->fd = fd;
    traps->readable = event_new(poller->base, fd, EV_READ | EV_PERSIST, on_readable, traps);
    event_add(traps->readable, NULL);
    log_info("listening for traps on %s", address_format(&address).text);
    return traps;
}

void traps_close(struct traps *traps)
{
    if (!traps)
        return;
    traps_forget_senders(traps);
    VEC_EACH (held, traps->held)
        drop(held->inbound);
    VEC_FREE(traps->held);
    event_free(traps->readable);
    close(traps->fd);
    free(traps);
}
