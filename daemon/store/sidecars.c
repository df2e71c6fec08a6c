#include "store/sidecars.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "log.h"
#include "store/fault.h"

/* SQLite's smallest page. A shorter file holds nothing. */
enum { MIN_DATABASE_BYTES = 512 };

char *directory_of(const char *path)
{
    const char *slash = strrchr(path, '/');

    if (!slash)
        return xstrdup(".");
    return xasprintf("%.*s", (int)MAX(slash - path, 1), path);
}

void sync_directory_of(const char *path)
{
    char *directory = directory_of(path);
    int fd = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
    free(directory);
}

/* The lock is on a separate file, because closing any descriptor of the database would release
 * SQLite's own POSIX locks. */
static char *lock_path_of(const char *path)
{
    char *real_path = realpath(path, NULL);
    char *lock_path = xasprintf("%s" LOCK_SUFFIX, real_path ? real_path : path);

    free(real_path);
    return lock_path;
}

int sidecars_lock(const char *path, struct diag *err)
{
    struct place place = { path, 0 };
    char *lock_path = lock_path_of(path);
    int lock = open(lock_path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);

    if (lock < 0) {
        struct fault fault = fault_of_errno(path, errno);

        diag_fail(err, place, "cannot be opened: %s; %s", fault.reason, fault.remedy);
    } else if (flock(lock, LOCK_EX | LOCK_NB) < 0) {
        diag_fail(err, place,
                  "is in use by another lifetimed; stop that one, or set database to another file");
        close(lock);
        lock = -1;
    }
    free(lock_path);
    return lock;
}

void sidecars_renew_lock(const char *path, int *lock)
{
    char *lock_path = lock_path_of(path);
    struct stat held;
    struct stat named;

    if (fstat(*lock, &held) < 0 || stat(lock_path, &named) < 0 || !is_same_file(&held, &named)) {
        struct diag ignored = { 0 };
        int renewed = sidecars_lock(path, &ignored);

        if (renewed >= 0) {
            close(*lock);
            *lock = renewed;
        }
    }
    free(lock_path);
}

int sidecars_open_token(const char *path)
{
    char *token_path = xasprintf("%s" TOKEN_SUFFIX, path);
    int token = open(token_path, O_RDONLY | O_CLOEXEC);

    free(token_path);
    return token;
}

void sidecars_restore_token(int token, const char *path)
{
    char *token_path = xasprintf("%s" TOKEN_SUFFIX, path);
    char text[1024];
    ssize_t length = pread(token, text, sizeof text, 0);
    int copy = length > 0 ? open(token_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600) : -1;

    if (copy >= 0) {
        if (write(copy, text, (size_t)length) != length || fsync(copy) < 0)
            unlink(token_path);
        close(copy);
    }
    free(token_path);
}

/* Returns -1 if there is no such file. */
static off_t size_of(const char *path, const char *suffix)
{
    char *file = xasprintf("%s%s", path, suffix);
    struct stat status;
    off_t size = stat(file, &status) == 0 ? status.st_size : -1;

    free(file);
    return size;
}

/* SQLite would delete the log of a missing database. If the database was only moved, the log holds
 * its latest changes. */
static void set_log_aside(const char *path)
{
    char *log = xasprintf("%s-wal", path);
    char *aside = xasprintf("%s.orphan-wal", path);

    if (rename(log, aside) == 0)
        log_warning("%s has no database, and is kept as %s; if the database was moved, that file "
                    "belongs beside it, under its name followed by -wal",
                    log, aside);
    free(aside);
    free(log);
}

int sidecars_check_before_opening(const char *path, bool *is_missing, struct diag *err)
{
    off_t size = size_of(path, "");
    bool is_absent = size < 0 && access(path, F_OK) < 0 && errno == ENOENT;
    bool has_log = size_of(path, "-wal") > 0;

    /* None of these files is made before the database has its first page. Release 0.1.0 kept no
     * state file, but it made a token. */
    bool has_run = has_log || size_of(path, STATE_SUFFIX) >= 0;
    bool has_token = size_of(path, TOKEN_SUFFIX) >= 0;

    if (size >= 0 && size < MIN_DATABASE_BYTES && (has_run || has_token))
        return diag_fail(err, (struct place){ path, 0 },
                         "is empty (%lld bytes), although lifetimed has kept a database here; "
                         "restore it from a backup as lifetimed(8) describes, or delete the file "
                         "to start afresh without any history",
                         (long long)size);
    *is_missing = is_absent && has_run;
    if (is_absent && has_log)
        set_log_aside(path);
    return 0;
}

static bool has_prefix(const char *name, const char *prefix)
{
    return strncmp(name, prefix, strlen(prefix)) == 0;
}

/* The path may contain wildcard characters, so it cannot be given to glob. */
void sidecars_tidy(const char *path)
{
    const char *slash = strrchr(path, '/');
    char *directory_path = directory_of(path);
    char *scratch = xasprintf("%s" SCRATCH_SUFFIX, slash ? slash + 1 : path);
    char *rescued = xasprintf("%s" RESCUED_SUFFIX, slash ? slash + 1 : path);
    DIR *directory = opendir(directory_path);

    for (struct dirent *entry; directory && (entry = readdir(directory));) {
        const char *name = entry->d_name;

        if (has_prefix(name, scratch))
            unlinkat(dirfd(directory), name, 0);
        else if (has_prefix(name, rescued) && !strchr(name + strlen(rescued), '-'))
            log_warning("%s/%s holds the history that lifetimed had open when %s was replaced; "
                        "restore it or delete it",
                        directory_path, name, path);
    }
    if (directory)
        closedir(directory);
    free(rescued);
    free(scratch);
    free(directory_path);
}
