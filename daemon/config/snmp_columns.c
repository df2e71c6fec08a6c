#include "config/snmp_columns.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "text/words.h"

enum { MAX_HEADING = 80 };

/* In the order of RFC 3411, which is also that of Zabbix's numbers. */
enum security_level { NO_AUTH_NO_PRIV, AUTH_NO_PRIV, AUTH_PRIV, LEVEL_NOT_STATED };

/* The first spelling of each column is its key in the config's `credentials`. */
static const char *const *const spellings[SNMP_COLUMNS] = {
    [COLUMN_VERSION] = WORDS("version", "ver"),
    [COLUMN_PORT] = WORDS("port", "udp port"),
    [COLUMN_COMMUNITY] =
        WORDS("community", "community string", "community name", "ro community", "read community",
              "read only community", "get community", "community ro", "community read",
              "community read only", "ro community string", "read community string", "ro string"),
    [COLUMN_COMMUNITY_FILE] = WORDS("community_file"),
    [COLUMN_USERNAME] = WORDS("username", "user", "auth name", "auth user", "auth username",
                              "security name", "sec name"),
    [COLUMN_CONTEXT] = WORDS("context", "context name"),
    [COLUMN_SECURITY_LEVEL] = WORDS("security_level", "auth level", "sec level"),
    [COLUMN_AUTH_PROTOCOL] = WORDS("auth_protocol", "auth algo", "auth algorithm", "auth proto",
                                   "authentication protocol"),
    [COLUMN_AUTH_PASSWORD] =
        WORDS("auth_password", "auth pass", "auth passphrase", "auth key",
              "authentication password", "authentication passphrase", "authentication key"),
    [COLUMN_AUTH_PASSWORD_FILE] = WORDS("auth_password_file"),
    [COLUMN_PRIV_PROTOCOL] = WORDS("priv_protocol", "crypto algo", "priv algo", "priv algorithm",
                                   "priv proto", "privacy protocol", "encryption protocol"),
    [COLUMN_PRIV_PASSWORD] =
        WORDS("priv_password", "crypto pass", "priv pass", "priv passphrase", "priv key",
              "privacy password", "privacy passphrase", "privacy key", "encryption password"),
    [COLUMN_PRIV_PASSWORD_FILE] = WORDS("priv_password_file"),
};

/* Moves *text past the first of the prefixes that it starts with. Returns false if there is none.
 */
static bool skip_prefix(const char **text, const char *const *prefixes)
{
    for (; *prefixes; prefixes++) {
        if (!strncmp(*text, *prefixes, strlen(*prefixes))) {
            *text += strlen(*prefixes);
            return true;
        }
    }
    return false;
}

/* Keeps only letters and digits, in lower case: "{$SNMP_PORT}" becomes "snmpport". */
static const char *squash(const char *text, char squashed[MAX_HEADING + 1])
{
    size_t length = 0;

    for (; *text && length < MAX_HEADING; text++)
        if (isascii(*text) && isalnum((unsigned char)*text))
            squashed[length++] = (char)tolower((unsigned char)*text);
    squashed[length] = '\0';
    return squashed;
}

struct snmp_heading snmp_columns_recognise(const char *heading)
{
    char squashed[MAX_HEADING + 1];
    const char *name = squash(heading, squashed);

    skip_prefix(&name, WORDS("cf", "customfields", "customfielddata", "customfield"));

    bool says_snmp = skip_prefix(
        &name, WORDS("snmpv3", "snmpv2c", "snmpv2", "snmpv1", "snmp3", "snmp", "v3", "v2c"));

    if (says_snmp && words_find(WORDS("password", "passphrase"), name) >= 0)
        return (struct snmp_heading){ COLUMN_AUTH_PASSWORD, false };
    if (says_snmp && words_find(WORDS("ro", "string", "comm"), name) >= 0)
        return (struct snmp_heading){ COLUMN_COMMUNITY, false };

    enum snmp_column column = 0;
    bool is_common_word = words_find(WORDS("version", "ver", "port", "udpport", "username", "user",
                                           "context", "securitylevel"),
                                     name) >= 0;

    while (column < SNMP_COLUMNS && words_find_loosely(spellings[column], name) < 0)
        column++;
    return (struct snmp_heading){ column, is_common_word && !says_snmp };
}

const char *snmp_columns_version(const char *cell)
{
    char squashed[MAX_HEADING + 1];
    const char *version = squash(cell, squashed);

    skip_prefix(&version, WORDS("snmp"));
    skip_prefix(&version, WORDS("v"));
    if (words_find(WORDS("2", "2c"), version) >= 0)
        return "2c";
    if (!strcmp(version, "1"))
        return "1";
    return !strcmp(version, "3") ? "3" : NULL;
}

