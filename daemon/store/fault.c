#include "store/fault.h"

#include <errno.h>
#include <fcntl.h>
#include <pwd.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/database.h"
#include "store/sidecars.h"
#include "text/words.h"

#define FREE_SPACE "free disk space there"
#define CHECK_DISK "look for errors of the disk or its file system in the kernel's log"

struct fault fault_new(enum fault_kind kind, const char *remedy, const char *reason_format, ...)
{
    struct fault fault = { .kind = kind };
    va_list args;

    va_start(args, reason_format);
    vsnprintf(fault.reason, sizeof fault.reason, reason_format, args);
    va_end(args);
    snprintf(fault.remedy, sizeof fault.remedy, "%s", remedy);
    return fault;
}

struct user_name {
    char text[64];
};

static struct user_name user_name(uid_t id)
{
    struct user_name name;
    struct passwd entry;
    struct passwd *found = NULL;
    char buffer[4096];

    if (getpwuid_r(id, &entry, buffer, sizeof buffer, &found) == 0 && found)
        snprintf(name.text, sizeof name.text, "%s", found->pw_name);
    else
        snprintf(name.text, sizeof name.text, "%u", (unsigned)id);
    return name;
}

/* Checks one file or directory. The remedy's command is to be run on `operand`. */
static struct fault check_access(const char *path, int needed, const char *operand)
{
    struct user_name me = user_name(geteuid());
    struct stat status;
    struct fault fault;

    if (faccessat(AT_FDCWD, path, needed, AT_EACCESS) == 0 || stat(path, &status) < 0)
        return (struct fault){ 0 };
    if (errno == EROFS)
        return fault_new(FAULT_PERMISSION,
                         "mount it read-write, or under systemd add the directory to "
                         "ReadWritePaths=",
                         "%s is on a read-only file system", path);

    bool is_directory = S_ISDIR(status.st_mode);
    const char *alternative = is_directory ? ", or set database to another place" : "";

    if (errno == EPERM) {
        fault = fault_new(FAULT_PERMISSION, "", "%s is immutable", path);
        snprintf(fault.remedy, sizeof fault.remedy, "run `chattr -i %s`", operand);
    } else if (status.st_uid != geteuid()) {
        fault = fault_new(FAULT_PERMISSION, "", "%s is owned by %s, and the user %s may not %s it",
                          path, user_name(status.st_uid).text, me.text,
                          needed & W_OK ? "write to" : "read");
        snprintf(fault.remedy, sizeof fault.remedy, "run `chown %s %s`%s", me.text, operand,
                 alternative);
    } else {
        fault = fault_new(FAULT_PERMISSION, "", "%s is %s, with the permissions %03o", path,
                          needed & W_OK ? "read-only" : "unreadable", status.st_mode & 0777);
        snprintf(fault.remedy, sizeof fault.remedy, "run `chmod u+%s %s`%s",
                 is_directory ? "rwx" : "rw", operand, alternative);
    }
    return fault;
}

/* SQLite gives the -wal and -shm files the database's permissions, so one command fixes all. */
static struct fault check_files(const char *path, int needed)
{
    char *pattern = xasprintf("%s*", path);
    struct fault fault = { 0 };

    for (const char *const *suffix = WORDS("", "-wal", "-shm", LOCK_SUFFIX, STATE_SUFFIX);
         *suffix && !fault.kind; suffix++) {
        char *file = xasprintf("%s%s", path, *suffix);

        /* A reader needs only SQLite's own files. */
        if ((needed & W_OK) || **suffix != '.')
            fault = check_access(file, needed, pattern);
        free(file);
    }
    free(pattern);
    return fault;
}

static struct fault check_directory(const char *path)
{
    char *directory = directory_of(path);
    struct fault fault = check_access(directory, W_OK | X_OK, directory);

    free(directory);
    return fault;
}

struct fault fault_of_permissions(const char *path)
{
    struct fault fault = check_files(path, R_OK | W_OK);

    return fault.kind ? fault : check_directory(path);
}

struct fault fault_of_errno(const char *path, int error)
{
    const char *reason = strerror(error);
    struct fault fault;

    switch (error) {
    case ENOSPC:
        return fault_new(FAULT_FULL, FREE_SPACE, "the disk is full");
    case EDQUOT:
        return fault_new(FAULT_FULL, "raise the user's disk quota", "%s", reason);
    case EFBIG:
        return fault_new(FAULT_FULL, "raise the limit on file size (ulimit -f, LimitFSIZE=)", "%s",
                         reason);
    case EMFILE:
    case ENFILE:
        return fault_new(FAULT_OTHER, "raise the limit on open files (ulimit -n, LimitNOFILE=)",
                         "%s", reason);
    case ENOENT:
    case ENOTDIR:
    case EISDIR:
        return fault_new(FAULT_OTHER,
                         "check the path, and create its folder and let this user write there",
                         "%s", reason);
    case EACCES:
    case EPERM:
    case EROFS:
        fault = fault_of_permissions(path);
        if (fault.kind)
            return fault;
        return fault_new(FAULT_PERMISSION,
                         "check the permissions of the directories above it, and any SELinux or "
                         "AppArmor policy",
                         "%s", reason);
    default:
        return fault_new(FAULT_IO, CHECK_DISK, "disk I/O error (%s)", reason);
    }
}

/* SQLite's words for a file that it may not use do not say which file, or why. */
static struct fault explain_refusal(const struct database *db, const char *message)
{
    struct fault fault = check_files(db->path, db->only_reads ? R_OK : R_OK | W_OK);
    int error = sqlite3_system_errno(db->handle);

    if (!fault.kind)
        fault = check_directory(db->path);
    if (fault.kind)
        return fault;
    if (sqlite3_errcode(db->handle) == SQLITE_CANTOPEN && error)
        return fault_of_errno(db->path, error);
    return fault_new(FAULT_PERMISSION, "check who may write to the file and its directory", "%s",
                     message);
}

struct fault fault_of_database(const struct database *db)
{
    const char *message = database_error(db) ? database_error(db) : "a step failed";
    int error = db->handle ? sqlite3_system_errno(db->handle) : 0;

    switch (db->read_error ? SQLITE_CORRUPT : sqlite3_errcode(db->handle)) {
    case SQLITE_NOTADB:
        return fault_new(FAULT_DAMAGED,
                         "name a database of lifetimed's own, or restore this one from a backup",
                         "%s", message);
    case SQLITE_CORRUPT:
        return fault_new(FAULT_DAMAGED, "restore it from a backup", "%s", message);
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
        return fault_new(FAULT_LOCKED, "end the program that holds its lock, which `fuser` names",
                         "%s", message);
    case SQLITE_FULL:
        return fault_new(FAULT_FULL, FREE_SPACE, "%s", message);
    case SQLITE_IOERR:
        return error && error != ENOENT ? fault_of_errno(db->path, error)
                                        : fault_new(FAULT_IO, CHECK_DISK, "%s", message);
    case SQLITE_READONLY:
    case SQLITE_CANTOPEN:
    case SQLITE_PERM:
        return explain_refusal(db, message);
    case SQLITE_NOMEM:
        return fault_new(FAULT_OTHER, "give lifetimed more memory", "%s", message);
    default:
        return fault_new(FAULT_OTHER,
                         "run `lifetimectl verify`, and restore a backup if the file was altered",
                         "%s", message);
    }
}
