#include "snmp/peer.h"

#include <event2/event.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/units.h"
#include "clock.h"
#include "log.h"

/* How long a resolved address is used before the host name is looked up again. */
#define ADDRESS_TTL (10 * MINUTE)

/* SNMPv3 discovery takes two reports: one for the engine ID, and one for engine boots and time
 * (RFC 3414, section 4). Allow both twice, in case the agent restarts meanwhile. */
enum { MAX_REPORTS = 4 };

enum phase {
    PHASE_IDLE,
    PHASE_RESOLVING,  /* The request waits for the agent's address. */
    PHASE_PACING,     /* The request waits for the rate limit. */
    PHASE_QUEUED,     /* The request waits in the wire's send queue. */
    PHASE_WAITING,    /* The request has been sent, and the timeout is running. */
    PHASE_UNENCODABLE /* The request could not be encoded, and the timer will report that. */
};

struct peer {
    struct wire_call call; /* Must be first: the wire's callbacks cast it to the peer. */
    struct network *network;
    const struct agent_config *config;
    struct event *timer;
    struct usm usm;
    int64_t next_send; /* The earliest monotonic time that the rate limit allows, or 0. */

    union address address;   /* Its family is AF_UNSPEC until the host name is resolved. */
    int64_t resolve_after;   /* Monotonic. It is FOREVER if the config gives a numeric address. */
    unsigned address_choice; /* Selects among the addresses of a host that has several. */
    struct lookup *lookup;   /* NULL unless a look-up is in progress. */

    enum phase phase;
    const struct request *request;
    struct patience patience;   /* What is left of it for this request. */
    bool retried;               /* This request has timed out at least once. */
    int64_t sent_at;            /* When its first attempt was sent. */
    int64_t resent_at;          /* When its latest attempt was sent. */
    unsigned failures;          /* How many requests in a row have been given up. */
    int reports;                /* How many SNMPv3 reports have made us resend this request. */
    const char *bad_reply;      /* Why a reply to this request was ignored, or NULL. */
    bool needs_setting;         /* That reply shows that no retry or other request will help. */
    bool has_replied;           /* Some request has been answered, so the credentials are right. */
    union address wrong_source; /* Another address that replied to this request, or AF_UNSPEC. */
    peer_done *done;
    void *context;
};

void network_open(struct network *network, struct event_base *base, struct endpoint name_server)
{
    *network = (struct network){ .base = base,
                                 .wire = wire_new(base),
                                 .resolver = resolver_new(base, name_server) };
}

void network_close(struct network *network)
{
    wire_free(network->wire);
    resolver_free(network->resolver);
    codec_free_reply(&network->reply);
    usm_free_master_keys();
}

static void finish(struct peer *peer, struct outcome outcome)
{
    if (outcome.error)
        log_debug(DEBUG_SNMP, "%s: the request is given up: %s", peer->config->name, outcome.error);
    wire_close(peer->network->wire, &peer->call);
    event_del(peer->timer);
    peer->phase = PHASE_IDLE;
    outcome.retried = peer->retried;
    outcome.sent_at = peer->sent_at;
    outcome.elapsed = clock_monotonic() - peer->sent_at;
    outcome.waited = outcome.elapsed - (peer->resent_at - peer->sent_at);
    peer->done(peer->context, &outcome);
}

/* Queues the request on the wire, or starts the timer if the rate limit does not allow it yet. */
static void transmit(struct peer *peer)
{
    int64_t wait = peer->next_send ? peer->next_send - clock_monotonic() : 0;

    if (wait > 0) {
        peer->phase = PHASE_PACING;
        clock_arm(peer->timer, wait);
    } else {
        peer->phase = PHASE_QUEUED;
        wire_send(peer->network->wire, &peer->call);
    }
}

/* The wire calls this just before it sends, so time in the queue does not count as a timeout. */
static void compose(struct wire_call *call, struct buf *out)
{
    struct peer *peer = (struct peer *)call;
    const struct poll_settings *poll = &peer->config->poll;
    struct request request = *peer->request;
    int64_t now = clock_monotonic();

    peer->resent_at = now;
    if (!peer->retried)
        peer->sent_at = now;
    else if (request.operation == OPERATION_BULK)
        request.operation = OPERATION_NEXT;
    if (peer->config->credentials->version == VERSION_3 && !peer->usm.user)
        log_debug(DEBUG_SNMP, "%s: SNMPv3 discovery asks for the engine ID", peer->config->name);
    if (!codec_encode(&request, call->id, peer->config->credentials, &peer->usm, out)) {
        /* The callback must not run here, because the wire is still using the call. */
        peer->phase = PHASE_UNENCODABLE;
        clock_arm(peer->timer, 0);
        return;
    }
    if (poll->max_request_rate > 0)
        peer->next_send = now + (int64_t)ceil(SECOND / poll->max_request_rate);
    peer->network->requests++;
    peer->phase = PHASE_WAITING;
    if (peer->patience.timeout == poll->timeout)
        clock_arm_common(peer->timer, poll->timeout);
    else
        clock_arm(peer->timer, peer->patience.timeout);
}

