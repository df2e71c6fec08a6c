/* carrier.h: takes messages to one destination, a few at a time. Private to this directory.
 *
 * A message is an alarm's JSON with its `event` and `sequence`, or a test or a heartbeat. */
#ifndef CARRIER_H
#define CARRIER_H
#include "config/destinations.h"
#include "snmp/peer.h"
#include "text/json.h"

/* What all carriers share. */
struct hub {
    struct event_base *base;
    struct network network;
    struct web *web;
    int64_t started; /* monotonic */
    char host[256];  /* this machine's name */
};

struct carrier {
    /* Starts on an array of messages, which it need not keep. */
    void (*send)(struct carrier *carrier, const json_t *messages);
    /* Gives up whatever is under way, without calling back. */
    void (*free)(struct carrier *carrier);
    size_t most;   /* messages at once */
    bool confirms; /* success means that they arrived, and not just that they left */

    /* Its owner's. It is called once for each send, and never from there: with NULL, or with the
     * cause and the remedy. */
    void (*done)(void *context, const char *error);
    void *context;
};

struct carrier *socket_carrier(struct hub *hub, const struct destination *to);
struct carrier *inform_carrier(struct hub *hub, const struct destination *to);
struct carrier *web_carrier(struct hub *hub, const struct destination *to);

struct web *web_new(struct event_base *base);
void web_free(struct web *web);

#endif
