/* codec.h: SNMP messages to and from bytes. It never blocks, and touches no socket. */
#ifndef CODEC_H
#define CODEC_H
#include "profile/walk_table.h"
#include "snmp/usm.h"

enum operation { OPERATION_GET, OPERATION_NEXT, OPERATION_BULK, OPERATION_INFORM, OPERATION_TRAP };

/* One object of a notification. */
struct variable {
    struct oid name;
    enum { VARIABLE_INTEGER, VARIABLE_UNSIGNED, VARIABLE_TICKS, VARIABLE_TEXT, VARIABLE_OID } type;
    int64_t number;
    const char *text;
    struct oid oid;
};

enum { REQUEST_MOST_NAMES = 16 };

struct request {
    enum operation operation;
    size_t singles;     /* of a bulk request: the first so many names are not repeated */
    size_t repetitions; /* for the others */
    VEC(struct oid) names;
    VEC(struct variable) variables; /* of a notification, in place of names */
};

enum reply_status { REPLY_OK, REPLY_TOO_BIG, REPLY_NO_SUCH_NAME, REPLY_ERROR };

/* Reused from one message to the next. */
struct reply {
    enum reply_status status;
    const char *error; /* in words, unless the status is REPLY_OK */
    size_t culprit;    /* the name at fault, from 1; or 0 */
    VEC(struct binding) bindings;
    VEC(uint32_t) arcs;
    struct arena texts;
    struct snmp_pdu *pdu;
};

enum decoded {
    DECODED_REPLY,
    DECODED_JUNK,    /* malformed, or not authentic: wait on for a better one */
    DECODED_AGAIN,   /* the agent gave its engine or its clock: send the request again */
    DECODED_REFUSAL, /* the reply's `error` says why */
};

/* Replaces the contents of `out`. An SNMPv3 agent whose engine is not known is asked for that
 * instead. Returns false if the library refuses. */
bool codec_encode(const struct request *request, int32_t id, const struct credentials *credentials,
                  const struct usm *usm, struct buf *out);

/* The same for a trap, which our own engine signs. */
bool codec_encode_trap(const struct request *request, int32_t id,
                       const struct credentials *credentials, struct buf *out);

/* The id of the request that a datagram claims to answer, or 0. */
int32_t codec_peek_id(unsigned char *data, size_t length);

enum decoded codec_decode(unsigned char *data, size_t length, const struct credentials *credentials,
                          struct usm *usm, struct reply *reply);

/* Takes over a parsed PDU, and fills in the reply from it. */
void codec_take_pdu(struct reply *reply, struct snmp_pdu *pdu);
void codec_free_reply(struct reply *reply);

/* Appends the PDU's bytes to `out`. Its version and security must be set. */
bool codec_build(struct snmp_pdu *pdu, struct buf *out);

bool codec_has_community(const struct snmp_pdu *pdu, const char *community);

/* Parses any message, with whatever keys are lent. Sets *error to 0 or to the library's code. */
struct snmp_pdu *codec_parse(unsigned char *data, size_t length, int *error);

#endif
