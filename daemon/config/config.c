#include "config/config.h"

#include <arpa/inet.h>
#include <string.h>

#include "base/units.h"
#include "config/agents.h"
#include "config/files.h"
#include "config/inventory.h"
#include "config/profiles.h"
#include "text/textfile.h"
#include "text/words.h"

/* The recent figures are computed from raw rows, so those must outlast a month. */
#define MIN_RETENTION (32 * DAY)

enum { DNS_PORT = 53, TRAP_PORT = 162, HTTP_PORT = 9470 };

enum { MIN_ENGINE_ID_BYTES = 5 }; /* RFC 3411, SnmpEngineID */
enum { MAX_SCHEMA_BYTES = 1 << 20 };

/* Parses an IP address with an optional port. The only host name allowed is "localhost". */
static struct endpoint parse_numeric_endpoint(struct config *config, const struct yaml *node,
                                              uint16_t port, struct diag *err)
{
    const char *text = yaml_text(node, "127.0.0.1", err);
    struct endpoint endpoint = { "127.0.0.1", port };
    struct in6_addr address;
    bool parsed = endpoint_parse(text, port, &config->arena, &endpoint);

    if (parsed && !strcmp(endpoint.host, "localhost"))
        endpoint.host = "127.0.0.1";
    if (!parsed || (inet_pton(AF_INET, endpoint.host, &address) != 1 &&
                    inet_pton(AF_INET6, endpoint.host, &address) != 1))
        diag_fail(err, node->place,
                  "%s is \"%.80s\"; write a numeric address and a port, such as 127.0.0.1:%u",
                  node->key, yaml_shown(node), port);
    return endpoint;
}

static void parse_token(struct config *config, const struct yaml *node, struct diag *err)
{
    if (!yaml_is_map(node, WORDS("name", "role", "token", "token_file"), err))
        return;

    static const enum role roles[] = { ROLE_READ, ROLE_ADMIN };
    struct token token;

    token.name = yaml_text(yaml_require(node, "name", err), "", err);
    token.role = roles[yaml_choice(yaml_get(node, "role"), 0, WORDS("read", "admin"), err)];
    token.secret = files_secret(node, "token", &config->arena, err);

    if (!token.secret || strlen(token.secret) < MIN_TOKEN_LENGTH) {
        diag_fail(err, node->place,
                  "a token needs %d characters or more; make one with `openssl rand -hex 24`",
                  MIN_TOKEN_LENGTH);
        return;
    }
    VEC_EACH (other, config->http.tokens)
        if (!strcmp(other->secret, token.secret))
            diag_fail(err, node->place,
                      "this token is the same as that of \"%s\"; give each its own", other->name);
    config->http.tokens.at[config->http.tokens.n++] = token;
}

static void parse_http(struct config *config, const struct yaml *node, struct diag *err)
{
    const struct yaml *listen = yaml_get(node, "listen");
    const struct yaml *tokens = yaml_get(node, "tokens");
    const struct yaml *tls = yaml_get(node, "tls");

    yaml_is_map(node, WORDS("listen", "tokens", "tls", "max_import_mb"), err);
    config->http.max_import_bytes =
        INT64_C(1000000) * yaml_int(yaml_get(node, "max_import_mb"), 10000, 1, 1000000, err);
    if (yaml_is_map(tls, WORDS("certificate_file", "key_file"), err)) {
        config->http.certificate =
            files_text(yaml_require(tls, "certificate_file", err), &config->arena, err);
        config->http.key = files_text(yaml_require(tls, "key_file", err), &config->arena, err);
    }
    config->http.listen = parse_numeric_endpoint(config, listen, HTTP_PORT, err);
    config->http.tokens.at = ARENA_NEW(&config->arena, struct token, yaml_count(tokens));
    YAML_EACH (token, tokens)
        parse_token(config, token, err);
    if (!listen || endpoint_is_loopback(config->http.listen.host))
        return;
    if (!config->http.tokens.n)
        diag_fail(
            err, listen->place,
            "listening beyond loopback needs tokens; add http.tokens, or listen on 127.0.0.1");
    if (!tls)
        VEC_PUSH(
            config->warnings,
            arena_printf(&config->arena,
                         "%s:%u: without TLS, tokens cross the network in the clear; add http.tls",
                         listen->place.file, listen->place.line));
}

