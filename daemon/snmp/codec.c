#include "snmp/netsnmp.h"

#include "snmp/codec.h"

#include <math.h>
#include <string.h>

#include "snmp/skim.h"

enum { INITIAL_PACKET_SIZE = 4096 };

static const long versions[] = {
    [VERSION_1] = SNMP_VERSION_1, [VERSION_2C] = SNMP_VERSION_2c, [VERSION_3] = SNMP_VERSION_3
};

/* Returns the session that the library needs for its defaults and its error code. The session is
 * never opened. */
static netsnmp_session *blank_session(void)
{
    static netsnmp_session session;
    static char no_context[] = "";

    if (!session.contextName) {
        netsnmp_start();
        snmp_sess_init(&session);
        session.contextName = no_context;
        session.isAuthoritative = SNMP_SESS_NONAUTHORITATIVE;
    }
    session.s_snmp_errno = 0;
    return &session;
}

bool codec_build(struct snmp_pdu *pdu, struct buf *out)
{
    static u_char *packet; /* The library fills this buffer from the end, and grows it. */
    static size_t size;
    netsnmp_session *session = blank_session();
    size_t length = 0;

    if (!packet) {
        size = INITIAL_PACKET_SIZE;
        packet = xcalloc(size, 1);
    }
    session->version = pdu->version;
    if (snmp_build(&packet, &size, &length, session, pdu) != 0)
        return false;
    buf_add(out, packet + size - length, length);
    return true;
}

struct snmp_pdu *codec_parse(unsigned char *data, size_t length, int *error)
{
    netsnmp_session *session = blank_session();
    netsnmp_pdu *pdu = xcalloc(1, sizeof *pdu);

    session->version = SNMP_DEFAULT_VERSION;
    *error = snmp_parse(NULL, session, pdu, data, length);
    if (*error && session->s_snmp_errno)
        *error = session->s_snmp_errno;
    return pdu;
}

/* Copies our 32-bit arcs into the library's wider type, and returns `arcs`. */
static const oid *widen_arcs(struct oid name, oid arcs[OID_MAX_ARCS])
{
    for (size_t i = 0; i < name.n; i++)
        arcs[i] = name.arcs[i];
    return arcs;
}

static void add_variable(netsnmp_pdu *pdu, const struct variable *v)
{
    static const u_char types[] = {
        [VARIABLE_INTEGER] = ASN_INTEGER, [VARIABLE_UNSIGNED] = ASN_GAUGE,
        [VARIABLE_TICKS] = ASN_TIMETICKS, [VARIABLE_TEXT] = ASN_OCTET_STR,
        [VARIABLE_OID] = ASN_OBJECT_ID,
    };
    oid name[OID_MAX_ARCS], arcs[OID_MAX_ARCS];
    long number = v->type == VARIABLE_INTEGER ? (long)v->number : (long)(uint32_t)v->number;
    const void *value = &number;
    size_t length = sizeof number;

    if (v->type == VARIABLE_TEXT) {
        value = v->text;
        length = strlen(v->text);
    } else if (v->type == VARIABLE_OID) {
        value = widen_arcs(v->oid, arcs);
        length = v->oid.n * sizeof(oid);
    }
    snmp_pdu_add_variable(pdu, widen_arcs(v->name, name), v->name.n, types[v->type], value, length);
}

static void set_operation(netsnmp_pdu *pdu, const struct request *request)
{
    static const int commands[] = {
        [OPERATION_GET] = SNMP_MSG_GET,      [OPERATION_NEXT] = SNMP_MSG_GETNEXT,
        [OPERATION_BULK] = SNMP_MSG_GETBULK, [OPERATION_INFORM] = SNMP_MSG_INFORM,
        [OPERATION_TRAP] = SNMP_MSG_TRAP2,
    };
    bool bulk = request->operation == OPERATION_BULK;

    pdu->command = commands[request->operation];
    /* In any other PDU these two fields are error-status and error-index, and must be 0. */
    pdu->non_repeaters = bulk ? (long)request->n_non_repeaters : 0;
    pdu->max_repetitions = bulk ? (long)request->repetitions : 0;
}

