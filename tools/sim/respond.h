/* respond.h: answers SNMP v1 and v2c requests for a simulated site, with the community "public". */
#ifndef RESPOND_H
#define RESPOND_H
#include "base/buf.h"
#include "sim/equipment.h"

/* Builds the response to a datagram that arrives `seconds` of real time after the start. Leaves
 * `answer` empty unless the datagram is a GET, GETNEXT or GETBULK with the right community. */
void respond(const struct world *world, const struct site *site, double seconds,
             unsigned char *request, size_t length, struct buf *answer);

#endif
