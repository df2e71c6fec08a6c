/* respond.h: answers SNMP v1 and v2c requests for a simulated site, with the community "public". */
#ifndef RESPOND_H
#define RESPOND_H
#include "base/buf.h"
#include "sim/equipment.h"

/* Leaves `answer` empty if the request deserves none. */
void respond(const struct world *world, const struct site *site, double seconds,
             unsigned char *request, size_t length, struct buf *answer);

#endif
