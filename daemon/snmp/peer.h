/* peer.h: sends one request at a time to one agent, until the request is answered or fails.
 *
 * A peer resolves the agent's host name, keeps to the rate limit, retries, checks the source of
 * replies, and performs SNMPv3 discovery. */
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
    struct reply reply;          /* Reused for every reply. */
    uint64_t requests, timeouts; /* Totals since the start, including retries. */
};

/* Sets up the shared sockets and the resolver. */
void network_open(struct network *network, struct event_base *base, struct endpoint name_server);

/* Releases the network. All its peers must have been freed. */
void network_close(struct network *network);

struct peer;

/* How a request ended. It is valid only during the callback. */
struct outcome {
    const struct reply *reply; /* NULL if the request failed. */
    const char *error;         /* "cause; remedy" if the request failed, and NULL otherwise. */
    bool timed_out;  /* The request was sent, and no valid reply came, even from another address. */
    bool retried;    /* The request was sent more than once. */
    int64_t sent_at; /* The monotonic time of the first attempt. */
    int64_t elapsed; /* From then to the reply, in ms. */
    int64_t waited;  /* From the last attempt to the reply, in ms. */
};

/* How long to wait for the reply to a request. */
struct patience {
    int64_t timeout; /* For each attempt, in ms. */
    int retries;
    bool doubles; /* Each retry waits twice as long as the attempt before. */
};

/* Called once for each request. It may send the next request. */
typedef void peer_done(void *context, const struct outcome *outcome);

/* Creates a peer. The config must outlive it. */
struct peer *peer_new(struct network *network, const struct agent_config *config);

/* Cancels any request without calling its callback, and frees the peer. Accepts NULL. */
void peer_free(struct peer *peer);

/* Switches to a reloaded config with the same address and credentials. A request that is under way
 * goes on. A host name is looked up again, and its known address serves in the meantime. */
void peer_set_config(struct peer *peer, const struct agent_config *config);

/* Returns the config that the peer follows. */
const struct agent_config *peer_config(const struct peer *peer);

/* Returns the agent's address, or NULL until its host name has been resolved. */
const union address *peer_address(const struct peer *peer);

/* Sends a request, and repeats it after each timeout. A GetBulkRequest is repeated as a GetNext of
 * the same names, in case the agent is still working on it, or cannot answer it. The reply is then
 * to either. The request must stay unchanged until `done` is called, which never happens before
 * this function returns. */
void peer_send(struct peer *peer, const struct request *request, struct patience patience,
               peer_done *done, void *context);

#endif
