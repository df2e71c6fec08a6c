#include "snmp/netsnmp.h"

#include "snmp/skim.h"

#include <math.h>
#include <string.h>

enum { CONSTRUCTED_SEQUENCE = ASN_SEQUENCE | ASN_CONSTRUCTOR };

/* What is left to read. `at` is NULL after a fault. */
struct rest {
    u_char *at;
    size_t length;
};

/* Takes an item of that type off the front, and gives its contents. */
static struct rest take(struct rest *rest, u_char type)
{
    struct rest inside = *rest;
    u_char found;

    if (!rest->at || !(inside.at = asn_parse_header(rest->at, &inside.length, &found)) ||
        found != type)
        return *rest = (struct rest){ NULL, 0 };
    rest->length -= (size_t)(inside.at - rest->at) + inside.length;
    rest->at = inside.at + inside.length;
    return inside;
}

static long take_integer(struct rest *rest)
{
    long number = 0;
    u_char type;

    if (rest->at)
        rest->at = asn_parse_int(rest->at, &rest->length, &type, &number, sizeof number);
    return number;
}

static struct value take_value(struct rest *rest)
{
    u_char type = rest->at && rest->length ? *rest->at : 0;
    u_long count = 0;
    struct rest inside;

    switch (type) {
    case ASN_INTEGER:
        return (struct value){ VALUE_NUMBER, (double)take_integer(rest), "", 0 };
    case ASN_COUNTER:
    case ASN_GAUGE:
    case ASN_TIMETICKS:
        rest->at = asn_parse_unsigned_int(rest->at, &rest->length, &type, &count, sizeof count);
        return (struct value){ VALUE_NUMBER, (uint32_t)count, "", 0 };
    case SNMP_ENDOFMIBVIEW:
        take(rest, type);
        return (struct value){ VALUE_END, NAN, "", 0 };
    default:
        inside = take(rest, ASN_OCTET_STR);
        return (struct value){ VALUE_OCTETS, NAN, (const char *)inside.at, inside.length };
    }
}

static bool take_binding(struct rest *list, struct reply *reply)
{
    struct rest pair = take(list, CONSTRUCTED_SEQUENCE);
    uint32_t *arcs = reply->arcs.at + reply->arcs.n;
    oid name[OID_MAX_ARCS];
    size_t n = COUNT(name);
    u_char type;

    if (!pair.at || !(pair.at = asn_parse_objid(pair.at, &pair.length, &type, name, &n)))
        return false;
    for (size_t i = 0; i < n; i++)
        arcs[i] = (uint32_t)name[i];
    reply->arcs.n += n;
    VEC_PUSH(reply->bindings, (struct binding){ { arcs, n }, take_value(&pair) });
    return pair.at && !pair.length;
}

bool skim_reply(unsigned char *data, size_t length, long version, const char *community,
                struct reply *reply)
{
    struct rest message = take(&(struct rest){ data, length }, CONSTRUCTED_SEQUENCE);
    bool fits = take_integer(&message) == version;
    struct rest given = take(&message, ASN_OCTET_STR), pdu = take(&message, SNMP_MSG_RESPONSE);

    take_integer(&pdu); /* the id, which has been matched already */
    fits &= take_integer(&pdu) == SNMP_ERR_NOERROR;
    take_integer(&pdu);

    struct rest list = take(&pdu, CONSTRUCTED_SEQUENCE);

    if (!fits || !list.at || !given.at || given.length != strlen(community) ||
        memcmp(given.at, community, given.length) != 0)
        return false;
    reply->status = REPLY_OK;
    reply->culprit = reply->bindings.n = reply->arcs.n = 0;
    VEC_RESERVE(reply->arcs, list.length); /* no arc takes less than a byte */
    while (list.length)
        if (!take_binding(&list, reply))
            return false;
    return true;
}
