/* credentials.h: the SNMP version, and the community or SNMPv3 user, for reaching an agent. */
#ifndef CREDENTIALS_H
#define CREDENTIALS_H
#include "text/yaml.h"

enum { MAX_ENGINE_ID_BYTES = 32 }; /* RFC 3411 */

enum version { VERSION_1, VERSION_2C, VERSION_3 };
enum auth { AUTH_MD5, AUTH_SHA1, AUTH_SHA224, AUTH_SHA256, AUTH_SHA384, AUTH_SHA512 };

/* AES-192 and AES-256 may need a longer key than the hash gives. The variants that end in C extend
 * the key by Reeder's method, as Cisco does. The others use Blumenthal's method. */
enum priv { PRIV_DES, PRIV_AES128, PRIV_AES192, PRIV_AES256, PRIV_AES192C, PRIV_AES256C };

struct credentials {
    const char *name;
    enum version version;
    const char *community; /* for SNMPv1 and SNMPv2c */

    /* The remaining members are for SNMPv3. */
    const char *username, *context;
    const char *auth_password; /* NULL means no authentication */
    const char *priv_password; /* NULL means no privacy */
    enum auth auth;
    enum priv priv;
};

/* Parses one entry of `credentials`. A NULL node gives SNMPv2c with the community "public". */
struct credentials credentials_parse(const struct yaml *node, struct arena *arena,
                                     struct diag *err);

/* Returns true if the two would give the same messages. Their names do not matter. */
bool credentials_equal(const struct credentials *a, const struct credentials *b);

#endif