static netsnmp_pdu *create_pdu(const struct request *request)
{
    netsnmp_pdu *pdu = snmp_pdu_create(SNMP_MSG_GET);
    oid arcs[OID_MAX_ARCS];

    set_operation(pdu, request);
    VEC_EACH (name, request->names)
        snmp_add_null_var(pdu, widen_arcs(*name, arcs), name->n);
    VEC_EACH (variable, request->variables)
        add_variable(pdu, variable);
    return pdu;
}

/* Sets the USM parameters. A NULL user makes a discovery request, which has no user name, engine ID
 * or authentication (RFC 3414, section 4). */
static void set_v3_security(netsnmp_pdu *pdu, const struct credentials *credentials,
                            const struct usmUser *user)
{
    pdu->securityModel = SNMP_SEC_MODEL_USM;
    pdu->securityLevel = user ? usm_security_level(credentials) : SNMP_SEC_LEVEL_NOAUTH;
    pdu->securityName = xstrdup(user ? credentials->username : "");
    pdu->securityNameLen = strlen(pdu->securityName);
    pdu->contextName = xstrdup(user ? credentials->context : "");
    pdu->contextNameLen = strlen(pdu->contextName);
    if (user) {
        pdu->securityEngineID = netsnmp_memdup(user->engineID, user->engineIDLen);
        pdu->contextEngineID = netsnmp_memdup(user->engineID, user->engineIDLen);
        pdu->securityEngineIDLen = user->engineIDLen;
        pdu->contextEngineIDLen = user->engineIDLen;
    }
}

/* The fast path for SNMPv1 and SNMPv2c requests. The varbinds are built on the stack, because the
 * library would allocate and clear a kilobyte for each. */
static bool encode_community_request(const struct request *request, int32_t id,
                                     const struct credentials *credentials, struct buf *out)
{
    netsnmp_variable_list vars[REQUEST_MAX_VARBINDS];
    netsnmp_pdu pdu = { .version = versions[credentials->version],
                        .reqid = id,
                        .variables = vars,
                        .community = (u_char *)credentials->community,
                        .community_len = strlen(credentials->community) };

    set_operation(&pdu, request);
    for (size_t i = 0; i < request->names.n; i++) {
        vars[i].next_variable = i + 1 < request->names.n ? &vars[i + 1] : NULL;
        vars[i].name = vars[i].name_loc;
        vars[i].name_length = request->names.at[i].n;
        vars[i].type = ASN_NULL;
        vars[i].val.string = NULL;
        vars[i].val_len = 0;
        widen_arcs(request->names.at[i], vars[i].name);
    }
    return codec_build(&pdu, out);
}

bool codec_encode(const struct request *request, int32_t id, const struct credentials *credentials,
                  const struct usm *usm, struct buf *out)
{
    bool v3 = credentials->version == VERSION_3;
    bool built;

    netsnmp_start();
    buf_clear(out);
    if (!v3 && request->names.n && *credentials->community)
        return encode_community_request(request, id, credentials, out);

    bool discovering = v3 && !usm->user;
    netsnmp_pdu *pdu = discovering ? snmp_pdu_create(SNMP_MSG_GET) : create_pdu(request);

    pdu->version = versions[credentials->version];
    pdu->reqid = id;
    pdu->msgid = id;
    if (v3) {
        set_v3_security(pdu, credentials, usm->user);
        usm_install(usm, true);
        built = codec_build(pdu, out);
        usm_uninstall(usm);
    } else {
        pdu->community = (u_char *)xstrdup(credentials->community);
        pdu->community_len = strlen(credentials->community);
        built = codec_build(pdu, out);
    }
    snmp_free_pdu(pdu);
    return built;
}

bool codec_encode_trap(const struct request *request, int32_t id,
                       const struct credentials *credentials, struct buf *out)
{
    struct usm local =
        credentials->version == VERSION_3 ? usm_local(credentials) : (struct usm){ 0 };
    bool built = codec_encode(request, id, credentials, &local, out);

    usm_forget(&local);
    return built;
}

int32_t codec_peek_id(unsigned char *data, size_t length)
{
    u_char type;
    long version, id;

    data = asn_parse_header(data, &length, &type);
    if (!data)
        return 0;
    data = asn_parse_int(data, &length, &type, &version, sizeof version);
    if (!data)
        return 0;
    if (version != SNMP_VERSION_3) {
        size_t community_length = length;
        u_char *community = asn_parse_header(data, &community_length, &type);

        if (!community)
            return 0;
        length -= (size_t)(community - data) + community_length;
        data = community + community_length;
    }
    /* Next is SNMPv3's header, which starts with msgID, or a PDU, which starts with request-id. */
    data = asn_parse_header(data, &length, &type);
    if (!data || !asn_parse_int(data, &length, &type, &id, sizeof id))
        return 0;
    return (int32_t)id;
}

