#include "config/destinations.h"

#include <string.h>

#include "base/units.h"
#include "config/agents.h"
#include "config/files.h"
#include "text/words.h"

#define COMMON_KEYS                                                                                \
    "type", "name", "min_severity", "types", "labels", "max_rate", "timeout", "heartbeat"
#define HTTP_KEYS "url", "url_file", "token", "token_file", "ca_file", "source_address"

enum {
    TRAP_PORT = 162,
    SYSLOG_PORT = 514,
    HTTP_PORT = 80,
    FACILITY_DAEMON = 3,
    FACILITY_LOCAL0 = 16,
    MAX_SOCKET_PATH = 107, /* the size of sun_path, less its NUL */
};

const char *const medium_names[MEDIA + 1] = { "trap",    "inform",       "syslog", "journal",
                                              "webhook", "alertmanager", NULL };

static const char *const *const keys[MEDIA] = {
    [MEDIUM_TRAP] = WORDS(COMMON_KEYS, "address", "source_address", "credentials"),
    [MEDIUM_INFORM] = WORDS(COMMON_KEYS, "address", "source_address", "credentials"),
    [MEDIUM_SYSLOG] = WORDS(COMMON_KEYS, "address", "source_address", "transport", "facility"),
    [MEDIUM_JOURNAL] = WORDS(COMMON_KEYS, "socket"),
    [MEDIUM_WEBHOOK] = WORDS(COMMON_KEYS, HTTP_KEYS, "secret", "secret_file"),
    [MEDIUM_ALERTMANAGER] = WORDS(COMMON_KEYS, HTTP_KEYS),
};

static bool name_in_use(const struct config *config, const char *name)
{
    VEC_EACH (other, config->destinations)
        if (!strcmp(other->name, name))
            return true;
    return false;
}

static bool identity_in_use(const struct config *config, const char *identity)
{
    VEC_EACH (other, config->destinations)
        if (!strcmp(other->identity, identity))
            return true;
    return false;
}

/* Completes the destination's name and identity, and adds it. `target` is its full address or URL,
 * and `shown` is the part of that which holds no secret. The identity of a named destination is
 * its name, so it keeps its undelivered notifications when its address changes. */
static void add_destination(struct config *config, struct destination d, struct place place,
                            const char *shown, const char *target, struct diag *err)
{
    struct arena *arena = &config->arena;

    if (d.name) {
        if (!d.identity)
            d.identity = d.name;
    } else {
        const char *plain = arena_printf(arena, "%s %s", medium_names[d.medium], shown);

        d.identity = arena_printf(arena, "%s %08x", plain, (unsigned)table_hash(target));
        d.name = plain;
        for (int n = 2; name_in_use(config, d.name); n++)
            d.name = arena_printf(arena, "%s (%d)", plain, n);
    }
    agents_check_source(d.source_address, d.endpoint, place, err);
    if (identity_in_use(config, d.identity) || name_in_use(config, d.name))
        diag_fail(err, place,
                  "this destination is listed twice; remove one, or give each a name of its own");
    VEC_PUSH(config->destinations, d);
}

/* Returns the length of a leading "http://" or "https://", or 0 if there is neither. */
static size_t scheme_length(const char *url)
{
    static const char *const schemes[] = { "http://", "https://" };

    for (size_t i = 0; i < COUNT(schemes); i++)
        if (!strncasecmp(url, schemes[i], strlen(schemes[i])))
            return strlen(schemes[i]);
    return 0;
}

/* Errors do not quote the URL, because it may hold a password. */
static void add_url(struct config *config, struct destination d, struct place place,
                    const char *url, bool one_of_several, struct diag *err)
{
    struct arena *arena = &config->arena;
    size_t scheme = scheme_length(url);
    const char *authority = arena_strndup(arena, url + scheme, strcspn(url + scheme, "/?#"));
    const char *at_sign = strrchr(authority, '@');
    const char *host = at_sign ? at_sign + 1 : authority;
    size_t length = strlen(url);

    if (!scheme || strpbrk(url, " \t\n") || !endpoint_parse(host, HTTP_PORT, arena, &d.endpoint)) {
        diag_fail(err, place,
                  "the url is malformed; write it like https://HOST:PORT/PATH, without spaces");
        return;
    }
    while (url[length - 1] == '/')
        length--;
    if (d.medium == MEDIUM_WEBHOOK || strstr(url, "/api/v2/alerts"))
        d.url = url;
    else
        d.url = arena_printf(arena, "%.*s/api/v2/alerts", (int)length, url);
    /* The first of several URLs keeps the identity that it had when it was the only URL. */
    if (d.name && !identity_in_use(config, d.name))
        d.identity = d.name;
    if (d.name && one_of_several)
        d.name = arena_printf(arena, "%s %s", d.name, host);
    add_destination(config, d, place, host, url, err);
}

