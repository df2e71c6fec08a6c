/* bundle.h: a folder for an auditor: a copy of the database, every export of it, and their sums. */
#ifndef BUNDLE_H
#define BUNDLE_H
#include "text/diag.h"
#include "text/json.h"

#define BUNDLE_DATABASE "lifetimed.db"

/* Adds the rest to a folder that has the database. Returns 0 or -1. */
int bundle_complete(const char *folder, bool jsonl, struct diag *err);

/* As verify_database, and also that the files are those which the database gives. */
json_t *bundle_verify(const char *folder, const char *head, struct diag *err);

#endif
