/* restore.h: notices at the start that the database has gone back in time, and makes sure that no
 * alarm id or sequence number is used twice and that the destinations get back in step. */
#ifndef RESTORE_H
#define RESTORE_H
#include "store/state_file.h"

/* Marks a file as a backup that was taken at `now`. The mark is a view, so that no row changes. */
int restore_mark_backup(const char *path, int64_t now, struct diag *err);

struct restore {
    bool is_backup; /* The database has a backup's mark, which restore_remove_mark must remove. */
    char *incident; /* A text for the `storage` alarm, or NULL. The caller frees it. */
};

/* Compares the loaded database with the state file. It corrects the alarms and outboxes, adds an
 * event to the fleet's journal, and prepares `state` for its first write. */
struct restore restore_reconcile(struct database *db, struct state_file *state,
                                 struct alarms *alarms, const struct arrival *arrival, int64_t now);

/* Adds a step to the batch that saves those corrections. */
void restore_remove_mark(struct batch *batch);

#endif
