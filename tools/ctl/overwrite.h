/* overwrite.h: decides whether a backup or an export may replace the file that has its name. */
#ifndef OVERWRITE_H
#define OVERWRITE_H
#include "text/diag.h"

/* These return a phrase that follows the path and says why the file must stay, or else NULL. */
const char *overwrite_refusal_for_export(const char *path);
const char *overwrite_refusal_for_backup(const char *path);

/* Returns -1 if `old_path` is a database with events that the database at `new_path` lacks. A file
 * that is missing, empty or too damaged to be read has none. */
int overwrite_check_history(const char *old_path, const char *new_path, struct diag *err);

#endif