static struct oid copy_arcs(const oid *arcs, size_t n, uint32_t *out)
{
    n = MIN(n, OID_MAX_ARCS);
    for (size_t i = 0; i < n; i++)
        out[i] = (uint32_t)arcs[i];
    return (struct oid){ out, n };
}

static struct value number_value(double number)
{
    return (struct value){ VALUE_NUMBER, number, "", 0 };
}

/* Converts a varbind's value. Octets stay in `var`, and the text of an OID goes into `texts`. */
static struct value convert_value(const netsnmp_variable_list *var, struct arena *texts)
{
    switch (var->type) {
    case ASN_INTEGER:
        return number_value((double)*var->val.integer);
    case ASN_COUNTER:
    case ASN_GAUGE:
    case ASN_TIMETICKS:
    case ASN_UINTEGER:
        return number_value((uint32_t)*var->val.integer);
    case ASN_COUNTER64:
        return number_value(ldexp((double)var->val.counter64->high, 32) +
                            (double)var->val.counter64->low);
    case ASN_OPAQUE_FLOAT:
        return number_value(*var->val.floatVal);
    case ASN_OPAQUE_DOUBLE:
        return number_value(*var->val.doubleVal);
    case ASN_OCTET_STR:
    case ASN_IPADDRESS:
        return (struct value){ VALUE_OCTETS, NAN, var->val_len ? (const char *)var->val.string : "",
                               var->val_len };
    case ASN_OBJECT_ID: {
        uint32_t arcs[OID_MAX_ARCS];
        char *text = arena_alloc(texts, OID_TEXT_SIZE, 1);
        char *end = oid_format(copy_arcs(var->val.objid, var->val_len / sizeof(oid), arcs), text);

        return (struct value){ VALUE_OID, NAN, text, (size_t)(end - text) };
    }
    case ASN_NULL:
    case SNMP_NOSUCHOBJECT:
    case SNMP_NOSUCHINSTANCE:
        return (struct value){ VALUE_ABSENT, NAN, "", 0 };
    case SNMP_ENDOFMIBVIEW:
        return (struct value){ VALUE_END, NAN, "", 0 };
    default:
        return (struct value){ VALUE_NULL, NAN, "", 0 };
    }
}

void codec_take_pdu(struct reply *reply, struct snmp_pdu *pdu)
{
    size_t arcs = 0;

    snmp_free_pdu(reply->pdu);
    arena_free(&reply->texts);
    reply->pdu = pdu;
    reply->varbinds.n = 0;
    reply->arcs.n = 0;
    skim_set_status(reply, pdu->errstat, pdu->errindex);

    /* Reserve all arcs first, because the names point into the array and it must not move. */
    for (const netsnmp_variable_list *var = pdu->variables; var; var = var->next_variable)
        arcs += var->name_length;
    VEC_RESERVE(reply->arcs, arcs + 1);
    for (const netsnmp_variable_list *var = pdu->variables; var; var = var->next_variable) {
        struct oid name = copy_arcs(var->name, var->name_length, reply->arcs.at + reply->arcs.n);

        reply->arcs.n += name.n;
        VEC_PUSH(reply->varbinds, (struct varbind){ name, convert_value(var, &reply->texts) });
    }
}

void codec_free_reply(struct reply *reply)
{
    snmp_free_pdu(reply->pdu);
    arena_free(&reply->texts);
    buf_free(&reply->plaintext);
    VEC_FREE(reply->varbinds);
    VEC_FREE(reply->arcs);
    reply->pdu = NULL;
}

