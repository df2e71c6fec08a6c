/* skim.h: decodes a Response-PDU in place, with net-snmp's ASN.1 functions.
 *
 * The library's full parser allocates a kilobyte for each varbind, which costs more than everything
 * else that we do with the value. It also gives up at the first value that it cannot parse. Here
 * such a value becomes VALUE_NULL, and the other values are kept. */
#ifndef SKIM_H
#define SKIM_H
#include "snmp/codec.h"

/* Decodes an SNMPv1 or SNMPv2c message of this version (an SNMP_VERSION_ constant), and compares
 * its community with this one. The reply's octet strings point into `data`. Returns false, and
 * leaves the reply undefined, if the message is malformed or no response. */
bool skim_reply(unsigned char *data, size_t length, long version, const char *community,
                struct reply *reply);

/* Like skim_reply(), for the ScopedPDU of an SNMPv3 message. */
bool skim_scoped_pdu(const struct buf *plaintext, struct reply *reply);

/* Sets the reply's status, error and error_index from the fields of a PDU. */
void skim_set_status(struct reply *reply, long error_status, long error_index);

#endif
