/* verify.h: checks a database against its own audit trail. docs/audit.md says what that proves.
 * Any thread may call it. */
#ifndef VERIFY_H
#define VERIFY_H
#include <stdatomic.h>

#include "text/diag.h"
#include "text/json.h"

/* Returns -1 if `head` is given but is not a whole hash. A mistyped head must not pass for a sign
 * that the history was changed. */
int verify_check_head(const char *head, struct diag *err);

/* Checks a file of any released format, without changing it. `head` is a hash that the chain must
 * contain, or NULL. `cancelled` may be NULL too. Returns a report {"ok", "findings", ...}, which
 * the caller owns, or NULL if the file cannot be read at all. */
json_t *verify_database(const char *path, const char *head, const atomic_bool *cancelled,
                        struct diag *err);

/* Adds a finding to a report, and marks the report as not ok. Only the first 20 are listed. */
void verify_add_finding(json_t *report, const char *format, ...) PRINTF_LIKE(2, 3);

/* Says what was not checked and why, and marks the report as not complete. It may still be ok. */
void verify_add_unchecked(json_t *report, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
