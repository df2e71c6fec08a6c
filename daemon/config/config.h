/* config.h: everything that the operator's files say. It does not change once it is loaded.
 * Durations are milliseconds. docs/configuration.md describes each setting. */
#ifndef CONFIG_H
#define CONFIG_H
#include "address.h"
#include "base/arena.h"
#include "base/table.h"
#include "config/credentials.h"
#include "config/destinations.h"
#include "config/files.h"
#include "config/models.h"
#include "config/shard.h"
#include "model/cost.h"
#include "model/tour.h"
#include "profile/detect.h"
#include "text/endpoint.h"

struct poll_settings {
    int64_t state_interval, current_interval, timeout;
    int retries;
    double max_request_rate; /* a second; 0 for no cap */
};

struct addresses {
    union address *at;
    size_t n;
};

struct agent_config {
    const char *name, *address;
    struct place place;
    struct endpoint endpoint;
    const struct credentials *credentials, *trap_credentials;
    struct addresses aliases; /* that its traps may also come from */
    struct poll_settings poll;
    bool elsewhere;               /* another shard polls it */
    bool any_source;              /* replies may come from another address */
    struct profile_list profiles; /* none: detect them */
    double current_scale;
    const struct hardware *model[KINDS];
    int64_t installed;
    double latitude, longitude; /* NAN if not given */
    struct labels labels;
};

enum { SHORTEST_TOKEN = 16 };

enum role { ROLE_NONE, ROLE_READ, ROLE_ADMIN };

struct token {
    const char *name, *secret;
    enum role role;
};

struct http_config {
    struct endpoint listen;
    LIST(struct token) tokens;
    const char *certificate, *key; /* PEM; NULL without TLS */
    int64_t largest_import;        /* bytes */
};

struct trap_config {
    struct endpoint listen; /* no host: off */
    struct addresses forwarders;
    unsigned char engine_id[LONGEST_ENGINE_ID];
    size_t engine_id_length;
};

struct alarm_settings {
    int64_t lead_time;
    double af_limit;
};

/* How long raw rows are kept; 0 for ever. */
struct retention_settings {
    int64_t transitions, counters;
};

struct postgres_config {
    const char *url;           /* NULL: off */
    const char *name, *schema; /* of this poller; and the SQL that makes the tables */
    int64_t interval;
};

struct plan_settings {
    struct logistics logistics;
    int64_t window, order_lead_time;
    double service_level;
};

struct config {
    struct arena arena;
    const char *path, *database;
    struct http_config http;
    struct trap_config traps;
    struct poll_settings poll;
    int64_t retire_after;
    struct endpoint name_server; /* no host: those of /etc/resolv.conf */
    struct alarm_settings alarms;
    struct costs costs;
    struct plan_settings plan;
    struct retention_settings retention;
    VEC(struct destination) destinations;
    unsigned metric_kinds; /* a bit for each kind whose devices have series of their own */
    LIST(struct credentials) credentials;
    struct profile_list profiles;
    struct models models;
    struct postgres_config postgres;
    struct shard shard;
    VEC(struct agent_config *) agents; /* of this shard */
    struct table agents_by_name;       /* of all */
    text_list warnings;
};

/* A NULL path gives the defaults, with the shipped profiles and models. NULL on a fault. */
struct config *config_load(const char *path, struct diag *err);
void config_free(struct config *config);

/* Adds a profile, in place of any with its name. Returns that name, or NULL on a fault. */
const char *config_add_profile(struct config *config, const char *path, struct diag *err);

/* The key of a setting that differs and that only a restart can change, or NULL. */
const char *config_needs_restart(const struct config *old, const struct config *fresh);

#endif
