/* schema.h: the database's tables and their version. */
#ifndef SCHEMA_H
#define SCHEMA_H
#include "store/database.h"

/* A span longer than this is listed in the index long_spans. */
#define LONG_SPAN "172800000"

int schema_version(void);

/* Creates or upgrades the tables. A foreign or newer database is refused, and left as it is. */
int schema_prepare(struct database *db, struct diag *err);

#endif
