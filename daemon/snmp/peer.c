#include "snmp/peer.h"

#include <event2/event.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/units.h"
#include "clock.h"

#define NAME_LIFETIME (10 * MINUTE)

enum { MOST_REPORTS = 4 }; /* engine, clock, and each once more if the agent restarts meanwhile */
enum phase { PHASE_IDLE, PHASE_RESOLVING, PHASE_PACING, PHASE_QUEUED, PHASE_WAITING };

struct peer {
    struct wire_call call; /* first, so that the wire's callbacks can find the peer */
    struct network *network;
    const struct agent_config *config;
    struct event *timer;
    struct usm usm;
    int64_t next_send; /* monotonic: what the rate cap allows */

    union address address;
    int64_t resolve_after;
    unsigned address_choice;
    struct lookup *lookup;

    enum phase phase;
    const struct request *request;
    int retries, reports;
    bool junk;              /* something came that could not be accepted */
    bool trusted;           /* the credentials have worked */
    union address stranger; /* answered in the agent's place */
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
    usm_forget_passwords();
}

static void finish(struct peer *peer, struct outcome outcome)
{
    wire_close(peer->network->wire, &peer->call);
    event_del(peer->timer);
    peer->phase = PHASE_IDLE;
    peer->done(peer->context, &outcome);
}

static void transmit(struct peer *peer)
{
    int64_t wait = peer->next_send ? peer->next_send - clock_monotonic() : 0;

    peer->phase = wait > 0 ? PHASE_PACING : PHASE_QUEUED;
    if (wait > 0)
        clock_arm(peer->timer, wait);
    else
        wire_send(peer->network->wire, &peer->call);
}

static void compose(struct wire_call *call, struct buf *out)
{
    struct peer *peer = (struct peer *)call;
    const struct poll_settings *poll = &peer->config->poll;

    codec_encode(peer->request, call->id, peer->config->credentials, &peer->usm, out);
    if (poll->max_request_rate > 0)
        peer->next_send = clock_monotonic() + (int64_t)ceil(SECOND / poll->max_request_rate);
    peer->network->requests++;
    peer->phase = PHASE_WAITING;
    clock_arm_common(peer->timer, poll->timeout);
}

static void receive(struct wire_call *call, unsigned char *data, size_t length,
                    const union address *from)
{
    struct peer *peer = (struct peer *)call;
    struct reply *reply = &peer->network->reply;

    if (!peer->config->any_source && !(address_same_host(from, &peer->address) &&
                                       address_port(from) == address_port(&peer->address))) {
        peer->stranger = *from;
        return;
    }
    switch (codec_decode(data, length, peer->config->credentials, &peer->usm, reply)) {
    case DECODED_REPLY:
        peer->trusted = true;
        finish(peer, (struct outcome){ .reply = reply });
        break;
    case DECODED_JUNK:
        peer->junk = true;
        break;
    case DECODED_REFUSAL:
        finish(peer, (struct outcome){ .error = reply->error });
        break;
    case DECODED_AGAIN:
        if (++peer->reports > MOST_REPORTS) {
            finish(peer,
                   (struct outcome){ .error = "the agent keeps rejecting its own SNMPv3 engine ID "
                                              "or clock; restart its SNMP service" });
            break;
        }
        wire_close(peer->network->wire, call);
        event_del(peer->timer);
        transmit(peer);
    }
}

static const char *silence_remedy(const struct peer *peer)
{
    const struct credentials *credentials = peer->config->credentials;

    if (peer->trusted)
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

static void give_up(struct peer *peer)
{
    struct address_text asked = address_format(&peer->address);
    char error[400];

    if (peer->stranger.any.sa_family)
        snprintf(error, sizeof error,
                 "asked %s, but the reply came from %s and was dropped; poll that "
                 "address, or set any_source: true on the agent",
                 asked.text, address_format(&peer->stranger).text);
    else if (peer->call.send_error)
        snprintf(error, sizeof error,
                 "cannot send to %s: %s; check this machine's routes and firewall", asked.text,
                 strerror(peer->call.send_error));
    else if (peer->junk)
        snprintf(error, sizeof error,
                 "the reply from %s is malformed or not authentic; check the SNMP "
                 "version and the credentials",
                 asked.text);
    else
        snprintf(error, sizeof error, "timeout: no answer from %s; %s", asked.text,
                 silence_remedy(peer));

    /* It may have moved, have another address that works, or come back as another engine. */
    if (peer->resolve_after != FOREVER) {
        peer->resolve_after = 0;
        peer->address_choice += !peer->trusted;
    }
    usm_forget(&peer->usm);
    finish(peer,
           (struct outcome){ .error = error,
                             .silence = !peer->stranger.any.sa_family && !peer->call.send_error });
}

static void on_timer(evutil_socket_t fd, short what, void *opaque)
{
    struct peer *peer = opaque;

    (void)fd, (void)what;
    if (peer->phase == PHASE_WAITING) {
        peer->network->timeouts++;
        if (peer->retries-- <= 0) {
            give_up(peer);
            return;
        }
    }
    transmit(peer);
}

/* While the name server fails, the last address that it gave stays in use. */
static void on_lookup(void *context, const union address *address, const char *cause)
{
    struct peer *peer = context;
    char error[400];

    peer->lookup = NULL;
    if (address)
        peer->address = *address;
    if (peer->address.any.sa_family)
        peer->resolve_after = clock_monotonic() + NAME_LIFETIME;
    if (peer->phase != PHASE_RESOLVING)
        return;
    if (address) {
        transmit(peer);
        return;
    }
    snprintf(error, sizeof error, "cannot resolve %s: %s; check the name and the name server",
             peer->config->endpoint.host, cause);
    finish(peer, (struct outcome){ .error = error });
}

void peer_send(struct peer *peer, const struct request *request, int retries, peer_done *done,
               void *context)
{
    peer->request = request;
    peer->retries = retries;
    peer->reports = 0;
    peer->junk = false;
    peer->stranger.any.sa_family = AF_UNSPEC;
    peer->done = done;
    peer->context = context;
    if (peer->resolve_after != FOREVER && !peer->lookup && clock_monotonic() >= peer->resolve_after)
        peer->lookup = resolver_start(peer->network->resolver, peer->config->endpoint,
                                      peer->address_choice, on_lookup, peer);
    if (peer->address.any.sa_family)
        transmit(peer);
    else
        peer->phase = PHASE_RESOLVING;
}

struct peer *peer_new(struct network *network, const struct agent_config *config)
{
    struct peer *peer = xcalloc(1, sizeof *peer);

    peer->call = (struct wire_call){ .to = &peer->address, .compose = compose, .receive = receive };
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

const struct agent_config *peer_config(const struct peer *peer)
{
    return peer->config;
}

const union address *peer_address(const struct peer *peer)
{
    return peer->address.any.sa_family ? &peer->address : NULL;
}
