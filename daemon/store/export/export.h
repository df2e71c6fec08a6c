/* export.h: writes history and figures as CSV or JSON Lines, from the database alone.
 * docs/audit.md lists the columns. Any thread may call it. Rows are streamed, and only a part of
 * one unit's history is in memory at a time.
 *
 * A bundle is verified by making its exports again. So the same stored rows must always give the
 * same bytes, also in later releases. */
#ifndef EXPORT_H
#define EXPORT_H
#include <stdatomic.h>
#include <stdio.h>

#include "config/shard.h"
#include "model/timeline.h"
#include "text/diag.h"

enum topic {
    TOPIC_STATES,
    TOPIC_READINGS,
    TOPIC_DAILY,
    TOPIC_ALARMS,
    TOPIC_EVENTS,
    TOPIC_DEVICES,
    TOPIC_PARAMETERS,
    TOPICS
};

extern const char *const topic_names[TOPICS + 1];

/* What to export. */
struct export_request {
    const char *database; /* The path. */
    enum topic topic;
    bool jsonl; /* Otherwise CSV. */
    struct interval window;
    const char *device;           /* NULL for all devices. */
    struct shard shard;           /* If it has a count, only the devices of that shard's agents. */
    const atomic_bool *cancelled; /* Setting it stops the export. May be NULL. */
};

/* Writes the export from one snapshot. Returns -1 on an error. Otherwise it returns how many bytes
 * at the start of the file to skip, because a byte order mark proved unnecessary. */
long export_write(const struct export_request *export, FILE *file, struct diag *err);

/* Copies a snapshot of the database to a path that does not exist yet. Returns 0 or -1. */
int export_backup(const char *database, const char *to, const atomic_bool *cancelled,
                  struct diag *err);

#endif
