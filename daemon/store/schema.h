/* schema.h: the database's tables and their version. */
#ifndef SCHEMA_H
#define SCHEMA_H
#include <stdatomic.h>

#include "store/database.h"

/* A span longer than this is listed in the index long_spans. */
#define LONG_SPAN "172800000"

int schema_version(void);

/* Opens a snapshot of a database of the present format. Its statements fail once the flag, which
 * may be NULL, is set. The caller closes it, whether or not this succeeds. */
int schema_open_snapshot(struct database *db, const char *path, const atomic_bool *cancelled,
                         struct diag *err);

/* Creates or upgrades the tables. A foreign or newer database is refused, and left as it is. */
int schema_prepare(struct database *db, struct diag *err);

#endif
