/* export.h: history and figures as files, from the database alone. docs/audit.md has the columns.
 * For any thread. Memory use follows neither the number of devices nor the length
 * of the history. */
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

struct export
{
    const char *database;
    enum topic topic;
    bool jsonl;
    struct interval window;
    const char *device;           /* NULL for all */
    struct shard shard;           /* if it has a count, only the devices of its agents */
    const atomic_bool *cancelled; /* may be NULL */
};

/* Writes from one snapshot. Gives how many bytes at the file's start to leave out, or -1. */
long export_write(const struct export *export, FILE *file, struct diag *err);

/* Copies a database, as one snapshot, to a path that must not be there. Returns 0 or -1. */
int export_backup(const char *database, const char *to, const atomic_bool *cancelled,
                  struct diag *err);

#endif
