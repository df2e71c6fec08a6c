/* credentials.h: how to speak to an agent. */
#ifndef CREDENTIALS_H
#define CREDENTIALS_H
#include "text/yaml.h"

enum { LONGEST_ENGINE_ID = 32 }; /* RFC 3411 */

enum version { VERSION_1, VERSION_2C, VERSION_3 };
enum auth { AUTH_MD5, AUTH_SHA1, AUTH_SHA224, AUTH_SHA256, AUTH_SHA384, AUTH_SHA512 };

/* The two that end in C lengthen their key as Cisco does (Reeder), the others as Blumenthal. */
enum priv { PRIV_DES, PRIV_AES128, PRIV_AES192, PRIV_AES256, PRIV_AES192C, PRIV_AES256C };

struct credentials {
    const char *name;
    enum version version;
    const char *community;
    const char *username, *context;
    const char *auth_password, *priv_password; /* NULL: no authentication, no privacy */
    enum auth auth;
    enum priv priv;
};

/* A NULL node gives v2c with the community "public". */
struct credentials credentials_parse(const struct yaml *node, struct arena *arena,
                                     struct diag *err);

#endif
