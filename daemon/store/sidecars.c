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
#include "store/header.h"

/* SQLite's smallest page. A shorter file holds nothing. */
enum { MIN_DATABASE_BYTES = 512 };

char *directory_of(const char *path)
{
    const char *slash = strrchr(path, '/');

    if (!slash)
        return xstrdup(".");
    return xasprintf("%.*s", (int)MAX(slash - path, 1), path);
}

char *without_links(const char *path)
{
    char *real_path = realpath(path, NULL);

    return real_path ? real_path : xstrdup(path);
}

/* A new file may get the inode of a deleted one, so the time of birth is needed too. The device's
 * number is left out, because it may change with a reboot. */
struct file_identity file_identity_of(const char *path)
{
    struct file_identity identity = { "" };
    struct statx status = { 0 };

    if (statx(AT_FDCWD, path, 0, STATX_INO | STATX_BTIME, &status) == 0)
        snprintf(identity.text, sizeof identity.text, "%llu %lld.%09u",
                 (unsigned long long)status.stx_ino, (long long)status.stx_btime.tv_sec,
                 status.stx_btime.tv_nsec);
    return identity;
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
    char *real_path = without_links(path);
    char *lock_path = xasprintf("%s" LOCK_SUFFIX, real_path);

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

/* Renames the -wal file of the database at `path`, and deletes its index. */
static int move_log(const char *path, const char *to, struct diag *err)
{
    char *log = xasprintf("%s-wal", path);
    char *index = xasprintf("%s-shm", path);

    if (rename(log, to) == 0) {
        unlink(index);
        sync_directory_of(to);
    } else {
        diag_fail(err, (struct place){ log, 0 }, "cannot be moved to %s: %s; move it by hand", to,
                  strerror(errno));
    }
    free(index);
    free(log);
    return diag_status(err);
}

/* The log is kept, because it holds the latest changes of a database that may still exist. */
static int set_log_aside(const char *path, struct arrival *arrival, struct diag *err)
{
    arrival->orphan_log = xasprintf("%s" ORPHAN_SUFFIX, path);
    for (int n = 2; access(arrival->orphan_log, F_OK) == 0; n++) {
        free(arrival->orphan_log);
        arrival->orphan_log = xasprintf("%s" ORPHAN_SUFFIX ".%d", path, n);
    }
    if (move_log(path, arrival->orphan_log, err) < 0)
        return -1;
    log_warning("%s-wal belongs to a database that is no longer there, so it is set aside as %s",
                path, arrival->orphan_log);
    return 0;
}

static int fetch_log(const char *path, const char *old_path, struct diag *err)
{
    char *log = xasprintf("%s-wal", path);

    if (move_log(old_path, log, err) == 0)
        log_warning("%s was moved to %s without its -wal file, which has now been moved too",
                    old_path, path);
    free(log);
    return diag_status(err);
}

static void compare_with_last(const char *path, const struct last_database *last,
                              struct arrival *arrival)
{
    arrival->is_replaced = strcmp(file_identity_of(path).text, last->identity.text) != 0;
    if (arrival->is_replaced && !strcmp(file_identity_of(last->path).text, last->identity.text))
        arrival->other_path = xstrdup(last->path);
}

/* `path` has no symbolic links, because SQLite keeps the log beside the real file. */
static int sort_logs(const char *path, const struct last_database *last, struct arrival *arrival,
                     struct diag *err)
{
    bool has_left_log_behind = last->path && !arrival->is_replaced && !arrival->is_backup &&
                               size_of(last->path, "") < 0 && size_of(last->path, "-wal") > 0;
    bool is_log_foreign = arrival->was_missing || arrival->is_backup || has_left_log_behind;

    if (is_log_foreign && size_of(path, "-wal") > 0 && set_log_aside(path, arrival, err) < 0)
        return -1;
    return has_left_log_behind ? fetch_log(path, last->path, err) : 0;
}

int sidecars_prepare(const char *path, const struct last_database *last, struct arrival *arrival,
                     struct diag *err)
{
    off_t size = size_of(path, "");
    bool is_absent = size < 0 && access(path, F_OK) < 0 && errno == ENOENT;

    /* None of these files is made before the database has its first page. Release 0.1.0 kept no
     * state file, but it made a token. */
    bool has_run = size_of(path, "-wal") > 0 || size_of(path, STATE_SUFFIX) >= 0;
    bool has_token = size_of(path, TOKEN_SUFFIX) >= 0;

    if (size >= 0 && size < MIN_DATABASE_BYTES && (has_run || has_token))
        return diag_fail(err, (struct place){ path, 0 },
                         "is empty (%lld bytes), although lifetimed has kept a database here; "
                         "restore it from a backup as lifetimed(8) describes, or delete the file "
                         "to start afresh without any history",
                         (long long)size);
    arrival->was_missing = is_absent && has_run;
    arrival->is_backup = header_read(path).is_backup;
    if (last->path)
        compare_with_last(path, last, arrival);

    char *real_path = without_links(path);

    sort_logs(real_path, last, arrival, err);
    free(real_path);
    return diag_status(err);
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
