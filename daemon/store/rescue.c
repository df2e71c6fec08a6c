#include "store/rescue.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "text/words.h"

enum { MAX_COPIES_BESIDE = 99 };

struct attempt {
    struct database *db;
    const struct watch *watch;
    enum displacement displacement;
    bool is_hopeless;
};

/* Creates the missing directories above a file. Returns 0, or an errno value. */
static int make_directories(const char *path, mode_t mode)
{
    char *prefix = xstrdup(path);
    int error = 0;

    for (char *slash = strchr(prefix + 1, '/'); slash && !error; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (access(prefix, F_OK) < 0 && mkdir(prefix, mode) < 0 && errno != EEXIST)
            error = errno;
        *slash = '/';
    }
    free(prefix);
    return error;
}

/* A copy that cannot fit is not begun, because every attempt would fill the disk. */
static bool has_room(const struct attempt *attempt, int fd)
{
    struct statvfs disk;

    return fstatvfs(fd, &disk) < 0 || disk.f_blocks == 0 ||
           (uint64_t)disk.f_bavail * disk.f_frsize >= (uint64_t)attempt->watch->size;
}

/* SQLite reads a page that was cut off as zeros, so only a check can tell that the copy lacks it.
 */
static struct fault fill_copy(struct attempt *attempt, const char *path)
{
    struct database copy;
    struct diag ignored = { 0 };
    struct fault fault = { 0 };
    bool may_lack_pages = displacement_loses_data(attempt->displacement);

    if (database_open(&copy, path, &ignored) < 0 ||
        !database_exec(&copy, "PRAGMA journal_mode = OFF") ||
        !database_copy_pages(attempt->db, &copy)) {
        fault = fault_of_database(&copy);
        attempt->is_hopeless =
            may_lack_pages && (fault.kind == FAULT_DAMAGED ||
                               sqlite3_extended_errcode(copy.handle) == SQLITE_IOERR_SHORT_READ);
    } else if (may_lack_pages) {
        fault = database_check(&copy, true);
        attempt->is_hopeless = fault.kind == FAULT_DAMAGED;
    }
    database_close(&copy);
    return fault;
}

/* Writes the copy to a scratch file in the directory of `target`, whose path is put in *scratch. */
static struct fault write_copy(struct attempt *attempt, const char *target, char **scratch)
{
    const struct watch *watch = attempt->watch;
    int error = make_directories(target, (watch->directory.st_mode & 0777) | S_IRWXU);

    *scratch = xasprintf("%s" SCRATCH_SUFFIX "XXXXXX", target);

    int fd = error ? -1 : mkostemp(*scratch, O_CLOEXEC);

    if (fd < 0)
        return fault_of_errno(target, error ? error : errno);

    struct fault fault =
        has_room(attempt, fd) ? fill_copy(attempt, *scratch) : fault_of_errno(target, ENOSPC);

    fchmod(fd, (watch->database.st_mode & 0777) | S_IRUSR | S_IWUSR);
    if (!fault.kind && fsync(fd) < 0)
        fault = fault_of_errno(target, errno);
    close(fd);
    return fault;
}

/* True if the file at `path` is the connection's own, and nobody has written anything into it. */
static bool may_overwrite(const struct attempt *attempt, const char *path)
{
    struct stat status;

    if (stat(path, &status) < 0 || !is_same_file(&status, &attempt->watch->database))
        return false;
    return status.st_size == 0 || (attempt->displacement != DATABASE_TRUNCATED &&
                                   attempt->displacement != DATABASE_OVERWRITTEN);
}

/* Renames a file, but fails with EEXIST where rename would overwrite. */
static int rename_unless_taken(const char *from, const char *to)
{
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
        return 0;
    return errno == EINVAL ? link(from, to) : -1; /* NFS lacks the flag. */
}