/* Interprets a Report-PDU. For a refusal, sets reply->error to the cause and the remedy. */
static enum decoded classify_report(netsnmp_pdu *pdu, struct reply *reply)
{
    switch (snmpv3_get_report_type(pdu)) {
    case SNMPERR_UNKNOWN_ENG_ID:
    case SNMPERR_NOT_IN_TIME_WINDOW:
        return DECODED_RESEND;
    case SNMPERR_UNKNOWN_USER_NAME:
        reply->error = "the agent does not know this SNMPv3 user; check username";
        break;
    case SNMPERR_AUTHENTICATION_FAILURE:
        reply->error = "SNMPv3 authentication failed; check auth_protocol and auth_password";
        break;
    case SNMPERR_DECRYPTION_ERR:
        reply->error =
            "the agent could not decrypt the request; check priv_protocol and priv_password";
        break;
    case SNMPERR_UNSUPPORTED_SEC_LEVEL:
        reply->error = "the agent's user has another security level; check whether it uses "
                       "authentication and privacy";
        break;
    case SNMPERR_BAD_CONTEXT:
        reply->error = "the agent does not know this SNMPv3 context; check context";
        break;
    default:
        reply->error = "the agent refused the SNMPv3 request; check the credentials";
    }
    return DECODED_REFUSAL;
}

/* The library gives up on a PDU at the first value that it cannot parse. To read the other values,
 * we need the PDU as the security model has authenticated and decrypted it. */
static SecmodInMsg *usm_decode;
static struct buf *plaintext_wanted;

static int decode_and_keep(struct snmp_secmod_incoming_params *params)
{
    int error = usm_decode(params);

    if (error == SNMPERR_SUCCESS && plaintext_wanted)
        buf_add(plaintext_wanted, *params->scopedPdu, *params->scopedPduLen);
    return error;
}

/* Like codec_parse(). `plaintext` gets the ScopedPDU, or stays empty if the security model has
 * refused the message. */
static netsnmp_pdu *parse_v3(unsigned char *data, size_t length, struct buf *plaintext, int *error)
{
    if (!usm_decode) {
        netsnmp_start();

        struct snmp_secmod_def *model = find_sec_mod(SNMP_SEC_MODEL_USM);

        usm_decode = model->decode;
        model->decode = decode_and_keep;
    }
    buf_clear(plaintext);
    plaintext_wanted = plaintext;

    netsnmp_pdu *pdu = codec_parse(data, length, error);

    plaintext_wanted = NULL;
    return pdu;
}

/* Decodes an SNMPv3 reply. The agent's engine boots and time are deliberately not installed, so the
 * timeliness check of RFC 3414, section 3.2, step 7b has nothing to compare with. The random msgID
 * already shows that the reply is fresh, and the check would lock out for good an agent whose
 * engine boots went back to zero. */
static enum decoded decode_v3(unsigned char *data, size_t length,
                              const struct credentials *credentials, struct usm *usm,
                              struct reply *reply)
{
    int error;

    usm_install(usm, false);

    netsnmp_pdu *pdu = parse_v3(data, length, &reply->plaintext, &error);
    size_t engine_length = pdu->securityEngineIDLen;
    bool known = usm_is_engine(usm, pdu->securityEngineID, engine_length);
    bool authentic =
        reply->plaintext.length && known && pdu->securityLevel == usm_security_level(credentials);
    enum decoded result = DECODED_INVALID;

    if (!known && engine_length > 0 && engine_length <= MAX_ENGINE_ID_BYTES) {
        /* This answers a discovery request, or the agent's engine ID has changed. */
        usm_set_engine(usm, credentials, pdu->securityEngineID, engine_length);
        usm_install(usm, false);
        result = DECODED_RESEND;
    } else if (!error && pdu->command == SNMP_MSG_REPORT) {
        result = classify_report(pdu, reply);
    } else if (authentic && skim_scoped_pdu(&reply->plaintext, reply)) {
        result = DECODED_REPLY;
    }
    if (usm->user && (result == DECODED_REPLY || result == DECODED_RESEND))
        usm_save_clock(usm);
    usm_uninstall(usm);
    snmp_free_pdu(pdu);
    return result;
}

bool codec_has_community(const struct snmp_pdu *pdu, const char *community)
{
    size_t length = strlen(community);

    return pdu->community_len == length && (!length || !memcmp(pdu->community, community, length));
}

enum decoded codec_decode(unsigned char *data, size_t length, const struct credentials *credentials,
                          struct usm *usm, struct reply *reply)
{
    if (credentials->version == VERSION_3)
        return decode_v3(data, length, credentials, usm, reply);
    netsnmp_start();
    if (skim_reply(data, length, versions[credentials->version], credentials->community, reply))
        return DECODED_REPLY;
    return DECODED_INVALID;
}
