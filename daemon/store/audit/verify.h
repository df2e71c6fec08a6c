/* verify.h: checks a database against its own audit trail. docs/audit.md says what that proves.
 * For any thread. */
#ifndef VERIFY_H
#define VERIFY_H
#include <stdatomic.h>

#include "text/diag.h"
#include "text/json.h"

/* `head`, which may be NULL, is a hash that the chain must hold. Gives {"ok", "findings", ...}, or
 * NULL if the file cannot be read at all. */
json_t *verify_database(const char *path, const char *head, const atomic_bool *cancelled,
                        struct diag *err);

/* Adds a finding to such a report. */
void verify_note(json_t *report, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