static void ignore_reply(struct peer *peer, const char *why, bool needs_setting)
{
    log_debug(DEBUG_SNMP, "%s: a reply is ignored, because it %s", peer->config->name, why);
    peer->bad_reply = why;
    peer->needs_setting = needs_setting;
}

/* A forger who cannot see the request must guess its id, or else the community. So a reply may be
 * careless about one of the two, but not about both, unless the agent's config allows that. */
static void take_reply(struct peer *peer, const struct reply *reply, bool short_id)
{
    bool trusted = peer->config->any_community || reply->community == COMMUNITY_SAME;

    if (!trusted && reply->community == COMMUNITY_OTHER) {
        ignore_reply(peer,
                     "has another community than the request; set any_community: true on "
                     "the agent to accept such replies",
                     true);
    } else if (!trusted && short_id) {
        ignore_reply(peer,
                     "has an empty community and only 16 bits of the request id, so it could "
                     "be forged; set any_community: true on the agent to accept such replies",
                     true);
    } else {
        peer->has_replied = true;
        peer->failures = 0;
        finish(peer, (struct outcome){ .reply = reply });
    }
}

static void receive(struct wire_call *call, unsigned char *data, size_t length,
                    const union address *from, bool short_id)
{
    struct peer *peer = (struct peer *)call;
    struct reply *reply = &peer->network->reply;

    if (!peer->config->any_source && !(address_same_host(from, &peer->address) &&
                                       address_port(from) == address_port(&peer->address))) {
        log_debug(DEBUG_SNMP, "%s: a reply is ignored, because it came from %s and not from %s",
                  peer->config->name, address_format(from).text,
                  address_format(&peer->address).text);
        peer->wrong_source = *from;
        return;
    }
    /* SNMPv3 relies on the whole msgID to tell a fresh reply from a replayed one. */
    if (short_id && peer->config->credentials->version == VERSION_3) {
        ignore_reply(peer,
                     "has only 16 bits of the SNMPv3 message id; update the device's "
                     "firmware, or poll it with SNMPv2c",
                     true);
        return;
    }
    switch (codec_decode(data, length, peer->config->credentials, &peer->usm, reply)) {
    case DECODED_REPLY:
        take_reply(peer, reply, short_id);
        break;
    case DECODED_INVALID:
        ignore_reply(peer,
                     "is malformed or not authentic; check the SNMP version and the credentials",
                     false);
        break;
    case DECODED_REFUSAL:
        finish(peer, (struct outcome){ .error = reply->error });
        break;
    case DECODED_RESEND:
        if (++peer->reports > MAX_REPORTS) {
            finish(peer,
                   (struct outcome){ .error = "the agent keeps rejecting its own SNMPv3 engine ID "
                                              "or clock; restart its SNMP service" });
            break;
        }
        log_debug(DEBUG_SNMP,
                  "%s: an SNMPv3 report gives the engine ID or time, so the request is sent again",
                  peer->config->name);
        /* Closing the call gives the new request a new id, so a duplicate report is ignored. */
        wire_close(peer->network->wire, call);
        event_del(peer->timer);
        transmit(peer);
    }
}

/* Returns advice for a timeout, according to how far the exchange with the agent has ever got. */
static const char *timeout_remedy(const struct peer *peer)
{
    const struct credentials *credentials = peer->config->credentials;

    if (peer->has_replied)
        return "check the device and the path to it";
    if (credentials->version != VERSION_3)
        return "check the address, the SNMP version, the community and the device's access list";
    if (!peer->usm.user)
        return "check the address, and that the device has SNMPv3 switched on";
    if (credentials->priv_password && credentials->priv >= PRIV_AES192)
        return "it does speak SNMPv3, so check priv_password and context, or try the other kind of "
               "long AES key (AES192 or AES192C, AES256 or AES256C)";
    return "it does speak SNMPv3, so check the user, priv_protocol, priv_password and context";
}

/* Fails the request after its last timeout, with the most specific cause that is known. */
static void give_up(struct peer *peer)
{
    struct address_text asked = address_format(&peer->address);
    const union address *source = wire_source(&peer->call);
    char error[400];

    if (peer->wrong_source.any.sa_family)
        snprintf(error, sizeof error,
                 "asked %s, but the reply came from %s and was dropped; poll that "
                 "address, or set any_source: true on the agent",
                 asked.text, address_format(&peer->wrong_source).text);
    else if (peer->call.send_error && source && !address_is_local(source))
        snprintf(error, sizeof error, "cannot send from %s: " ADDRESS_NOT_LOCAL,
                 address_host(source).text);
    else if (peer->call.send_error && source)
        snprintf(error, sizeof error,
                 "cannot send from %s to %s: %s; check source_address, and this machine's routes "
                 "and firewall",
                 address_host(source).text, asked.text, strerror(peer->call.send_error));
    else if (peer->call.send_error)
        snprintf(error, sizeof error,
                 "cannot send to %s: %s; check this machine's routes and firewall", asked.text,
                 strerror(peer->call.send_error));
    else if (peer->bad_reply)
        snprintf(error, sizeof error, "the reply from %s %s", asked.text, peer->bad_reply);
    else
        snprintf(error, sizeof error, "timeout: no answer from %s; %s", asked.text,
                 timeout_remedy(peer));

    /* The host may have moved, or another of its addresses may work. */
    if (peer->resolve_after != FOREVER) {
        peer->resolve_after = 0;
        if (!peer->has_replied)
            peer->address_choice++;
    }
    /* The agent may come back with another engine ID. One lost request is no sign of that. */
    peer->failures++;
    if (peer->failures > 1 || !peer->has_replied)
        usm_forget(&peer->usm);

    bool timed_out =
        !peer->wrong_source.any.sa_family && !peer->call.send_error && !peer->needs_setting;

    finish(peer, (struct outcome){ .error = error, .timed_out = timed_out });
}

