/* watch.h: notices that the files which a connection has open are no longer those at its path, or
 * were changed behind SQLite's back. SQLite notices neither, and goes on committing. */
#ifndef WATCH_H
#define WATCH_H
#include "store/database.h"
#include "store/sidecars.h"

enum displacement {
    IN_PLACE,

    /* After these three, the connection still has all of the data. */
    DATABASE_MISSING,  /* The database or its directory was deleted or renamed. */
    DATABASE_REPLACED, /* Another file has the database's name. */
    LOG_MISSING,       /* The -wal or the -shm file was deleted, renamed or replaced. */

    /* After these three, it has only what is in the other file or in its cache. */
    DATABASE_TRUNCATED,
    DATABASE_OVERWRITTEN,
    LOG_TRUNCATED,
};

/* The checkpoints so far, according to the -shm file. Only a checkpoint writes to the database. */
struct checkpoints {
    uint32_t salt; /* Changes whenever the log starts again. */
    uint32_t done; /* Both count frames. They differ during a checkpoint, and after a crash. */
    uint32_t attempted;
};

struct watch {
    char *path;
    char *real_path; /* Without symbolic links. The -wal and -shm files are beside this one. */

    /* As they were when the watch began. */
    struct stat database;
    struct stat wal;
    struct stat shm;
    struct stat directory;

    /* As they were when the database was last found in place. */
    int64_t size;
    struct checkpoints checkpoints;
};

/* Begins to watch the files of a connection in WAL mode. The watch must be zeroed or in use. */
void watch_begin(struct watch *watch, struct database *db);
void watch_free(struct watch *watch);

/* Looks at the files. This takes a few system calls, and must not be called in a transaction. */
enum displacement watch_look(struct watch *watch, struct database *db);

/* True if `path` names the watched database. Another thread may call this during watch_look. */
bool watch_is_at(const struct watch *watch, const char *path);

/* Deletes the connection's -wal and -shm files. SQLite would apply them to whichever database has
 * that name at the next start, and so damage it. */
void watch_remove_log(const struct watch *watch);

static inline bool displacement_loses_data(enum displacement displacement)
{
    return displacement >= DATABASE_TRUNCATED;
}

/* Returns a phrase that follows the database's path, such as "was deleted or moved". */
const char *displacement_text(enum displacement displacement);

#endif
