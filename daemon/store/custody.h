/* custody.h: looks after the store's files while the daemon runs. Private to store/.
 *
 * Each write goes through here, even an empty one. A batch counts as written only if the files
 * were in their place after its commit. If they were not, the open database is saved again, and
 * both connections move to the copy. */
#ifndef CUSTODY_H
#define CUSTODY_H
#include "alarm/alarms.h"
#include "store/batch.h"

struct custody;
struct event_base;

/* Takes the lock, before the database is opened. Returns NULL if the daemon must not start. The
 * path must outlive the custody. */
struct custody *custody_new(const char *path, struct diag *err);

/* Call this once the database is loaded. It deals with a restore, as restore.h describes. */
void custody_begin(struct custody *custody, struct event_base *base, struct database *db,
                   struct database *reader, struct alarms *alarms);

/* Call this before the connections are closed. The writer must be idle. */
void custody_end(struct custody *custody, struct database *db);

/* Releases the lock. Accepts NULL. */
void custody_free(struct custody *custody);

/* Begins a write. If the batch is empty, fill it afterwards and then call custody_complete. */
void custody_prepare(struct custody *custody, struct batch *batch);
void custody_complete(struct custody *custody, struct batch *batch);

/* Does the write. This is a writer_work, whose context is the custody. */
void custody_write(void *context, struct database *db);

struct write_outcome {
    bool committed;    /* The batch must not be written again. */
    bool try_again;    /* Another write is needed at once, before anything counts as written. */
    const char *error; /* Why the changes are not safe, or NULL. It lasts until the next outcome. */
};

/* Ends the write, on the loop and, with the idle writer's connection. */
struct write_outcome custody_finish(struct custody *custody, struct database *db);

/* See store_path, store_health, store_suspect_damage and store_review_alarm. */
const char *custody_path(const struct custody *custody);
const char *custody_trouble(const struct custody *custody);
void custody_suspect_damage(struct custody *custody);
void custody_review_alarm(struct custody *custody, int64_t now);

#endif