static void parse_credentials(struct config *config, const struct yaml *node, struct diag *err)
{
    const struct yaml *first = NULL;
    size_t capacity = 1; /* for the implicit "default" */

    /* Keep this an `if` that tests the pointer. Debian 13's gcc 14.2 turns
     * `1 + (is_map ? node->n : 0)` into a multiplication, which reads through a NULL node. */
    if (node && yaml_is_map(node, NULL, err)) {
        first = node->first;
        capacity += node->n;
    }
    config->credentials.at = ARENA_NEW(&config->arena, struct credentials, capacity);
    for (const struct yaml *entry = first; entry; entry = entry->next)
        config->credentials.at[config->credentials.n++] =
            credentials_parse(entry, &config->arena, err);
    if (!yaml_get(node, "default"))
        config->credentials.at[config->credentials.n++] =
            credentials_parse(NULL, &config->arena, err);
}

/* The default is net-snmp's enterprise number followed by the text "lifetimed" (RFC 3411). */
static void parse_engine_id(struct trap_config *traps, const struct yaml *node, struct diag *err)
{
    const char *text = yaml_text(node, "80001f88046c69666574696d6564", err);

    if (!strncasecmp(text, "0x", 2))
        text += 2;

    size_t digits = strspn(text, "0123456789abcdefABCDEF");

    if (text[digits] || digits % 2 || digits / 2 < MIN_ENGINE_ID_BYTES ||
        digits / 2 > MAX_ENGINE_ID_BYTES) {
        diag_fail(err, node->place, "engine_id is malformed; write %d to %d bytes in hexadecimal",
                  MIN_ENGINE_ID_BYTES, MAX_ENGINE_ID_BYTES);
        return;
    }
    for (; *text; text += 2)
        traps->engine_id[traps->engine_id_length++] =
            (unsigned char)strtoul((char[]){ text[0], text[1], 0 }, NULL, 16);
}

static void parse_traps(struct config *config, const struct yaml *node, struct diag *err)
{
    yaml_is_map(node, WORDS("listen", "forwarders", "engine_id"), err);
    if (yaml_get(node, "listen"))
        config->traps.listen =
            parse_numeric_endpoint(config, yaml_get(node, "listen"), TRAP_PORT, err);
    config->traps.forwarders =
        agents_parse_addresses(yaml_get(node, "forwarders"), &config->arena, err);
    parse_engine_id(&config->traps, yaml_get(node, "engine_id"), err);
}

static void parse_settings(struct config *config, const struct yaml *root, struct diag *err)
{
    const struct yaml *poll = yaml_get(root, "poll");
    const struct yaml *alarms = yaml_get(root, "alarms");
    const struct yaml *costs = yaml_get(root, "costs");
    const char *database = files_path(yaml_get(root, "database"), &config->arena, err);

    config->database = database ? database : DEFAULT_DATABASE;

    config->poll = (struct poll_settings){
        .state_interval = MINUTE,
        .current_interval = HOUR,
        .timeout = 2 * SECOND,
        .retries = 2,
        .max_request_rate = 20,
    };
    if (yaml_is_map(poll, WORDS(POLL_KEYS, "retire_after", "name_server"), err))
        agents_parse_poll(config, poll, &config->poll, err);
    if (yaml_get(poll, "name_server"))
        config->name_server =
            parse_numeric_endpoint(config, yaml_get(poll, "name_server"), DNS_PORT, err);
    config->retire_after =
        yaml_duration(yaml_get(poll, "retire_after"), 30 * DAY, SECOND, 100 * YEAR, err);

    yaml_is_map(alarms, WORDS("lead_time", "af_limit"), err);
    config->alarms.lead_time =
        yaml_duration(yaml_get(alarms, "lead_time"), YEAR, 0, 100 * YEAR, err);
    config->alarms.af_limit = yaml_number(yaml_get(alarms, "af_limit"), 1.2, 0, 1e6, err);

    yaml_is_map(costs, WORDS("energy", "labour", "penalty"), err);
    config->costs.energy = yaml_number(yaml_get(costs, "energy"), 0.16, 0, 1e9, err);
    config->costs.labour = yaml_number(yaml_get(costs, "labour"), 190, 0, 1e9, err);
    config->costs.penalty = yaml_number(yaml_get(costs, "penalty"), 1200, 0, 1e9, err);
}

