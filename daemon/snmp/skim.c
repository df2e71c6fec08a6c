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

static struct value number_value(const u_char *end, double number)
{
    if (!end)
        return (struct value){ VALUE_NULL, NAN, "", 0 };
    return (struct value){ VALUE_NUMBER, number, "", 0 };
}

/* Parses an OBJECT IDENTIFIER into `arcs`. Returns the number of arcs, or 0 on an error. */
static size_t take_oid(struct ber_cursor *cursor, uint32_t *arcs)
{
    oid wide[OID_MAX_ARCS];
    size_t n = COUNT(wide);
    u_char type;

    if (cursor->at)
        cursor->at = asn_parse_objid(cursor->at, &cursor->length, &type, wide, &n);
    if (!cursor->at)
        return 0;
    for (size_t i = 0; i < n; i++)
        arcs[i] = (uint32_t)wide[i];
    return n;
}

static struct value oid_value(struct ber_cursor element, struct arena *texts)
{
    uint32_t arcs[OID_MAX_ARCS];
    size_t n = take_oid(&element, arcs);

    if (!n)
        return number_value(NULL, NAN);

    char *text = arena_alloc(texts, OID_TEXT_SIZE, 1);
    char *end = oid_format((struct oid){ arcs, n }, text);

    return (struct value){ VALUE_OID, NAN, text, (size_t)(end - text) };
}

static struct value counter64_value(struct ber_cursor element)
{
    struct counter64 count = { 0 };
    u_char type;
    u_char *end =
        asn_parse_unsigned_int64(element.at, &element.length, &type, &count, sizeof count);

    return number_value(end, ldexp((double)count.high, 32) + (double)count.low);
}

/* net-snmp's agent wraps a float, a double or a Counter64 in an Opaque. */
static struct value opaque_value(struct ber_cursor element)
{
    struct ber_cursor inner = element;
    u_char type = 0;
    float single = NAN;
    double number = NAN;
    u_char *end = NULL;

    /* This gives the type and the length of the wrapped value. */
    if (!asn_parse_header(inner.at, &inner.length, &type) || !inner.length)
        return number_value(NULL, NAN);
    if (type == ASN_OPAQUE_COUNTER64)
        return counter64_value(element);
    if (type == ASN_OPAQUE_FLOAT) {
        end = asn_parse_float(element.at, &element.length, &type, &single, sizeof single);
        number = single;
    } else if (type == ASN_OPAQUE_DOUBLE) {
        end = asn_parse_double(element.at, &element.length, &type, &number, sizeof number);
    }
    return number_value(end, number);
}

/* Returns the value that the rest of a varbind holds. */
static struct value parse_value(struct ber_cursor element, struct arena *texts)
{
    u_char type = element.length ? *element.at : 0;
    struct ber_cursor rest = element;
    struct ber_cursor contents;
    u_char *end = NULL;
    u_long count = 0;
    long number = 0;

    if (type == ASN_OPAQUE)
        return opaque_value(element);
    contents = take_element(&rest, type);
    if (!contents.at)
        return number_value(NULL, NAN);
    switch (type) {
    case ASN_OCTET_STR:
    case ASN_IPADDRESS:
        return (struct value){ VALUE_OCTETS, NAN, (const char *)contents.at, contents.length };
    case ASN_NULL:
    case SNMP_NOSUCHOBJECT:
    case SNMP_NOSUCHINSTANCE:
        return (struct value){ VALUE_ABSENT, NAN, "", 0 };
    case SNMP_ENDOFMIBVIEW:
        return (struct value){ VALUE_END, NAN, "", 0 };
    default:
        break;
    }
    switch (contents.length ? type : ASN_NULL) {
    case ASN_INTEGER:
        end = asn_parse_int(element.at, &element.length, &type, &number, sizeof number);
        return number_value(end, (double)number);
    case ASN_COUNTER:
    case ASN_GAUGE:
    case ASN_TIMETICKS:
    case ASN_UINTEGER:
        end = asn_parse_unsigned_int(element.at, &element.length, &type, &count, sizeof count);
        return number_value(end, (uint32_t)count);
    case ASN_COUNTER64:
        return counter64_value(element);
    case ASN_OBJECT_ID:
        return oid_value(element, texts);
    default:
        return number_value(NULL, NAN);
    }
}

/* Consumes one varbind and appends it to the reply, whose `arcs` must have been reserved. */
static bool take_varbind(struct ber_cursor *list, struct reply *reply)
{
    struct ber_cursor pair = take_element(list, CONSTRUCTED_SEQUENCE);
    uint32_t *arcs = reply->arcs.at + reply->arcs.n;
    size_t n = take_oid(&pair, arcs);

    if (!n)
        return false;
    reply->arcs.n += n;
    VEC_PUSH(reply->varbinds, (struct varbind){ { arcs, n }, parse_value(pair, &reply->texts) });
    return true;
}

void skim_set_status(struct reply *reply, long error_status, long error_index)
{
    if (error_status == SNMP_ERR_NOERROR)
        reply->status = REPLY_OK;
    else if (error_status == SNMP_ERR_TOOBIG)
        reply->status = REPLY_TOO_BIG;
    else if (error_status == SNMP_ERR_NOSUCHNAME)
        reply->status = REPLY_NO_SUCH_NAME;
    else
        reply->status = REPLY_ERROR;
    reply->error = snmp_errstring((int)error_status);
    reply->error_index = (size_t)MAX(error_index, 0);
}

/* Consumes a Response-PDU. If a varbind has no readable name, the reply ends before it. */
static bool take_response(struct ber_cursor *message, struct reply *reply)
{
    struct ber_cursor pdu = take_element(message, SNMP_MSG_RESPONSE);

    take_integer(&pdu); /* The wire has matched the request's id already. */

    long error_status = take_integer(&pdu);
    long error_index = take_integer(&pdu);
    struct ber_cursor list = take_element(&pdu, CONSTRUCTED_SEQUENCE);

    if (!list.at)
        return false;
    skim_set_status(reply, error_status, error_index);
    arena_free(&reply->texts);
    reply->varbinds.n = 0;
    reply->arcs.n = 0;
    /* The names point into `arcs`, so it must not move. No varbind has more arcs than bytes. */
    VEC_RESERVE(reply->arcs, list.length);
    while (list.length)
        if (!take_varbind(&list, reply))
            return reply->varbinds.n > 0 || reply->status != REPLY_OK;
    return true;
}

bool skim_reply(unsigned char *data, size_t length, long version, const char *community,
                struct reply *reply)
{
    struct ber_cursor datagram = { data, length };
    struct ber_cursor message = take_element(&datagram, CONSTRUCTED_SEQUENCE);
    long sent_version = take_integer(&message);
    struct ber_cursor sent = take_element(&message, ASN_OCTET_STR);

    if (!sent.at || sent_version != version)
        return false;
    if (sent.length == strlen(community) && memcmp(sent.at, community, sent.length) == 0)
        reply->community = COMMUNITY_SAME;
    else
        reply->community = sent.length ? COMMUNITY_OTHER : COMMUNITY_EMPTY;
    return take_response(&message, reply);
}

bool skim_scoped_pdu(const struct buf *plaintext, struct reply *reply)
{
    struct ber_cursor bytes = { (u_char *)plaintext->data, plaintext->length };
    struct ber_cursor scoped = take_element(&bytes, CONSTRUCTED_SEQUENCE);

    take_element(&scoped, ASN_OCTET_STR); /* contextEngineID */
    take_element(&scoped, ASN_OCTET_STR); /* contextName */
    reply->community = COMMUNITY_SAME;
    return take_response(&scoped, reply);
}