/* Gives the copy the name `path`. Returns 0, or an errno value. */
static int put_in_place(const struct attempt *attempt, const char *scratch, const char *path)
{
    bool overwrite = may_overwrite(attempt, path);
    struct stat status;

    if (!overwrite && lstat(path, &status) == 0)
        return EEXIST;
    for (const char *const *suffix = WORDS("-wal", "-shm"); *suffix; suffix++) {
        char *stale = xasprintf("%s%s", path, *suffix);

        unlink(stale);
        free(stale);
    }
    if ((overwrite ? rename(scratch, path) : rename_unless_taken(scratch, path)) < 0)
        return errno;
    sync_directory_of(path);
    return 0;
}

/* Saves the copy as `target`, or beside it if that name is taken. */
static struct rescue save_near(struct attempt *attempt, const char *target)
{
    char *scratch;
    struct rescue rescue = { .fault = write_copy(attempt, target, &scratch) };

    for (int n = 0; !rescue.fault.kind && !rescue.path; n++) {
        char *path = xstrdup(target);

        if (n > 0) {
            free(path);
            path = n == 1 ? xasprintf("%s" RESCUED_SUFFIX, target)
                          : xasprintf("%s" RESCUED_SUFFIX ".%d", target, n);
        }

        int error = put_in_place(attempt, scratch, path);

        if (!error) {
            rescue.path = path;
            rescue.refuge = n == 0 ? REFUGE_HOME : REFUGE_BESIDE;
            break;
        }
        if (error != EEXIST || n == MAX_COPIES_BESIDE)
            rescue.fault = fault_of_errno(target, error);
        free(path);
    }
    unlink(scratch);
    free(scratch);
    return rescue;
}

/* Returns the path of the copy, or NULL. */
static char *save_in_temporary_directory(struct attempt *attempt)
{
    const char *parent = getenv("TMPDIR");
    char *directory =
        xasprintf("%s/lifetimed-rescued-XXXXXX", parent && *parent ? parent : "/var/tmp");
    char *path = NULL;

    if (mkdtemp(directory)) {
        char *target = xasprintf("%s/lifetimed.db", directory);

        path = save_near(attempt, target).path;
        if (!path)
            rmdir(directory);
        free(target);
    }
    free(directory);
    return path;
}

/* If the configured path is a symbolic link, the copy belongs where the link leads. */
static char *follow_link(const struct watch *watch, const char *home)
{
    struct stat status;
    bool is_link = lstat(home, &status) == 0 && S_ISLNK(status.st_mode);
    bool leads_to_ours = stat(home, &status) < 0 || watch_is_at(watch, home);

    return xstrdup(is_link && leads_to_ours && !strcmp(home, watch->path) ? watch->real_path
                                                                          : home);
}

struct rescue rescue_database(struct database *db, const struct watch *watch,
                              enum displacement displacement, const char *home)
{
    struct attempt attempt = { .db = db, .watch = watch, .displacement = displacement };
    char *target = follow_link(watch, home);

    /* This completes the old file, wherever it has gone, even if there is no room for a copy. */
    if (!displacement_loses_data(displacement))
        database_exec(db, "PRAGMA wal_checkpoint(FULL)");
    if (displacement == DATABASE_REPLACED || displacement == DATABASE_OVERWRITTEN)
        watch_remove_log(watch);

    struct rescue rescue = save_near(&attempt, target);

    if (!rescue.path && !attempt.is_hopeless) {
        rescue.path = save_in_temporary_directory(&attempt);
        rescue.refuge = rescue.path ? REFUGE_TEMPORARY : REFUGE_NONE;
    }
    if (rescue.refuge == REFUGE_HOME && access(home, F_OK) == 0)
        xstrset(&rescue.path, home);
    else if (rescue.refuge == REFUGE_HOME)
        rescue.refuge = REFUGE_BESIDE; /* The link now leads nowhere. */
    if (rescue.path)
        watch_remove_log(watch);
    rescue.is_hopeless = attempt.is_hopeless;
    free(target);
    return rescue;
}
