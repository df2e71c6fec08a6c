/* state_file.h: a small SQLite file beside the database, which a restore leaves alone. It records
 * what has left the daemon: each alarm's id, each destination's sequence number, and the alarms
 * that each destination takes for raised. restore.h reads it at the start.
 *
 * Only changes are written. That happens after the database's own commit, and also if that commit
 * has failed, but always before the messages are sent. */
#ifndef STATE_FILE_H
#define STATE_FILE_H
#include "alarm/alarms.h"
#include "store/batch.h"
#include "store/sidecars.h"

#define STATE_FILE_FORMAT 1

/* How much of an outbox is in the file, or in the batch for it. */
struct noted_outbox {
    int64_t sequence;
    int64_t delivered;
    unsigned told_version;
};

/* It belongs to the writer's thread during state_file_write, and otherwise to the loop. */
struct state_file {
    char *path;
    int directory;      /* A descriptor of the directory in which the file last was, or -1. */
    struct batch batch; /* A batch that has failed is kept, and later changes are added to it. */
    bool needs_rewrite; /* The next state_file_collect must describe everything anew. */
    bool is_rewriting;  /* The batch does so. */

    size_t alarms;                     /* How many of the alarms are noted. */
    VEC(struct noted_outbox) outboxes; /* By the outbox's key less one. */
    int64_t last_event; /* The id of the database's last event that is noted, or 0. */

    struct fault fault; /* Why the last write failed. */
};

/* Sets up a zeroed struct for the file beside the database at `database_path`. */
void state_file_init(struct state_file *state, const char *database_path);

/* Reads which database the daemon last had open. The caller frees the path in the result. */
struct last_database state_file_last_database(const struct state_file *state);

/* Adds the changes since the last call to the batch. Call this before rows_save_alarms, which frees
 * messages. `with_dirty` also notes the alarms that wait to be saved, whose resource may be new. */
void state_file_collect(struct state_file *state, const struct alarms *alarms, bool with_dirty);

/* Commits the batch, together with the head of the audit trail in `db`, which may be NULL. */
void state_file_write(struct state_file *state, struct database *db);

void state_file_free(struct state_file *state);

#endif
