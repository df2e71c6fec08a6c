/* codec.h: encodes and decodes SNMP messages with net-snmp. It never blocks and uses no socket.
 * The library has global state, so only one thread may use this module. */
#ifndef CODEC_H
#define CODEC_H
#include "profile/walk_table.h"
#include "snmp/usm.h"

/* The PDUs that we send. There is no SetRequest, because lifetimed only reads from devices. */
enum operation { OPERATION_GET, OPERATION_NEXT, OPERATION_BULK, OPERATION_INFORM, OPERATION_TRAP };

/* A varbind of a notification that we send. The type selects one of the last three members. */
struct variable {
    struct oid name;
    enum { VARIABLE_INTEGER, VARIABLE_UNSIGNED, VARIABLE_TICKS, VARIABLE_TEXT, VARIABLE_OID } type;
    int64_t number;
    const char *text;
    struct oid oid;
};

enum { REQUEST_MAX_VARBINDS = 16 };

/* A PDU to send. A GetBulkRequest asks for one successor of each of the first `n_non_repeaters`
 * names, and for `repetitions` successors of each other name (RFC 3416, section 4.2.3). */
struct request {
    enum operation operation;
    /* These are non-repeaters and max-repetitions. net-snmp defines both names as macros. */
    size_t n_non_repeaters;
    size_t repetitions;
    VEC(struct oid) names;          /* At most REQUEST_MAX_VARBINDS. Empty in a notification. */
    VEC(struct variable) variables; /* Used only in a notification. */
};

/* The error-status of a Response-PDU. REPLY_ERROR stands for every value not listed before it. */
enum reply_status { REPLY_OK, REPLY_TOO_BIG, REPLY_NO_SUCH_NAME, REPLY_ERROR };

/* How the community of a reply compares with that of the request. SNMPv3 counts as the same. */
enum reply_community { COMMUNITY_SAME, COMMUNITY_EMPTY, COMMUNITY_OTHER };

/* A decoded PDU. Zero it once and reuse it: each message replaces the one before. */
struct reply {
    enum reply_status status;
    const char *error;  /* Describes the status. It is not meaningful for REPLY_OK. */
    size_t error_index; /* The request's varbind that caused the error, counted from 1; or 0. */
    enum reply_community community;
    VEC(struct varbind) varbinds;

    /* The storage that the varbinds point into. They may also point into the datagram. */
    VEC(uint32_t) arcs;
    struct arena texts;
    struct buf plaintext; /* The ScopedPDU of an SNMPv3 reply. */
    struct snmp_pdu *pdu;
};

/* What a datagram turned out to be. */
enum decoded {
    DECODED_REPLY,
    DECODED_INVALID, /* It is malformed or not authentic. Keep waiting for a valid reply. */
    DECODED_RESEND,  /* The agent reported its engine ID, or its boots and time. Send again. */
    DECODED_REFUSAL, /* The agent rejected the SNMPv3 request. The reply's `error` says why. */
};

/* Replaces the contents of `out` with the message. `id` is both the request-id and SNMPv3's msgID.
 * While an SNMPv3 agent's engine ID is unknown, the message is a discovery request instead
 * (RFC 3414, section 4). Returns false if the library cannot build the message. */
bool codec_encode(const struct request *request, int32_t id, const struct credentials *credentials,
                  const struct usm *usm, struct buf *out);

/* Like codec_encode(), but for a trap, for which our own engine is authoritative. */
bool codec_encode_trap(const struct request *request, int32_t id,
                       const struct credentials *credentials, struct buf *out);

/* Returns a datagram's request-id, or its msgID for SNMPv3, without authenticating it. Returns 0 if
 * the datagram is malformed. */
int32_t codec_peek_id(unsigned char *data, size_t length);

/* Decodes and authenticates a datagram whose id matches a request. For SNMPv3, it updates the
 * engine ID, boots and time in *usm. The reply is valid only as long as `data` is. The caller must
 * judge the reply's community. */
enum decoded codec_decode(unsigned char *data, size_t length, const struct credentials *credentials,
                          struct usm *usm, struct reply *reply);

/* Fills the reply from a parsed PDU, and takes ownership of the PDU. */
void codec_take_pdu(struct reply *reply, struct snmp_pdu *pdu);

/* Releases all that the reply owns. */
void codec_free_reply(struct reply *reply);

/* Appends the message for a PDU to `out`. The PDU's version and security parameters must be set.
 * Returns false if the library cannot build the message. */
bool codec_build(struct snmp_pdu *pdu, struct buf *out);

/* Returns true if an SNMPv1 or SNMPv2c message carries exactly this community. */
bool codec_has_community(const struct snmp_pdu *pdu, const char *community);

/* Parses a message of any version, with the keys that usm_install() has installed. Sets *error to 0
 * or to an SNMPERR_ code. Always returns a PDU, which the caller owns; after an error, the PDU
 * holds what was parsed so far. */
struct snmp_pdu *codec_parse(unsigned char *data, size_t length, int *error);

#endif
