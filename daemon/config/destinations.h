/* destinations.h: parses the config's `notify` list, which says where alarms are sent. */
#ifndef DESTINATIONS_H
#define DESTINATIONS_H
#include "address.h"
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
    const char *name;     /* safe to display, unlike the URL */
    const char *identity; /* the key under which undelivered notifications are stored */

    /* An alarm is sent only if it passes all three filters. */
    enum severity min_severity; /* the minimum severity */
    unsigned types;             /* bit mask of enum alarm_type */
    struct labels labels;

    double max_rate; /* notifications per second */
    int64_t timeout;
    int64_t heartbeat; /* the interval; 0 means no heartbeat */

    struct endpoint endpoint;            /* For the journal, the host is the path of its socket. */
    const union address *source_address; /* NULL if the system chooses */
    const struct credentials *credentials;      /* for traps and informs */
    bool tcp;                                   /* for syslog */
    int facility;                               /* for syslog */
    const char *url, *secret, *token, *ca_file; /* for HTTP; NULL if not given */
};

/* Parses one item of `notify` and adds it. An item with several URLs adds a destination for each.
 * The config's credentials must be loaded. */
void destinations_add(struct config *config, const struct yaml *node, struct diag *err);

#endif
