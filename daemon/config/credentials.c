#include "config/credentials.h"

#include <string.h>

#include "config/files.h"
#include "text/words.h"

enum {
    MIN_PASSWORD_BYTES = 8, /* RFC 3414, section 11.2 */
    MAX_NAME_BYTES = 32,    /* RFC 3414, usmUserName */
    MAX_COMMUNITY_BYTES = 127,
};

#define V3_KEYS                                                                                    \
    "username", "auth_protocol", "auth_password", "auth_password_file", "priv_protocol",           \
        "priv_password", "priv_password_file", "context"

/* A password requires its protocol, because a wrong default would look like a dead agent. */
static const char *parse_password(const struct yaml *node, const char *protocol, const char *key,
                                  struct arena *arena, struct diag *err)
{
    const char *password = files_secret(node, key, arena, err);

    if (password)
        yaml_require(node, protocol, err);
    else if (yaml_get(node, protocol))
        yaml_require(node, key, err);
    if (password && strlen(password) < MIN_PASSWORD_BYTES) {
        const struct yaml *direct = yaml_get(node, key);

        diag_fail(err, direct ? direct->place : node->place,
                  "%s is too short for SNMPv3; use %d characters or more", key, MIN_PASSWORD_BYTES);
    }
    return password;
}

static void parse_v3(const struct yaml *node, struct credentials *out, struct arena *arena,
                     struct diag *err)
{
    /* Each list follows the order of its enum, and ends with a synonym for the default. */
    int auth =
        yaml_choice(yaml_get(node, "auth_protocol"), AUTH_SHA1,
                    WORDS("MD5", "SHA", "SHA224", "SHA256", "SHA384", "SHA512", "SHA1"), err);
    int priv =
        yaml_choice(yaml_get(node, "priv_protocol"), PRIV_AES128,
                    WORDS("DES", "AES", "AES192", "AES256", "AES192C", "AES256C", "AES128"), err);

    out->auth = auth > AUTH_SHA512 ? AUTH_SHA1 : (enum auth)auth;
    out->priv = priv > PRIV_AES256C ? PRIV_AES128 : (enum priv)priv;
    yaml_check_verbatim(node, "username", err);
    out->username = yaml_text(yaml_require(node, "username", err), "", err);
    out->context = yaml_text(yaml_get(node, "context"), "", err);
    out->auth_password = parse_password(node, "auth_protocol", "auth_password", arena, err);
    out->priv_password = parse_password(node, "priv_protocol", "priv_password", arena, err);
    if (out->priv_password && !out->auth_password)
        diag_fail(
            err, node->place,
            "SNMPv3 has no privacy without authentication; add auth_protocol and auth_password");
    if (!*out->username || strlen(out->username) > MAX_NAME_BYTES ||
        strlen(out->context) > MAX_NAME_BYTES)
        diag_fail(err, node->place,
                  "SNMPv3 allows a username of 1 to %d bytes, and a context no longer; correct it",
                  MAX_NAME_BYTES);
}

/* The default is SNMPv3 if there is a username, and otherwise SNMPv2c. */
static enum version parse_version(const struct yaml *node, struct diag *err)
{
    static const char *const names[] = { "1", "2c", "3", "2", "v1", "v2c", "v3", NULL };
    static const enum version versions[] = { VERSION_1, VERSION_2C, VERSION_3, VERSION_2C,
                                             VERSION_1, VERSION_2C, VERSION_3 };
    int fallback = words_find(names, yaml_get(node, "username") ? "3" : "2c");

    return versions[yaml_choice(yaml_get(node, "version"), fallback, names, err)];
}

static bool key_suits_version(const char *key, enum version version)
{
    bool is_v3_key = words_find(WORDS(V3_KEYS), key) >= 0;

    if (!strcmp(key, "version"))
        return true;
    return version == VERSION_3 ? is_v3_key : !is_v3_key;
}

struct credentials credentials_parse(const struct yaml *node, struct arena *arena, struct diag *err)
{
    struct credentials out = { .name = node ? node->key : "default",
                               .version = VERSION_2C,
                               .community = "public" };

    if (!node || !yaml_is_map(node, WORDS("version", "community", "community_file", V3_KEYS), err))
        return out;
    out.version = parse_version(node, err);
    for (const struct yaml *child = node->first; child; child = child->next)
        if (!key_suits_version(child->key, out.version))
            diag_fail(err, child->place,
                      "%s does not go with this SNMP version; remove it, or set version to %s",
                      child->key, out.version == VERSION_3 ? "2c" : "3");
    if (out.version == VERSION_3) {
        parse_v3(node, &out, arena, err);
        return out;
    }

    const char *community = files_secret(node, "community", arena, err);

    if (community)
        out.community = community;
    if (strlen(out.community) > MAX_COMMUNITY_BYTES)
        diag_fail(err, node->place, "the community is too long; use at most %d bytes",
                  MAX_COMMUNITY_BYTES);
    return out;
}

bool credentials_equal(const struct credentials *a, const struct credentials *b)
{
    return a->version == b->version && words_equal(a->community, b->community) &&
           words_equal(a->username, b->username) && words_equal(a->context, b->context) &&
           a->auth == b->auth && words_equal(a->auth_password, b->auth_password) &&
           a->priv == b->priv && words_equal(a->priv_password, b->priv_password);
}