/* Handles the end of a wait for the rate limit, a timeout, or a failure to encode. */
static void on_timer(evutil_socket_t fd, short what, void *opaque)
{
    struct peer *peer = opaque;

    (void)fd, (void)what;
    if (peer->phase == PHASE_UNENCODABLE) {
        finish(peer,
               (struct outcome){ .error = "the request cannot be encoded; check the credentials" });
        return;
    }
    if (peer->phase == PHASE_WAITING) {
        peer->network->timeouts++;
        if (peer->patience.retries <= 0) {
            give_up(peer);
            return;
        }
        peer->retried = true;
        peer->patience.retries--;
        if (peer->patience.doubles)
            peer->patience.timeout *= 2;
        log_debug(DEBUG_SNMP, "%s: the request has timed out and is sent again (retries left: %d)",
                  peer->config->name, peer->patience.retries);
    }
    transmit(peer);
}

/* Takes the result of a look-up. If the look-up failed, the previous address stays in use. */
static void on_lookup(void *context, const union address *address, const char *cause)
{
    struct peer *peer = context;
    char error[400];

    peer->lookup = NULL;
    if (address) {
        log_debug(DEBUG_SNMP, "%s: the name %s resolves to %s", peer->config->name,
                  peer->config->endpoint.host, address_host(address).text);
        peer->address = *address;
    } else if (peer->address.any.sa_family) {
        log_debug(DEBUG_SNMP, "%s: the name %s does not resolve, so %s stays in use: %s",
                  peer->config->name, peer->config->endpoint.host,
                  address_host(&peer->address).text, cause);
    }
    if (peer->address.any.sa_family)
        peer->resolve_after = clock_monotonic() + ADDRESS_TTL;
    if (peer->phase != PHASE_RESOLVING)
        return;
    if (peer->address.any.sa_family) {
        transmit(peer);
        return;
    }
    snprintf(error, sizeof error, "cannot resolve %s: %s; check the name and the name server",
             peer->config->endpoint.host, cause);
    finish(peer, (struct outcome){ .error = error });
}

void peer_send(struct peer *peer, const struct request *request, struct patience patience,
               peer_done *done, void *context)
{
    peer->request = request;
    peer->patience = patience;
    peer->retried = false;
    peer->reports = 0;
    peer->bad_reply = NULL;
    peer->needs_setting = false;
    peer->wrong_source.any.sa_family = AF_UNSPEC;
    peer->done = done;
    peer->context = context;
    if (peer->resolve_after != FOREVER && !peer->lookup && clock_monotonic() >= peer->resolve_after)
        peer->lookup = resolver_start(peer->network->resolver, peer->config->endpoint,
                                      peer->address_choice, on_lookup, peer);
    /* An address that has never replied is not used while the host's next one is looked up. */
    if (peer->address.any.sa_family && (peer->has_replied || !peer->lookup))
        transmit(peer);
    else
        peer->phase = PHASE_RESOLVING;
}

struct peer *peer_new(struct network *network, const struct agent_config *config)
{
    struct peer *peer = xcalloc(1, sizeof *peer);

    peer->call = (struct wire_call){ .to = &peer->address,
                                     .from = config->poll.source_address,
                                     .compose = compose,
                                     .receive = receive };
    peer->network = network;
    peer->config = config;
    peer->timer = evtimer_new(network->base, on_timer, peer);
    if (address_from_endpoint(config->endpoint, &peer->address))
        peer->resolve_after = FOREVER;
    return peer;
}

void peer_free(struct peer *peer)
{
    if (!peer)
        return;
    wire_close(peer->network->wire, &peer->call);
    resolver_cancel(peer->lookup);
    event_free(peer->timer);
    usm_forget(&peer->usm);
    free(peer);
}

void peer_set_config(struct peer *peer, const struct agent_config *config)
{
    peer->config = config;
    peer->call.from = config->poll.source_address;
    if (peer->resolve_after != FOREVER)
        peer->resolve_after = 0;
}

const struct agent_config *peer_config(const struct peer *peer)
{
    return peer->config;
}

const union address *peer_address(const struct peer *peer)
{
    return peer->address.any.sa_family ? &peer->address : NULL;
}
