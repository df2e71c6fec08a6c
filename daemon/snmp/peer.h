/* peer.h: one request at a time to one agent, until it is answered or given up.
 * Takes care of the name, the rate cap, retries, the reply's source, and SNMPv3's discovery. */
#ifndef PEER_H
#define PEER_H
#include "config/config.h"
#include "snmp/codec.h"
#include "resolver.h"
#include "snmp/wire.h"

/* What all peers share. */
struct network {
    struct event_base *base;
    struct wire *wire;
    struct resolver *resolver;
    struct reply reply;
    uint64_t requests, timeouts;
};

void network_open(struct network *network, struct event_base *base, struct endpoint name_server);
void network_close(struct network *network);

struct peer;

struct outcome {
    const struct reply *reply; /* NULL if it failed */
    const char *error;         /* then: "cause; remedy" */
    bool silence;              /* then: nothing at all came back */
};

typedef void peer_done(void *context, const struct outcome *outcome);

/* The config must outlive the peer. */
struct peer *peer_new(struct network *network, const struct agent_config *config);
void peer_free(struct peer *peer);

const struct agent_config *peer_config(const struct peer *peer);
const union address *peer_address(const struct peer *peer); /* NULL until the name is resolved */

/* The request must stay as it is until `done` is called, which is never from here. */
void peer_send(struct peer *peer, const struct request *request, int retries, peer_done *done,
               void *context);

#endif