uint16_t snmp_columns_port(const char *cell)
{
    char *end;
    long port = strtol(cell, &end, 10);

    /* A column with gaps is often exported as real numbers: "161.0". */
    if (*end == '.')
        end += 1 + strspn(end + 1, "0");
    return !*end && port > 0 && port <= UINT16_MAX ? (uint16_t)port : 0;
}

/* A row on its way to the form of an entry of the config's `credentials`. */
struct row {
    const char *const *cells;
    struct yaml map;
    struct arena *arena;
    struct diag *err;
};

/* Each column of a secret is followed by the column that names a file instead. */
static bool has_secret(const struct row *row, enum snmp_column secret)
{
    return row->cells[secret] || row->cells[secret + 1];
}

static void copy_cell(struct row *row, enum snmp_column column)
{
    if (row->cells[column])
        yaml_add(&row->map, spellings[column][0], row->cells[column], row->arena);
}

static void copy_secret(struct row *row, enum snmp_column secret)
{
    const char *cell = row->cells[secret];

    if (cell && (!cell[strspn(cell, "*")] || !strncmp(cell, "{$", 2)))
        diag_fail(row->err, row->map.place,
                  "%s is masked or is the name of a macro; export the value itself, or leave the "
                  "cell empty",
                  spellings[secret][0]);
    copy_cell(row, secret);
    copy_cell(row, secret + 1);
}

static enum security_level stated_level(struct row *row)
{
    const char *cell = row->cells[COLUMN_SECURITY_LEVEL];

    if (!cell)
        return LEVEL_NOT_STATED;

    int at =
        words_find_loosely(WORDS("noAuthNoPriv", "authNoPriv", "authPriv", "0", "1", "2"), cell);

    if (at >= 0)
        return (enum security_level)(at % LEVEL_NOT_STATED);
    diag_fail(row->err, row->map.place,
              "the security level is unknown; write noAuthNoPriv, authNoPriv or authPriv");
    return LEVEL_NOT_STATED;
}

/* Exports fill in a default protocol even where there is no password, and keep old passwords after
 * the level was lowered. So only what the level needs is copied. */
static void copy_user(struct row *row)
{
    static const struct {
        enum security_level from;
        enum snmp_column protocol, password;
    } layers[] = { { AUTH_NO_PRIV, COLUMN_AUTH_PROTOCOL, COLUMN_AUTH_PASSWORD },
                   { AUTH_PRIV, COLUMN_PRIV_PROTOCOL, COLUMN_PRIV_PASSWORD } };
    enum security_level level = stated_level(row);

    copy_cell(row, COLUMN_USERNAME);
    copy_cell(row, COLUMN_CONTEXT);
    for (size_t i = 0; i < COUNT(layers) && level >= layers[i].from; i++) {
        if (has_secret(row, layers[i].password)) {
            copy_cell(row, layers[i].protocol);
            copy_secret(row, layers[i].password);
        } else if (level != LEVEL_NOT_STATED) {
            yaml_require(&row->map, spellings[layers[i].password][0], row->err);
        }
    }
}

static const char *version_of(const struct row *row)
{
    if (row->cells[COLUMN_VERSION])
        return snmp_columns_version(row->cells[COLUMN_VERSION]);
    if (has_secret(row, COLUMN_AUTH_PASSWORD))
        return "3";
    if (has_secret(row, COLUMN_COMMUNITY))
        return "2c";
    return "3";
}

const struct credentials *snmp_columns_credentials(const char *const cells[SNMP_COLUMNS],
                                                   const struct credentials *fallback,
                                                   struct place place, struct arena *arena,
                                                   struct diag *err)
{
    struct row row = {
        .cells = cells,
        .map = { .type = YAML_MAP, .place = place, .key = "this row", .confidential = true },
        .arena = arena,
        .err = err,
    };
    bool has_user = cells[COLUMN_USERNAME] || has_secret(&row, COLUMN_AUTH_PASSWORD);
    bool has_community = has_secret(&row, COLUMN_COMMUNITY);
    const char *version = version_of(&row);

    if (!cells[COLUMN_VERSION] && !has_user && !has_community)
        return fallback;
    if (!version) {
        diag_fail(err, place, "the SNMP version is unknown; write 1, 2c or 3");
        return NULL;
    }

    bool is_v3 = !strcmp(version, "3");

    if (is_v3 && !has_user && fallback->version == VERSION_3)
        return fallback;
    yaml_add(&row.map, "version", version, arena);
    if (is_v3)
        copy_user(&row);
    else if (has_community)
        copy_secret(&row, COLUMN_COMMUNITY);
    else if (fallback->version != VERSION_3)
        yaml_add(&row.map, "community", fallback->community, arena);
    else
        yaml_require(&row.map, "community", err);

    struct credentials parsed = credentials_parse(&row.map, arena, err);

    return diag_failed(err) ? NULL : arena_copy(arena, &parsed, 1, sizeof parsed);
}
