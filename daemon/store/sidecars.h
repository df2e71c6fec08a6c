/* sidecars.h: the files beside the database, and what they say about it before it is opened. */
#ifndef SIDECARS_H
#define SIDECARS_H
#include <sys/stat.h>

#include "text/diag.h"

/* Each of these follows the database's path. */
#define LOCK_SUFFIX ".lock"
#define STATE_SUFFIX ".state"
#define TOKEN_SUFFIX ".token"
#define SCRATCH_SUFFIX ".import-"
#define RESCUED_SUFFIX ".rescued"
#define ORPHAN_SUFFIX ".orphan-wal"

/* Returns the directory of a path, which the caller frees. */
char *directory_of(const char *path);

/* Returns the absolute path without symbolic links, or a copy of a path that leads to no file. The
 * caller frees it. */
char *without_links(const char *path);

/* Tells one file from another across restarts. It stays the same when the file is renamed, and is
 * empty if there is no such file. */
struct file_identity {
    char text[64];
};

struct file_identity file_identity_of(const char *path);

static inline bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Writes a directory's entries to the disk, so that a rename in it survives a power cut. */
void sync_directory_of(const char *path);

/* Keeps a second daemon out. Returns the descriptor that holds the lock, or -1. */
int sidecars_lock(const char *path, struct diag *err);

/* Takes the lock again if its file was deleted. Any thread may call this. */
void sidecars_renew_lock(const char *path, int *lock);

/* The admin token may vanish together with the database, and no backup can be taken without it. The
 * first function opens the token's file, or returns -1. The second copies that open file to beside
 * the database at `path`, unless a token is there. */
int sidecars_open_token(const char *path);
void sidecars_restore_token(int token, const char *path);

/* The database that the daemon had open when it last ran, according to the state file. */
struct last_database {
    char *path; /* NULL if that is not known. */
    struct file_identity identity;
};

/* What the start has found at the database's path. The caller frees the texts. */
struct arrival {
    bool was_missing; /* There was no database, although this installation has had one. */
    bool is_backup;   /* See header.h. */
    bool is_replaced; /* The file is not the last database. */
    char *other_path; /* Where the last database still is, if that is elsewhere. Or NULL. */
    char *orphan_log; /* The new name of a -wal file that was not this database's. Or NULL. */
};

/* Gives the database its own -wal file and no other, because SQLite applies whichever it finds.
 * Returns -1 if that fails, or if the database was cut to nothing. */
int sidecars_prepare(const char *path, const struct last_database *last, struct arrival *arrival,
                     struct diag *err);

/* Deletes the scratch files that a crash has left behind, and warns of rescued copies. */
void sidecars_tidy(const char *path);

#endif