static struct depot parse_depot(const struct yaml *node, struct diag *err)
{
    double latitude, longitude;

    if (!yaml_is_map(node, WORDS("name", "latitude", "longitude", "crews"), err))
        return (struct depot){ 0 };
    yaml_require(node, "latitude", err);
    agents_parse_coordinates(node, &latitude, &longitude, err);
    return (struct depot){
        .name = yaml_text(yaml_require(node, "name", err), "", err),
        .where = tour_point(latitude, longitude),
        .crews = yaml_int(yaml_get(node, "crews"), 2, 1, 1000, err),
    };
}

static void parse_plan(struct config *config, const struct yaml *node, struct diag *err)
{
    const struct yaml *listed = yaml_get(node, "depots");
    struct depot *depots = ARENA_NEW(&config->arena, struct depot, yaml_count(listed));
    struct plan_settings *plan = &config->plan;

    yaml_is_map(node,
                WORDS("window", "depots", "speed", "detour", "swap_time", "shift",
                      "order_lead_time", "service_level"),
                err);
    plan->window = yaml_duration(yaml_get(node, "window"), YEAR, 0, 100 * YEAR, err);
    plan->order_lead_time =
        yaml_duration(yaml_get(node, "order_lead_time"), 90 * DAY, 0, 10 * YEAR, err);
    plan->service_level = yaml_number(yaml_get(node, "service_level"), 0.95, 0.5, 0.999999, err);
    plan->logistics = (struct logistics){
        .speed = yaml_number(yaml_get(node, "speed"), 70, 1, 1000, err),
        .detour = yaml_number(yaml_get(node, "detour"), 1, 1, 10, err),
        .swap_time =
            in_hours(yaml_duration(yaml_get(node, "swap_time"), 2 * HOUR, MINUTE, 30 * DAY, err)),
        .shift = in_hours(yaml_duration(yaml_get(node, "shift"), 8 * HOUR, HOUR, 30 * DAY, err)),
        .depots.at = depots,
    };
    YAML_EACH (depot, listed)
        depots[plan->logistics.depots.n++] = parse_depot(depot, err);
}

/* Returns 0 for "forever", which is the default. */
static int64_t parse_retention_period(struct config *config, const struct yaml *node,
                                      struct diag *err)
{
    if (!node || words_equal(node->text, "forever"))
        return 0;

    int64_t period = yaml_duration(node, 0, SECOND, 1000 * YEAR, err);

    if (!period || period >= MIN_RETENTION)
        return period;
    VEC_PUSH(config->warnings,
             arena_printf(&config->arena,
                          "%s:%u: %s are kept for 32 days at least, which the recent figures need",
                          node->place.file, node->place.line, node->key));
    return MIN_RETENTION;
}

static void parse_retention(struct config *config, const struct yaml *node, struct diag *err)
{
    yaml_is_map(node, WORDS("transitions", "counters"), err);
    config->retention.transitions =
        parse_retention_period(config, yaml_get(node, "transitions"), err);
    config->retention.counters = parse_retention_period(config, yaml_get(node, "counters"), err);
}