static void add_urls(struct config *config, struct destination d, const struct yaml *node,
                     struct diag *err)
{
    struct arena *arena = &config->arena;

    d.secret = files_secret(node, "secret", arena, err);
    d.token = files_secret(node, "token", arena, err);
    d.ca_file = files_path(yaml_get(node, "ca_file"), arena, err);
    if (d.token && strchr(d.token, '\n'))
        diag_fail(err, node->place, "the token has several lines; put it on one");
    if (yaml_get(node, "url_file")) {
        const char *url = files_secret(node, "url", arena, err);

        add_url(config, d, node->place, url ? url : "", false, err);
        return;
    }

    const struct yaml *urls = yaml_require(node, "url", err);

    if (urls && !yaml_count(urls))
        diag_fail(err, urls->place, "url is an empty list; give at least one");
    YAML_EACH (url, urls)
        add_url(config, d, url->place, yaml_text(url, "", err), yaml_count(urls) > 1, err);
}

static void add_address(struct config *config, struct destination d, const struct yaml *node,
                        struct diag *err)
{
    const struct yaml *address = yaml_require(node, "address", err);
    const char *text = yaml_text(address, NULL, err);
    int facility = yaml_choice(yaml_get(node, "facility"), 0,
                               WORDS("daemon", "local0", "local1", "local2", "local3", "local4",
                                     "local5", "local6", "local7"),
                               err);

    if (!text)
        return;
    if (!endpoint_parse(text, d.medium == MEDIUM_SYSLOG ? SYSLOG_PORT : TRAP_PORT, &config->arena,
                        &d.endpoint))
        diag_fail(err, address->place, "\"%.80s\" is no address; " ENDPOINT_HINT,
                  yaml_shown(address));
    d.facility = facility ? FACILITY_LOCAL0 + facility - 1 : FACILITY_DAEMON;
    d.tcp = yaml_choice(yaml_get(node, "transport"), 0, WORDS("udp", "tcp"), err);
    d.credentials = agents_choose_credentials(config, yaml_get(node, "credentials"), err);
    if (d.medium != MEDIUM_SYSLOG && d.credentials && d.credentials->version == VERSION_1)
        diag_fail(err, node->place,
                  "notifications are not sent with SNMPv1; name credentials of version 2c or 3");
    add_destination(config, d, node->place, text, text, err);
}

static void add_journal(struct config *config, struct destination d, const struct yaml *node,
                        struct diag *err)
{
    const char *path = files_path(yaml_get(node, "socket"), &config->arena, err);

    d.endpoint.host = path ? path : "/run/systemd/journal/socket";
    if (strlen(d.endpoint.host) > MAX_SOCKET_PATH)
        diag_fail(err, node->place, "the socket's path is too long; use at most %d bytes",
                  MAX_SOCKET_PATH);
    add_destination(config, d, node->place, d.endpoint.host, d.endpoint.host, err);
}

void destinations_add(struct config *config, const struct yaml *node, struct diag *err)
{
    if (!yaml_is_map(node, NULL, err))
        return;

    enum medium medium =
        (enum medium)yaml_choice(yaml_require(node, "type", err), 0, medium_names, err);

    if (diag_failed(err) || !yaml_is_map(node, keys[medium], err))
        return;

    bool is_snmp = medium == MEDIUM_TRAP || medium == MEDIUM_INFORM;
    struct destination d = {
        .medium = medium,
        .name = yaml_text(yaml_get(node, "name"), NULL, err),
        .min_severity = (enum severity)yaml_choice(yaml_get(node, "min_severity"), SEVERITY_WARNING,
                                                   severity_names, err),
        .labels = labels_parse(yaml_get(node, "labels"), &config->arena, err),
        .source_address = agents_parse_source(config, yaml_get(node, "source_address"), err),
        .max_rate = yaml_number(yaml_get(node, "max_rate"), 100, 0.01, 1e6, err),
        .timeout = yaml_duration(yaml_get(node, "timeout"), 10 * SECOND, 10, 5 * MINUTE, err),
        .heartbeat =
            yaml_duration(yaml_get(node, "heartbeat"), is_snmp ? 5 * MINUTE : 0, 0, 30 * DAY, err),
    };

    if (d.heartbeat && d.heartbeat < SECOND)
        diag_fail(err, node->place,
                  "heartbeat is too short; set it to 1s or more, or to 0s for none");
    YAML_EACH (type, yaml_get(node, "types"))
        d.types |= 1U << yaml_choice(type, 0, alarm_type_names, err);
    if (!d.types)
        d.types = ~0U;
    if (medium == MEDIUM_WEBHOOK || medium == MEDIUM_ALERTMANAGER)
        add_urls(config, d, node, err);
    else if (medium == MEDIUM_JOURNAL)
        add_journal(config, d, node, err);
    else
        add_address(config, d, node, err);
}
