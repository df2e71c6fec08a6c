#include "snmp/netsnmp.h"

#include "snmp/inbound.h"

#include <string.h>

#define SNMP_TRAP_OID OID(1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0)
#define SNMP_TRAPS OID(1, 3, 6, 1, 6, 3, 1, 1, 5)
#define SNMP_TRAP_ADDRESS OID(1, 3, 6, 1, 6, 3, 18, 1, 3)

static netsnmp_pdu *parse_copy(const struct inbound *inbound, int *error)
{
    /* The library overwrites the digest while it checks it, and we may have to parse again. */
    unsigned char *copy = memcpy(xcalloc(inbound->length, 1), inbound->data, inbound->length);
    netsnmp_pdu *pdu = codec_parse(copy, inbound->length, error);

    free(copy);
    return pdu;
}

bool inbound_peek(struct inbound *inbound)
{
    int error;

    codec_take_pdu(&inbound->message, parse_copy(inbound, &error));
    /* Drop the engine time that the library cached from this unauthenticated message. */
    free_etimelist();
    /* An SNMPv3 message is expected to fail here, because its keys are not installed yet. */
    return !error || inbound->message.pdu->version == SNMP_VERSION_3;
}

bool inbound_origin(const struct inbound *inbound, union address *origin)
{
    const netsnmp_pdu *pdu = inbound->message.pdu;

    *origin = (union address){ .v4 = { .sin_family = AF_INET } };
    if (pdu->command == SNMP_MSG_TRAP)
        memcpy(&origin->v4.sin_addr, pdu->agent_addr, sizeof pdu->agent_addr);
    VEC_EACH (varbind, inbound->message.varbinds)
        if (!origin->v4.sin_addr.s_addr && oid_starts_with(varbind->name, SNMP_TRAP_ADDRESS) &&
            varbind->value.length == 4)
            memcpy(&origin->v4.sin_addr, varbind->value.octets, 4);
    return origin->v4.sin_addr.s_addr != 0;
}

/* Translates an SNMPv1 trap's identity into an snmpTrapOID value (RFC 3584, section 3.1). */
static struct oid v1_trap_oid(const netsnmp_pdu *pdu, uint32_t *arcs)
{
    size_t n = 0;

    if (pdu->trap_type != SNMP_TRAP_ENTERPRISESPECIFIC)
        return oid_join(SNMP_TRAPS, OID((uint32_t)pdu->trap_type + 1), arcs);
    for (; n < pdu->enterprise_length && n < OID_MAX_ARCS - 2; n++)
        arcs[n] = (uint32_t)pdu->enterprise[n];
    arcs[n++] = 0;
    arcs[n++] = (uint32_t)pdu->specific_type;
    return (struct oid){ arcs, n };
}

/* Fills inbound->trap from an authenticated message, and builds the response if it is an inform.
 * Returns false if the message is not a notification, or has no trap OID. */
static bool read_trap(struct inbound *inbound)
{
    netsnmp_pdu *pdu = inbound->message.pdu;
    struct trap *trap = &inbound->trap;

    *trap =
        (struct trap){ .varbinds = { inbound->message.varbinds.at, inbound->message.varbinds.n } };
    if (pdu->command == SNMP_MSG_TRAP)
        trap->oid = v1_trap_oid(pdu, inbound->name);
    else if (pdu->command != SNMP_MSG_TRAP2 && pdu->command != SNMP_MSG_INFORM)
        return false;
    VEC_EACH (varbind, trap->varbinds)
        if (!oid_compare(varbind->name, SNMP_TRAP_OID) && varbind->value.type == VALUE_OID)
            trap->oid =
                (struct oid){ inbound->name, oid_parse(varbind->value.octets, inbound->name) };

    if (pdu->command == SNMP_MSG_INFORM) {
        /* The response repeats the inform's request-id and varbinds (RFC 3416, section 4.2.7). */
        pdu->command = SNMP_MSG_RESPONSE;
        pdu->errstat = SNMP_ERR_NOERROR;
        pdu->errindex = 0;
        buf_clear(&inbound->answer);
        codec_build(pdu, &inbound->answer);
        pdu->command = SNMP_MSG_INFORM;
    }
    return trap->oid.n > 0;
}

/* Builds the Report-PDU that tells an inform's sender our engine ID, or our engine boots and time
 * (RFC 3414, section 4). The second kind is authenticated, so that the sender can trust it. */
static void build_report(struct inbound *inbound, const netsnmp_pdu *request, int cause)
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

/* Checks the user and security level of a message whose digest the library has accepted. */
static bool is_authentic(const netsnmp_pdu *pdu, const struct credentials *credentials)
{
    return pdu->securityLevel == usm_security_level(credentials) && pdu->securityName &&
           !strcmp(pdu->securityName, credentials->username);
}

/* Opens an SNMPv3 inform. Its receiver is the authoritative engine (RFC 3414, section 1.5.1), so
 * the message must carry our own engine ID, boots and time. */
static bool open_inform(struct inbound *inbound, const struct credentials *credentials)
{
    const netsnmp_pdu *peeked = inbound->message.pdu;
    struct usm local = usm_local(credentials);
    bool opened = false;
    int error;

    usm_install(&local, true);
    if (usm_is_engine(&local, peeked->securityEngineID, peeked->securityEngineIDLen)) {
        codec_take_pdu(&inbound->message, parse_copy(inbound, &error));
        if (error == SNMPERR_USM_NOTINTIMEWINDOW)
            build_report(inbound, inbound->message.pdu, SNMPERR_USM_NOTINTIMEWINDOW);
        opened = !error && is_authentic(inbound->message.pdu, credentials) && read_trap(inbound);
    } else {
        build_report(inbound, peeked, SNMPERR_USM_UNKNOWNENGINEID);
    }
    usm_uninstall(&local);
    usm_forget(&local);
    return opened;
}

/* Opens an SNMPv3 trap, whose sender is the authoritative engine. A new engine ID is tried with
 * temporary keys, so that a forged trap cannot replace what is known about the sender. */
static bool open_v3_trap(struct inbound *inbound, const struct credentials *credentials,
                         struct usm *sender)
{
    const netsnmp_pdu *peeked = inbound->message.pdu;
    size_t length = peeked->securityEngineIDLen;
    struct usm candidate = { 0 };
    struct usm *usm = usm_is_engine(sender, peeked->securityEngineID, length) ? sender : &candidate;
    int error;

    if (!length || length > MAX_ENGINE_ID_BYTES)
        return false;
    usm_set_engine(usm, credentials, peeked->securityEngineID, length);
    usm_install(usm, true);
    codec_take_pdu(&inbound->message, parse_copy(inbound, &error));

    const netsnmp_pdu *pdu = inbound->message.pdu;
    bool opened = !error && pdu->command == SNMP_MSG_TRAP2 && is_authentic(pdu, credentials) &&
                  read_trap(inbound);

    if (opened)
        usm_save_clock(usm);
    usm_uninstall(usm);
    if (opened && usm == &candidate) {
        usm_forget(sender);
        *sender = candidate;
    } else {
        usm_forget(&candidate);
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
    /* The PDU may still be encrypted, but only an inform has the reportable flag. */
    if (pdu->flags & SNMP_MSG_FLAG_RPRT_BIT)
        return open_inform(inbound, credentials);
    return open_v3_trap(inbound, credentials, sender);
}

void inbound_free(struct inbound *inbound)
{
    codec_free_reply(&inbound->message);
    buf_free(&inbound->answer);
}
