/* skim.h: the fast path for decoding an ordinary SNMPv1 or SNMPv2c response.
 *
 * The message is read in place with net-snmp's ASN.1 functions. The library's full parser allocates
 * a kilobyte for each varbind, which costs more than everything else that we do with the value. */
#ifndef SKIM_H
#define SKIM_H
#include "snmp/codec.h"

/* Decodes a Response-PDU that has this version (an SNMP_VERSION_ constant) and community. The
 * reply's octet strings point into `data`.
 *
 * Returns false for an error-status, a rare type of value, or anything unexpected. The reply is
 * then undefined, and the caller must use the full parser. */
bool skim_reply(unsigned char *data, size_t length, long version, const char *community,
                struct reply *reply);

#endif