static void parse_metrics(struct config *config, const struct yaml *node, struct diag *err)
{
    yaml_is_map(node, WORDS("kinds"), err);
    if (!yaml_get(node, "kinds"))
        config->metric_kinds = 1U << KIND_EDFA | 1U << KIND_OLT | 1U << KIND_BASE_STATION;
    YAML_EACH (kind, yaml_get(node, "kinds"))
        config->metric_kinds |= 1U << yaml_choice(kind, 0, kind_names, err);
}

static void parse_shard(struct shard *shard, const struct yaml *node, struct diag *err)
{
    if (!yaml_is_map(node, WORDS("index", "count"), err))
        return;
    shard->count = yaml_int(yaml_require(node, "count", err), 1, 1, MAX_SHARDS, err);
    shard->index = yaml_int(yaml_require(node, "index", err), 0, 0, shard->count - 1, err);
}

static void parse_postgres(struct config *config, const struct yaml *node, struct diag *err)
{
    struct postgres_config *postgres = &config->postgres;
    struct buf schema = { 0 };

    if (!yaml_is_map(node, WORDS("url", "url_file", "name", "interval"), err))
        return;
#ifndef HAVE_LIBPQ
    diag_fail(
        err, node->place,
        "this lifetimed was built without libpq; build it again with that, or remove postgres");
#endif
    postgres->url = files_secret(node, "url", &config->arena, err);
    postgres->name = yaml_text(yaml_get(node, "name"), NULL, err);
    postgres->interval = yaml_duration(yaml_get(node, "interval"), 5 * MINUTE, SECOND, DAY, err);
    if (!postgres->url)
        diag_fail(
            err, node->place,
            "postgres needs a url or a url_file; write one like postgresql://USER@HOST/DATABASE");
    textfile_load(files_shipped("postgres.sql", &config->arena), MAX_SCHEMA_BYTES, &schema, err);
    postgres->schema = arena_strdup(&config->arena, buf_text(&schema));
    buf_free(&schema);
}

/* A file that has nothing but comments is empty too. */
static bool is_empty(const struct config *config)
{
    return config->root && config->root->n == 0;
}

static void warn_if_empty(struct config *config)
{
    if (is_empty(config))
        VEC_PUSH(config->warnings,
                 arena_printf(&config->arena,
                              "%s: the file is empty, so nothing is polled, nobody is notified, "
                              "and the database is %s; if the file was cut off, restore it",
                              config->path, config->database));
}

/* `in_force` is NULL unless this is a reload. */
static struct config *load(const char *path, const struct config *in_force, struct diag *err)
{
    struct config *config = xcalloc(1, sizeof *config);
    const struct yaml *root = path ? yaml_load_confidential(path, &config->arena, err) : NULL;

    config->path = arena_strdup(&config->arena, path);
    config->root = root;
    yaml_is_map(root,
                WORDS("database", "http", "poll", "credentials", "profiles", "models", "costs",
                      "alarms", "agents", "inventory", "traps", "notify", "metrics", "plan",
                      "retention", "shard", "postgres"),
                err);
    parse_settings(config, root, err);
    parse_http(config, yaml_get(root, "http"), err);
    parse_traps(config, yaml_get(root, "traps"), err);
    parse_credentials(config, yaml_get(root, "credentials"), err);
    parse_retention(config, yaml_get(root, "retention"), err);
    parse_shard(&config->shard, yaml_get(root, "shard"), err);
    parse_postgres(config, yaml_get(root, "postgres"), err);
    parse_plan(config, yaml_get(root, "plan"), err);
    parse_metrics(config, yaml_get(root, "metrics"), err);
    YAML_EACH (destination, yaml_get(root, "notify"))
        destinations_add(config, destination, err);
    profiles_load(config, yaml_get(root, "profiles"), err);
    models_load(&config->models, yaml_get(root, "models"), &config->arena, err);
    config->models.in_force = in_force ? &in_force->models : NULL;
    YAML_EACH (agent, yaml_get(root, "agents"))
        if (!diag_failed(err))
            agents_add(config, agent, err);
    YAML_EACH (item, yaml_get(root, "inventory")) {
        const char *inventory = files_path(item, &config->arena, err);

        if (inventory && !diag_failed(err))
            inventory_load(config, inventory, err);
    }
    config->models.in_force = NULL;
    if (!diag_failed(err)) {
        warn_if_empty(config);
        agents_check_former_names(config);
        agents_drop_secret_labels(config);
        files_warn_of_secrets(root, &config->warnings, &config->arena);
        return config;
    }
    config_free(config);
    return NULL;
}

