#include "snmp/netsnmp.h"

#include "snmp/usm.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

#include "base/table.h"
#include "base/units.h"
#include "clock.h"

enum {
    KEY_SIZE = 64,            /* In bytes. The longest key is SHA-512's. */
    BOOTS_EPOCH = 1767225600, /* 2026-01-01T00:00:00Z, from which our engine boots are counted. */
};

/* The key Ku, which is derived from a password alone and so serves every engine. */
struct master_key {
    unsigned char bytes[KEY_SIZE];
    size_t length;
};

static const int auth_types[] = {
    [AUTH_MD5] = NETSNMP_USMAUTH_HMACMD5,          [AUTH_SHA1] = NETSNMP_USMAUTH_HMACSHA1,
    [AUTH_SHA224] = NETSNMP_USMAUTH_HMAC128SHA224, [AUTH_SHA256] = NETSNMP_USMAUTH_HMAC192SHA256,
    [AUTH_SHA384] = NETSNMP_USMAUTH_HMAC256SHA384, [AUTH_SHA512] = NETSNMP_USMAUTH_HMAC384SHA512,
};
static const int priv_types[] = {
    [PRIV_DES] = USM_CREATE_USER_PRIV_DES,
    [PRIV_AES128] = USM_CREATE_USER_PRIV_AES,
    [PRIV_AES192] = USM_CREATE_USER_PRIV_AES192,
    [PRIV_AES256] = USM_CREATE_USER_PRIV_AES256,
    [PRIV_AES192C] = USM_CREATE_USER_PRIV_AES192_CISCO,
    [PRIV_AES256C] = USM_CREATE_USER_PRIV_AES256_CISCO,
};

static struct table master_keys[COUNT(auth_types)]; /* For each protocol, a cache by password. */
static struct arena master_key_arena;

static const struct master_key *master_key(const struct usmUser *user, enum auth auth,
                                           const char *password)
{
    struct master_key *key = table_get(&master_keys[auth], password);

    if (key)
        return key;
    key = ARENA_NEW(&master_key_arena, struct master_key, 1);
    key->length = sizeof key->bytes;
    generate_Ku(user->authProtocol, (u_int)user->authProtocolLen, (const u_char *)password,
                strlen(password), key->bytes, &key->length);
    table_put(&master_keys[auth], arena_strdup(&master_key_arena, password), key);
    return key;
}

void usm_free_master_keys(void)
{
    for (size_t i = 0; i < COUNT(master_keys); i++)
        table_free(&master_keys[i]);
    arena_free(&master_key_arena);
}

/* Returns the key Kul, localised to the user's engine ID (RFC 3414, section 2.6). The caller owns
 * the key. */
static u_char *localised_key(const struct usmUser *user, enum auth auth, const char *password,
                             size_t *length)
{
    const struct master_key *master = master_key(user, auth, password);
    u_char *key = xcalloc(KEY_SIZE, 1);

    *length = KEY_SIZE;
    generate_kul(user->authProtocol, (u_int)user->authProtocolLen, user->engineID,
                 user->engineIDLen, master->bytes, master->length, key, length);
    return key;
}

static void set_protocol(oid **owner, const oid *protocol, const size_t *length)
{
    free(*owner);
    *owner = snmp_duplicate_objid(protocol, *length);
}

bool usm_is_engine(const struct usm *usm, const unsigned char *engine, size_t length)
{
    return usm->user && usm->user->engineIDLen == length &&
           !memcmp(usm->user->engineID, engine, length);
}

void usm_set_engine(struct usm *usm, const struct credentials *credentials,
                    const unsigned char *engine, size_t length)
{
    if (usm_is_engine(usm, engine, length))
        return;
    usm_forget(usm);

    struct usmUser *user = usm_create_user();

    usm->user = user;
    user->name = xstrdup(credentials->username);
    user->secName = xstrdup(credentials->username);
    user->engineID = netsnmp_memdup(engine, length);
    user->engineIDLen = length;
    if (credentials->auth_password) {
        set_protocol(&user->authProtocol,
                     sc_get_auth_oid(auth_types[credentials->auth], &user->authProtocolLen),
                     &user->authProtocolLen);
        user->authKey =
            localised_key(user, credentials->auth, credentials->auth_password, &user->authKeyLen);
    }
    if (credentials->priv_password) {
        set_protocol(&user->privProtocol,
                     sc_get_priv_oid(priv_types[credentials->priv], &user->privProtocolLen),
                     &user->privProtocolLen);
        user->privKey =
            localised_key(user, credentials->auth, credentials->priv_password, &user->privKeyLen);
        /* AES-192 and AES-256 may need a longer key than the hash gives. */
        usm_extend_user_kul(user, KEY_SIZE);
    }
}

/* snmpEngineBoots must increase with every start (RFC 3414, section 2.2.2). The number of seconds
 * since BOOTS_EPOCH does so, and needs no storage. */
void usm_start_engine(const unsigned char *id, size_t length)
{
    char boots[24];

    netsnmp_start();
    set_exact_engineID(id, length);
    snprintf(boots, sizeof boots, "%lld", (long long)MAX(time(NULL) - BOOTS_EPOCH, 1));
    engineBoots_conf("engineBoots", boots);
}

struct usm usm_local(const struct credentials *credentials)
{
    u_char engine[MAX_ENGINE_ID_BYTES];
    struct usm local = { 0 };

    usm_set_engine(&local, credentials, engine, snmpv3_get_engineID(engine, sizeof engine));
    local.boots = (unsigned)snmpv3_local_snmpEngineBoots();
    local.time = (unsigned)snmpv3_local_snmpEngineTime();
    local.time_read_at = clock_monotonic();
    return local;
}

void usm_forget(struct usm *usm)
{
    if (usm->user)
        usm_remove_user(usm->user); /* The user may still be installed. */
    usm_free_user(usm->user);
    *usm = (struct usm){ 0 };
}

void usm_install(const struct usm *usm, bool with_clock)
{
    if (!usm->user)
        return;
    usm_add_user(usm->user);
    if (with_clock && usm->time_read_at) {
        unsigned elapsed = (unsigned)((clock_monotonic() - usm->time_read_at) / SECOND);

        set_enginetime(usm->user->engineID, (u_int)usm->user->engineIDLen, usm->boots,
                       usm->time + elapsed, TRUE);
    }
}

void usm_save_clock(struct usm *usm)
{
    get_enginetime(usm->user->engineID, (u_int)usm->user->engineIDLen, &usm->boots, &usm->time,
                   FALSE);
    usm->time_read_at = clock_monotonic();
}

void usm_uninstall(const struct usm *usm)
{
    if (usm->user)
        usm_remove_user(usm->user);
    free_etimelist();
}

int usm_security_level(const struct credentials *credentials)
{
    if (credentials->priv_password)
        return SNMP_SEC_LEVEL_AUTHPRIV;
    return credentials->auth_password ? SNMP_SEC_LEVEL_AUTHNOPRIV : SNMP_SEC_LEVEL_NOAUTH;
}
