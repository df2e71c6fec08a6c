/* destinations.h: where alarms are sent: the config's `notify`. */
#ifndef DESTINATIONS_H
#define DESTINATIONS_H
#include "config/credentials.h"
#include "config/labels.h"
#include "model/condition.h"
#include "text/endpoint.h"

struct config;

enum medium {
    MEDIUM_TRAP,
    MEDIUM_INFORM,
    MEDIUM_SYSLOG,
    MEDIUM_JOURNAL,
    MEDIUM_WEBHOOK,
    MEDIUM_ALERTMANAGER,
    MEDIA
};

extern const char *const medium_names[MEDIA + 1];

struct destination {
    enum medium medium;
    const char *name;     /* safe to show, which a URL is not */
    const char *identity; /* what its backlog is stored under */

    enum severity least;
    unsigned types; /* a bit for each enum alarm_type */
    struct labels labels;

    double max_rate;            /* a second */
    int64_t timeout, heartbeat; /* 0 for no heartbeat */

    struct endpoint endpoint; /* of the journal, the host is its socket's path */
    const struct credentials *credentials;
    bool tcp;
    int facility;
    const char *url, *secret, *token, *ca_file;
};

/* Adds those of one item of the list. The config's credentials must be in place. */
void destinations_add(struct config *config, const struct yaml *node, struct diag *err);

#endif
