#include "snmp/netsnmp.h"

#include "snmp/skim.h"

#include <math.h>
#include <string.h>

enum { CONSTRUCTED_SEQUENCE = ASN_SEQUENCE | ASN_CONSTRUCTOR };

/* The bytes that are left to read. After an error `at` is NULL and every further read fails, so a
 * series of reads needs only one check at its end. */
struct ber_cursor {
    u_char *at;
    size_t length;
};

/* Consumes one element of this type, and returns a cursor over its contents. */
static struct ber_cursor take_element(struct ber_cursor *cursor, u_char type)
{
    struct ber_cursor contents = *cursor;
    u_char found;

    if (contents.at)
        contents.at = asn_parse_header(contents.at, &contents.length, &found);
    if (!contents.at || found != type) {
        *cursor = (struct ber_cursor){ NULL, 0 };
        return *cursor;
    }
    cursor->length -= (size_t)(contents.at - cursor->at) + contents.length;
    cursor->at = contents.at + contents.length;
    return contents;
}

static long take_integer(struct ber_cursor *cursor)
{
    long number = 0;
    u_char type;

    if (cursor->at)
        cursor->at = asn_parse_int(cursor->at, &cursor->length, &type, &number, sizeof number);
    return number;
}

/* Consumes a varbind's value. A type that is not handled here puts the cursor in error. */
static struct value take_value(struct ber_cursor *cursor)
{
    u_char type = cursor->at && cursor->length ? *cursor->at : 0;
    u_long count = 0;
    struct ber_cursor contents;

    switch (type) {
    case ASN_INTEGER:
        return (struct value){ VALUE_NUMBER, (double)take_integer(cursor), "", 0 };
    case ASN_COUNTER:
    case ASN_GAUGE:
    case ASN_TIMETICKS:
        cursor->at =
            asn_parse_unsigned_int(cursor->at, &cursor->length, &type, &count, sizeof count);
        return (struct value){ VALUE_NUMBER, (uint32_t)count, "", 0 };
    case SNMP_ENDOFMIBVIEW:
        take_element(cursor, type);
        return (struct value){ VALUE_END, NAN, "", 0 };
    default:
        contents = take_element(cursor, ASN_OCTET_STR);
        return (struct value){ VALUE_OCTETS, NAN, (const char *)contents.at, contents.length };
    }
}

/* Consumes one varbind and appends it to the reply, whose `arcs` must have been reserved. */
static bool take_varbind(struct ber_cursor *list, struct reply *reply)
{
    struct ber_cursor pair = take_element(list, CONSTRUCTED_SEQUENCE);
    uint32_t *arcs = reply->arcs.at + reply->arcs.n;
    oid name[OID_MAX_ARCS];
    size_t n = COUNT(name);
    u_char type;

    if (!pair.at)
        return false;
    pair.at = asn_parse_objid(pair.at, &pair.length, &type, name, &n);
    if (!pair.at)
        return false;
    for (size_t i = 0; i < n; i++)
        arcs[i] = (uint32_t)name[i];
    reply->arcs.n += n;
    VEC_PUSH(reply->varbinds, (struct varbind){ { arcs, n }, take_value(&pair) });
    return pair.at && !pair.length;
}

bool skim_reply(unsigned char *data, size_t length, long version, const char *community,
                struct reply *reply)
{
    struct ber_cursor datagram = { data, length };
    struct ber_cursor message = take_element(&datagram, CONSTRUCTED_SEQUENCE);
    long sent_version = take_integer(&message);
    struct ber_cursor sent_community = take_element(&message, ASN_OCTET_STR);
    struct ber_cursor pdu = take_element(&message, SNMP_MSG_RESPONSE);

    take_integer(&pdu); /* The wire has matched the request-id already. */

    long error_status = take_integer(&pdu);

    take_integer(&pdu); /* The error-index means nothing without an error. */

    struct ber_cursor list = take_element(&pdu, CONSTRUCTED_SEQUENCE);

    if (!list.at || sent_version != version || error_status != SNMP_ERR_NOERROR)
        return false;
    if (!sent_community.at || sent_community.length != strlen(community) ||
        memcmp(sent_community.at, community, sent_community.length) != 0)
        return false;
    reply->status = REPLY_OK;
    reply->error_index = 0;
    reply->varbinds.n = 0;
    reply->arcs.n = 0;
    /* The names point into `arcs`, so it must not move. No varbind has more arcs than bytes. */
    VEC_RESERVE(reply->arcs, list.length);
    while (list.length)
        if (!take_varbind(&list, reply))
            return false;
    return true;
}
