/* carrier.h: the interface of a transport that delivers messages to one destination. It is private
 * to this directory.
 *
 * A message is a JSON object: an alarm with its `event` and `sequence`, a test, or a heartbeat. */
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
    int64_t started; /* The monotonic time from which a notification's sysUpTime is counted. */
    char host[256];  /* The local host name, for syslog. */
};

/* Each transport has this as the first member of its own state. */
struct carrier {
    /* Starts to deliver an array of messages, which the caller may free once this returns. Only one
     * delivery may be in progress. */
    void (*send)(struct carrier *carrier, const json_t *messages);
    /* Cancels any delivery without calling `done`, and frees the carrier. */
    void (*free)(struct carrier *carrier);
    size_t max_batch; /* The largest number of messages in one delivery. */
    bool confirms; /* Success means that the messages arrived, and not only that they were sent. */

    /* The owner sets these two. The callback runs once for each delivery, and never before `send`
     * returns. `error` is NULL on success, and "cause; remedy" otherwise. */
    void (*done)(void *context, const char *error);
    void *context;
};

/* The hub and the destination must outlive a carrier. */

/* Creates a carrier for SNMP traps, syslog or the journal. */
struct carrier *socket_carrier(struct hub *hub, const struct destination *to);

/* Creates a carrier for SNMP informs. */
struct carrier *inform_carrier(struct hub *hub, const struct destination *to);

/* Creates a carrier for a webhook or for Alertmanager. */
struct carrier *web_carrier(struct hub *hub, const struct destination *to);

/* Creates the HTTP client that all web carriers share. */
struct web *web_new(struct event_base *base);

/* Frees the HTTP client. Its carriers must have been freed. */
void web_free(struct web *web);

#endif
