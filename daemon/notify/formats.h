/* formats.h: a message in the words of each medium. Private to this directory. */
#ifndef FORMATS_H
#define FORMATS_H
#include "notify/carrier.h"

/* The objects of a notification of LIFETIMED-MIB. They live in the arena. */
void format_snmp(const json_t *message, int64_t uptime, struct request *request,
                 struct arena *arena);

/* RFC 5424, with the structured data of RFC 5674. */
void format_syslog(const json_t *message, int facility, const char *host, struct buf *out);

/* systemd's native protocol. */
void format_journal(const json_t *message, struct buf *out);

/* Adds to an array for Alertmanager's API v2. The time is the system's. */
void format_alerts(const json_t *message, int64_t now, json_t *alerts);

#endif
