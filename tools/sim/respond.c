#include "snmp/netsnmp.h"

#include "sim/respond.h"

#include <math.h>
#include <string.h>

#include "snmp/codec.h"

enum { MOST_VALUES = 64 };

struct responder {
    const struct world *world;
    const struct site *site;
    double seconds;
    netsnmp_pdu *pdu;
};

static size_t widen(struct oid name, oid *arcs)
{
    for (size_t i = 0; i < name.n; i++)
        arcs[i] = name.arcs[i];
    return name.n;
}

static void add(struct responder *r, struct oid name, u_char type, const void *value, size_t size)
{
    oid arcs[OID_MAX_ARCS];

    snmp_pdu_add_variable(r->pdu, arcs, widen(name, arcs), type, value, size);
}

static void add_object(struct responder *r, const struct object *object)
{
    static const u_char types[] = { ASN_INTEGER, ASN_TIMETICKS, ASN_COUNTER, ASN_COUNTER64 };
    long number = lround(equipment_value(r->world, object, r->seconds));
    struct counter64 wide = { (u_long)number >> 32, (u_long)number & UINT32_MAX };
    uint32_t arcs[OID_MAX_ARCS];
    oid value[OID_MAX_ARCS];

    if (object->quantity == QUANTITY_TEXT)
        add(r, object->name, ASN_OCTET_STR, object->text, object->length);
    else if (object->quantity == QUANTITY_OID)
        add(r, object->name, ASN_OBJECT_ID, value,
            sizeof(oid) * widen((struct oid){ arcs, oid_parse(object->text, arcs) }, value));
    else if (object->syntax == SYNTAX_COUNTER64)
        add(r, object->name, ASN_COUNTER64, &wide, sizeof wide);
    else
        add(r, object->name, types[object->syntax], &number, sizeof number);
}

/* The position of the first object whose name comes after this one. */
static size_t successor(const struct site *site, struct oid name)
{
    size_t low = 0, high = site->objects.n;

    while (low < high) {
        size_t middle = low + (high - low) / 2;

        if (oid_compare(site->objects.at[middle].name, name) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Answers for the name at `position` in the request: itself, or the object so many steps on. */
static void add_answer(struct responder *r, struct oid name, size_t position, size_t steps)
{
    size_t at = successor(r->site, name) + steps - 1;
    bool v1 = r->pdu->version == SNMP_VERSION_1;

    while (v1 && steps && at < r->site->objects.n &&
           r->site->objects.at[at].syntax == SYNTAX_COUNTER64)
        at++;
    if (at < r->site->objects.n && (steps || !oid_compare(r->site->objects.at[at].name, name))) {
        add_object(r, &r->site->objects.at[at]);
        return;
    }
    add(r, name, v1 ? ASN_NULL : steps ? SNMP_ENDOFMIBVIEW : SNMP_NOSUCHOBJECT, NULL, 0);
    if (v1 && !r->pdu->errstat) {
        r->pdu->errstat = SNMP_ERR_NOSUCHNAME;
        r->pdu->errindex = (long)position + 1;
    }
}

static void fill(struct responder *r, const struct reply *request)
{
    const netsnmp_pdu *asked = request->pdu;
    size_t n = request->bindings.n;
    size_t singles =
        asked->command == SNMP_MSG_GETBULK ? MIN((size_t)MAX(asked->non_repeaters, 0), n) : n;

    for (size_t i = 0; i < singles; i++)
        add_answer(r, request->bindings.at[i].name, i, asked->command != SNMP_MSG_GET);
    for (size_t i = 0;
         singles < n && i < MOST_VALUES && (long)(i / (n - singles)) < asked->max_repetitions; i++)
        add_answer(r, request->bindings.at[singles + i % (n - singles)].name, i,
                   1 + i / (n - singles));
}

void respond(const struct world *world, const struct site *site, double seconds,
             unsigned char *request, size_t length, struct buf *answer)
{
    static const char community[] = "public";
    struct reply parsed = { 0 };
    int error;
    netsnmp_pdu *asked = codec_parse(request, length, &error);

    if (error || !codec_has_community(asked, community) ||
        (asked->command != SNMP_MSG_GET && asked->command != SNMP_MSG_GETNEXT &&
         asked->command != SNMP_MSG_GETBULK)) {
        snmp_free_pdu(asked);
        return;
    }

    struct responder r = { world, site, seconds, snmp_pdu_create(SNMP_MSG_RESPONSE) };

    r.pdu->version = asked->version;
    r.pdu->reqid = asked->reqid;
    r.pdu->errstat = r.pdu->errindex = 0;
    r.pdu->community = (u_char *)xstrdup(community);
    r.pdu->community_len = strlen(community);
    codec_take_pdu(&parsed, asked);
    fill(&r, &parsed);
    codec_build(r.pdu, answer);
    snmp_free_pdu(r.pdu);
    codec_free_reply(&parsed);
}
