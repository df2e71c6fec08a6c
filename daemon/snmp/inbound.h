/* inbound.h: authenticates and decodes traps and informs of any SNMP version, and builds the
 * responses and reports that informs need.
 *
 * Call inbound_peek() first, then inbound_open() with each candidate's credentials until one
 * succeeds, and inbound_free() last. */
#ifndef INBOUND_H
#define INBOUND_H
#include "address.h"
#include "profile/trap_event.h"
#include "snmp/codec.h"

/* One received datagram. The caller sets `data` and `length`, and zeroes the rest. */
struct inbound {
    unsigned char *data;
    size_t length;

    struct reply message;        /* Before inbound_open(), only what can be read without keys. */
    struct trap trap;            /* Valid once inbound_open() has succeeded. */
    struct buf answer;           /* If it is not empty, the caller sends it back to the sender. */
    uint32_t name[OID_MAX_ARCS]; /* The storage for trap.oid. */
};

/* Parses as much as is possible without keys. Returns false if the datagram is not SNMP. */
bool inbound_peek(struct inbound *inbound);

/* Gets the address of the agent that a forwarded trap came from: SNMPv1's agent-addr, or else
 * snmpTrapAddress. Returns false if the message has neither. */
bool inbound_origin(const struct inbound *inbound, union address *origin);

/* Returns true if the message is a trap or an inform that is valid under these credentials.
 * `sender` keeps the keys, engine boots and engine time of that agent's SNMPv3 traps, so that an
 * old trap cannot be replayed. There may be an answer to send even if the result is false. */
bool inbound_open(struct inbound *inbound, const struct credentials *credentials,
                  struct usm *sender);

/* Releases the message and the answer, but not `data`. */
void inbound_free(struct inbound *inbound);

#endif