struct config *config_load(const char *path, struct diag *err)
{
    return load(path, NULL, err);
}

struct config *config_reload(const struct config *in_force, struct diag *err)
{
    return load(in_force->path, in_force, err);
}

struct config *config_hold(const struct config *config)
{
    struct config *held = (struct config *)config; /* The count is no part of the settings. */

    held->holds++;
    return held;
}

void config_free(struct config *config)
{
    if (!config)
        return;
    if (config->holds > 0) {
        config->holds--;
        return;
    }
    models_free(&config->models);
    free((void *)config->profiles.at);
    VEC_FREE(config->warnings);
    VEC_FREE(config->destinations);
    VEC_FREE(config->agents);
    table_free(&config->agents_by_name);
    table_free(&config->agents_by_former_name);
    arena_free(&config->arena);
    free(config);
}

static bool same_endpoint(struct endpoint a, struct endpoint b)
{
    return words_equal(a.host, b.host) && a.port == b.port;
}

/* Returns the key of a changed setting that a reload cannot apply, or NULL if there is none. */
static const char *needs_restart(const struct config *old, const struct config *reloaded)
{
    if (strcmp(old->database, reloaded->database) != 0)
        return "database";
    if (!same_endpoint(old->traps.listen, reloaded->traps.listen))
        return "traps.listen";
    if (memcmp(old->traps.engine_id, reloaded->traps.engine_id, sizeof old->traps.engine_id) != 0)
        return "traps.engine_id";
    if (!old->http.key != !reloaded->http.key)
        return "http.tls";
    if (!same_endpoint(old->http.listen, reloaded->http.listen))
        return "http.listen";
    return NULL;
}

/* The key is as in "database" or "http.listen". */
static bool is_stated(const struct config *config, const char *key)
{
    size_t length = strcspn(key, ".");
    const struct yaml *node = yaml_get(config->root, strndupa(key, length));

    return key[length] ? yaml_get(node, key + length + 1) != NULL : node != NULL;
}

int config_check_reload(const struct config *old, const struct config *reloaded, struct diag *err)
{
    struct place place = { reloaded->path, 0 };
    const char *key = needs_restart(old, reloaded);

    /* An empty config would have no destination to which its own alarm could be sent. */
    if (is_empty(reloaded) && !is_empty(old))
        return diag_fail(err, place,
                         "the file is empty; restore it and reload. Do not restart before that, "
                         "because a start would use the default of every setting");
    if (!key)
        return 0;
    if (!is_stated(reloaded, key))
        return diag_fail(err, place,
                         "%s is no longer set, so the file may have been cut off; restore it and "
                         "reload. Restart only if you mean to use the default",
                         key);
    if (old->agents_by_name.n > 0 && reloaded->agents_by_name.n == 0)
        return diag_fail(err, place,
                         "%s has changed and no agent is left, so the file may have been cut off; "
                         "restore it and reload. Restart only if you mean both changes",
                         key);
    return diag_fail(err, place,
                     "%s cannot change while running; change it back, or restart if you mean to "
                     "use the new value",
                     key);
}
