#include "snmp/netsnmp.h"

#include "snmp/inbound.h"

#include <string.h>

#define TRAP_OID OID(1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0)
#define GENERIC_TRAPS OID(1, 3, 6, 1, 6, 3, 1, 1, 5)
#define TRAP_ADDRESS OID(1, 3, 6, 1, 6, 3, 18, 1, 3)

static netsnmp_pdu *parse_copy(const struct inbound *inbound, int *error)
{
    /* Checking a digest overwrites it. */
    unsigned char *copy = memcpy(xcalloc(inbound->length, 1), inbound->data, inbound->length);
    netsnmp_pdu *pdu = codec_parse(copy, inbound->length, error);

    free(copy);
    return pdu;
}

bool inbound_peek(struct inbound *inbound)
{
    int error;

    codec_take_pdu(&inbound->message, parse_copy(inbound, &error));
    free_etimelist();
    return !error || inbound->message.pdu->version == SNMP_VERSION_3;
}

bool inbound_origin(const struct inbound *inbound, union address *origin)
{
    const netsnmp_pdu *pdu = inbound->message.pdu;

    *origin = (union address){ .v4 = { .sin_family = AF_INET } };
    if (pdu->command == SNMP_MSG_TRAP)
        memcpy(&origin->v4.sin_addr, pdu->agent_addr, sizeof pdu->agent_addr);
    VEC_EACH (binding, inbound->message.bindings)
        if (!origin->v4.sin_addr.s_addr && oid_starts_with(binding->name, TRAP_ADDRESS) &&
            binding->value.length == 4)
            memcpy(&origin->v4.sin_addr, binding->value.octets, 4);
    return origin->v4.sin_addr.s_addr != 0;
}

/* RFC 3584, section 3.1. */
static struct oid v1_name(const netsnmp_pdu *pdu, uint32_t *arcs)
{
    size_t n = 0;

    if (pdu->trap_type != SNMP_TRAP_ENTERPRISESPECIFIC)
        return oid_join(GENERIC_TRAPS, OID((uint32_t)pdu->trap_type + 1), arcs);
    for (; n < pdu->enterprise_length && n < OID_MAX_ARCS - 2; n++)
        arcs[n] = (uint32_t)pdu->enterprise[n];
    arcs[n++] = 0;
    arcs[n++] = (uint32_t)pdu->specific_type;
    return (struct oid){ arcs, n };
}

static bool read_trap(struct inbound *inbound)
{
    netsnmp_pdu *pdu = inbound->message.pdu;
    struct trap *trap = &inbound->trap;

    *trap =
        (struct trap){ .bindings = { inbound->message.bindings.at, inbound->message.bindings.n } };
    if (pdu->command == SNMP_MSG_TRAP)
        trap->oid = v1_name(pdu, inbound->name);
    else if (pdu->command != SNMP_MSG_TRAP2 && pdu->command != SNMP_MSG_INFORM)
        return false;
    VEC_EACH (binding, trap->bindings)
        if (!oid_compare(binding->name, TRAP_OID) && binding->value.type == VALUE_OID)
            trap->oid =
                (struct oid){ inbound->name, oid_parse(binding->value.octets, inbound->name) };

    if (pdu->command == SNMP_MSG_INFORM) {
        pdu->command = SNMP_MSG_RESPONSE;
        pdu->errstat = pdu->errindex = 0;
        buf_clear(&inbound->answer);
        codec_build(pdu, &inbound->answer);
        pdu->command = SNMP_MSG_INFORM;
    }
    return trap->oid.n > 0;
}

/* Tells the sender of an inform our engine ID, or our clock. */
static void report(struct inbound *inbound, const netsnmp_pdu *request, int cause)
{
    netsnmp_pdu *pdu = snmp_pdu_create(SNMP_MSG_REPORT);

    pdu->version = SNMP_VERSION_3;
    pdu->msgid = request->msgid;
    pdu->reqid = request->reqid;
    pdu->securityModel = SNMP_SEC_MODEL_USM;
    pdu->securityName = xstrdup(request->securityName ? request->securityName : "");
    pdu->securityNameLen = strlen(pdu->securityName);
    snmpv3_make_report(pdu, cause);
    pdu->securityLevel =
        cause == SNMPERR_USM_NOTINTIMEWINDOW ? SNMP_SEC_LEVEL_AUTHNOPRIV : SNMP_SEC_LEVEL_NOAUTH;
    buf_clear(&inbound->answer);
    codec_build(pdu, &inbound->answer);
    snmp_free_pdu(pdu);
}

static bool is_authentic(const netsnmp_pdu *pdu, const struct credentials *credentials)
{
    return pdu->securityLevel == usm_security_level(credentials) && pdu->securityName &&
           !strcmp(pdu->securityName, credentials->username);
}

/* The receiver of an inform is the authority on engine and clock (RFC 3414, section 1.5.1). */
static bool open_inform(struct inbound *inbound, const struct credentials *credentials)
{
    const netsnmp_pdu *peeked = inbound->message.pdu;
    struct usm own = usm_own(credentials);
    bool opened = false;
    int error;

    usm_lend(&own, true);
    if (usm_is_engine(&own, peeked->securityEngineID, peeked->securityEngineIDLen)) {
        codec_take_pdu(&inbound->message, parse_copy(inbound, &error));
        if (error == SNMPERR_USM_NOTINTIMEWINDOW)
            report(inbound, inbound->message.pdu, SNMPERR_USM_NOTINTIMEWINDOW);
        opened = !error && is_authentic(inbound->message.pdu, credentials) && read_trap(inbound);
    } else {
        report(inbound, peeked, SNMPERR_USM_UNKNOWNENGINEID);
    }
    usm_take_back(&own);
    usm_forget(&own);
    return opened;
}

static bool open_v3_trap(struct inbound *inbound, const struct credentials *credentials,
                         struct usm *sender)
{
    const netsnmp_pdu *peeked = inbound->message.pdu;
    size_t length = peeked->securityEngineIDLen;
    struct usm trial = { 0 },
               *usm = usm_is_engine(sender, peeked->securityEngineID, length) ? sender : &trial;
    int error;

    if (!length || length > LONGEST_ENGINE_ID)
        return false;
    usm_adopt_engine(usm, credentials, peeked->securityEngineID, length);
    usm_lend(usm, true);
    codec_take_pdu(&inbound->message, parse_copy(inbound, &error));

    const netsnmp_pdu *pdu = inbound->message.pdu;
    bool opened = !error && pdu->command == SNMP_MSG_TRAP2 && is_authentic(pdu, credentials) &&
                  read_trap(inbound);

    if (opened)
        usm_note_clock(usm);
    usm_take_back(usm);
    if (opened && usm == &trial) {
        usm_forget(sender);
        *sender = trial;
    } else {
        usm_forget(&trial);
    }
    return opened;
}

bool inbound_open(struct inbound *inbound, const struct credentials *credentials,
                  struct usm *sender)
{
    const netsnmp_pdu *pdu = inbound->message.pdu;

    if ((pdu->version == SNMP_VERSION_3) != (credentials->version == VERSION_3))
        return false;
    if (pdu->version != SNMP_VERSION_3)
        return codec_has_community(pdu, credentials->community) && read_trap(inbound);
    return pdu->flags & SNMP_MSG_FLAG_RPRT_BIT ? open_inform(inbound, credentials)
                                               : open_v3_trap(inbound, credentials, sender);
}

void inbound_free(struct inbound *inbound)
{
    codec_free_reply(&inbound->message);
    buf_free(&inbound->answer);
}
