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

/* Returns the directory of a path, which the caller frees. */
char *directory_of(const char *path);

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

/* Refuses a database that was cut to nothing, and returns -1. Otherwise it sets *is_missing if
 * there is no database although this installation has had one. */
int sidecars_check_before_opening(const char *path, bool *is_missing, struct diag *err);

/* Deletes the scratch files that a crash has left behind, and warns of rescued copies. */
void sidecars_tidy(const char *path);

#endif
