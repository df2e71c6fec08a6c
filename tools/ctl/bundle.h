/* bundle.h: a bundle is a directory for an auditor. It holds a copy of the database, every export
 * of that copy, and a manifest of SHA-256 sums. */
#ifndef BUNDLE_H
#define BUNDLE_H
#include "text/diag.h"
#include "text/json.h"

#define BUNDLE_DATABASE "lifetimed.db"

/* Writes the exports and the manifest into a directory that already holds BUNDLE_DATABASE.
 * Returns 0, or -1 with an error recorded. */
int bundle_complete(const char *directory, bool jsonl, struct diag *err);

/* Returns the report of verify_database, with a further finding for each file that differs from
 * a fresh export or from the manifest. Returns NULL if the database cannot be checked. */
json_t *bundle_verify(const char *directory, const char *head, struct diag *err);

/* Deletes a bundle that could not be completed, so that nobody takes it for a whole one. */
void bundle_discard(const char *directory);

#endif
