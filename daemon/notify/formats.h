/* formats.h: converts a message (see carrier.h) into the format of each kind of destination. It is
 * private to this directory. */
#ifndef FORMATS_H
#define FORMATS_H
#include "notify/carrier.h"

/* Replaces the request's varbinds with those of a LIFETIMED-MIB notification. `uptime` is in
 * milliseconds. The varbinds point into the arena and into the message. */
void format_snmp(const json_t *message, int64_t uptime, struct request *request,
                 struct arena *arena);

/* Appends an RFC 5424 syslog message, without framing. An alarm has RFC 5674's structured data. */
void format_syslog(const json_t *message, int facility, const char *host, struct buf *out);

/* Appends a datagram in the native protocol of systemd's journal. */
void format_journal(const json_t *message, struct buf *out);

/* Appends the message's alerts to an array for Alertmanager's API v2. `now` is the system's time,
 * in milliseconds since the epoch, because Alertmanager compares it with its own clock. The system
 * clock may be far behind, so an alert lasts from `history_time` if that is later. */
void format_alerts(const json_t *message, int64_t now, int64_t history_time, json_t *alerts);

#endif
