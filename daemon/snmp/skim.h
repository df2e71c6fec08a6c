/* skim.h: the usual SNMPv1 or v2c reply, read in place with net-snmp's ASN.1 functions. Its full
 * parser allocates a kilobyte for each value, which costs more than all else that is
 * done with it. */
#ifndef SKIM_H
#define SKIM_H
#include "snmp/codec.h"

/* False for an error, a rare type of value, or anything amiss: all that is for the full parser. The
 * reply's text lies in the data. */
bool skim_reply(unsigned char *data, size_t length, long version, const char *community,
                struct reply *reply);

#endif
