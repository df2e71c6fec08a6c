/* schema.h: the database's tables, and upgrades from older formats. */
#ifndef SCHEMA_H
#define SCHEMA_H
#include <stdatomic.h>

#include "store/database.h"

/* Two days, in milliseconds. A span that is longer is listed in the index long_spans. SQLite uses
 * that partial index only if a query repeats this literal, so it cannot be a parameter. */
#define LONG_SPAN "172800000"

/* The present format. */
int schema_version(void);

/* Creates or upgrades the tables, in one transaction. Another program's database, or one of a newer
 * format, is refused and left unchanged. The connection becomes the writer's, which keeps the
 * checksums (see audit/checksums.h). Returns 0 or -1. */
int schema_prepare(struct database *db, int64_t now, struct diag *err);

/* Opens a database in memory that has the present format and no history. Returns false on an error,
 * and the caller closes the database either way. */
bool schema_open_empty(struct database *db);

/* True if schema_prepare found an older format in the file. False for a new database. */
bool schema_was_upgraded(const struct database *db);

/* Opens a snapshot that has the present format, and never changes the file. A file of an older
 * format is read through a temporary, upgraded copy. Statements fail once *cancelled is set;
 * `cancelled` may be NULL. Returns 0 or -1, and the caller closes the database either way. */
int schema_open_snapshot(struct database *db, const char *path, const atomic_bool *cancelled,
                         struct diag *err);

#endif
