#include "config/credentials.h"

#include <string.h>

#include "config/files.h"
#include "text/words.h"

enum { SHORTEST_PASSWORD = 8 /* RFC 3414, 11.2 */, LONGEST_NAME = 32, LONGEST_COMMUNITY = 127 };

#define V3_KEYS                                                                                    \
    "username", "auth_protocol", "auth_password", "auth_password_file", "priv_protocol",           \
        "priv_password", "priv_password_file", "context"

/* A password without its protocol is refused: a wrong guess would look like a dead agent. */
static const char *parse_password(const struct yaml *node, const char *protocol, const char *key,
                                  struct arena *arena, struct diag *err)
{
    const char *password = files_secret(node, key, arena, err);

    if (password)
        yaml_require(node, protocol, err);
    else if (yaml_get(node, protocol))
        yaml_require(node, key, err);
    if (password && strlen(password) < SHORTEST_PASSWORD)
        diag_fail(err, (yaml_get(node, key) ? yaml_get(node, key) : node)->place,
                  "%s is too short for SNMPv3; use %d characters or more", key, SHORTEST_PASSWORD);
    return password;
}

static void parse_v3(const struct yaml *node, struct credentials *out, struct arena *arena,
                     struct diag *err)
{
    int auth =
        yaml_choice(yaml_get(node, "auth_protocol"), AUTH_SHA1,
                    WORDS("MD5", "SHA", "SHA224", "SHA256", "SHA384", "SHA512", "SHA1"), err);
    int priv =
        yaml_choice(yaml_get(node, "priv_protocol"), PRIV_AES128,
                    WORDS("DES", "AES", "AES192", "AES256", "AES192C", "AES256C", "AES128"), err);

    out->auth = auth > AUTH_SHA512 ? AUTH_SHA1 : (enum auth)auth;
    out->priv = priv > PRIV_AES256C ? PRIV_AES128 : (enum priv)priv;
    out->username = yaml_text(yaml_require(node, "username", err), "", err);
    out->context = yaml_text(yaml_get(node, "context"), "", err);
    out->auth_password = parse_password(node, "auth_protocol", "auth_password", arena, err);
    out->priv_password = parse_password(node, "priv_protocol", "priv_password", arena, err);
    if (out->priv_password && !out->auth_password)
        diag_fail(
            err, node->place,
            "SNMPv3 has no privacy without authentication; add auth_protocol and auth_password");
    if (!*out->username || strlen(out->username) > LONGEST_NAME ||
        strlen(out->context) > LONGEST_NAME)
        diag_fail(err, node->place,
                  "SNMPv3 allows a username of 1 to %d bytes, and a context no longer; correct it",
                  LONGEST_NAME);
}

struct credentials credentials_parse(const struct yaml *node, struct arena *arena, struct diag *err)
{
    static const enum version versions[] = { VERSION_1, VERSION_2C, VERSION_3, VERSION_2C,
                                             VERSION_1, VERSION_2C, VERSION_3 };
    struct credentials out = { .name = node ? node->key : "default",
                               .version = VERSION_2C,
                               .community = "public" };

    if (!node || !yaml_is_map(node, WORDS("version", "community", "community_file", V3_KEYS), err))
        return out;
    out.version = versions[yaml_choice(yaml_get(node, "version"),
                                       yaml_get(node, "username") ? VERSION_3 : VERSION_2C,
                                       WORDS("1", "2c", "3", "2", "v1", "v2c", "v3"), err)];
    for (const struct yaml *child = node->first; child; child = child->next)
        if (strcmp(child->key, "version") != 0 &&
            (words_find(WORDS(V3_KEYS), child->key) >= 0) != (out.version == VERSION_3))
            diag_fail(err, child->place,
                      "%s does not go with this SNMP version; remove it, or set version to %s",
                      child->key, out.version == VERSION_3 ? "2c" : "3");
    if (out.version == VERSION_3) {
        parse_v3(node, &out, arena, err);
        return out;
    }

    const char *community = files_secret(node, "community", arena, err);

    out.community = community ? community : out.community;
    if (strlen(out.community) > LONGEST_COMMUNITY)
        diag_fail(err, node->place, "the community is too long; use at most %d bytes",
                  LONGEST_COMMUNITY);
    return out;
}
