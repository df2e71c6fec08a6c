#include "snmp/netsnmp.h"

#include "sim/respond.h"

#include <math.h>
#include <string.h>

#include "snmp/codec.h"

/* A GETBULK response has at most this many repeated varbinds. */
enum { MAX_REPEATED_VARBINDS = 64 };

struct responder {
    const struct world *world;
    const struct site *site;
    double seconds;
    netsnmp_pdu *pdu;
};

/* Copies an OID into net-snmp's wider type, and returns the number of arcs. */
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
    static const u_char types[] = {
        [SYNTAX_INTEGER] = ASN_INTEGER,
        [SYNTAX_TICKS] = ASN_TIMETICKS,
        [SYNTAX_COUNTER32] = ASN_COUNTER,
        [SYNTAX_COUNTER64] = ASN_COUNTER64,
    };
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

/* Returns the index of the first object whose OID is greater than `name`. */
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

/* Adds the varbind for the name at `position` in the request. With 0 steps, that is the named
 * object itself (GET). With N steps, it is the Nth object after the name (GETNEXT and GETBULK). */
static void add_answer(struct responder *r, struct oid name, size_t position, size_t steps)
{
    /* For a GET before the first object, this wraps around to SIZE_MAX, which is out of range. */
    size_t at = successor(r->site, name) + steps - 1;
    bool v1 = r->pdu->version == SNMP_VERSION_1;

    /* SNMPv1 has no Counter64, so a walk skips such objects. */
    while (v1 && steps && at < r->site->objects.n &&
           r->site->objects.at[at].syntax == SYNTAX_COUNTER64)
        at++;
    if (at < r->site->objects.n && (steps || !oid_compare(r->site->objects.at[at].name, name))) {
        add_object(r, &r->site->objects.at[at]);
        return;
    }
    if (!v1) {
        add(r, name, steps ? SNMP_ENDOFMIBVIEW : SNMP_NOSUCHOBJECT, NULL, 0);
        return;
    }
    add(r, name, ASN_NULL, NULL, 0);
    if (!r->pdu->errstat) {
        r->pdu->errstat = SNMP_ERR_NOSUCHNAME;
        r->pdu->errindex = (long)position + 1;
    }
}

static void fill(struct responder *r, const struct reply *request)
{
    const netsnmp_pdu *asked = request->pdu;
    size_t n = request->varbinds.n;
    size_t non_repeaters = n;
    size_t steps = asked->command == SNMP_MSG_GET ? 0 : 1;

    if (asked->command == SNMP_MSG_GETBULK)
        non_repeaters = MIN((size_t)MAX(asked->non_repeaters, 0), n);
    for (size_t i = 0; i < non_repeaters; i++)
        add_answer(r, request->varbinds.at[i].name, i, steps);

    size_t repeaters = n - non_repeaters;

    for (size_t i = 0; repeaters && i < MAX_REPEATED_VARBINDS; i++) {
        size_t repetition = i / repeaters;

        if ((long)repetition >= asked->max_repetitions)
            break;
        add_answer(r, request->varbinds.at[non_repeaters + i % repeaters].name, i, 1 + repetition);
    }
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

    struct responder r = {
        .world = world, .site = site, .seconds = seconds, .pdu = snmp_pdu_create(SNMP_MSG_RESPONSE)
    };

    r.pdu->version = asked->version;
    r.pdu->reqid = asked->reqid;
    r.pdu->errstat = 0;
    r.pdu->errindex = 0;
    r.pdu->community = (u_char *)xstrdup(community);
    r.pdu->community_len = strlen(community);
    codec_take_pdu(&parsed, asked);
    fill(&r, &parsed);
    codec_build(r.pdu, answer);
    snmp_free_pdu(r.pdu);
    codec_free_reply(&parsed);
}
