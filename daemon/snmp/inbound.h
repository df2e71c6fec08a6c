/* inbound.h: opens traps and informs of any SNMP version, and writes what they need in answer. */
#ifndef INBOUND_H
#define INBOUND_H
#include "address.h"
#include "profile/trap_event.h"
#include "snmp/codec.h"

/* One datagram. Set its first two members, and zero the rest. */
struct inbound {
    unsigned char *data;
    size_t length;

    struct reply message; /* as far as it can be read without keys, until it is opened */
    struct trap trap;     /* once it is opened */
    struct buf answer;    /* to send back, if it is not empty */
    uint32_t name[OID_MAX_ARCS];
};

/* False if it is no SNMP message. */
bool inbound_peek(struct inbound *inbound);

/* The address that a forwarder says it came from. False if it gives none. */
bool inbound_origin(const struct inbound *inbound, union address *origin);

/* True if it is a trap or an inform under these credentials. `sender` keeps the keys and the clock
 * of that agent's SNMPv3 traps, so that an old one cannot be played back. */
bool inbound_open(struct inbound *inbound, const struct credentials *credentials,
                  struct usm *sender);

void inbound_free(struct inbound *inbound);

#endif
