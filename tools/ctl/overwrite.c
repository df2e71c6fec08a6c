#include "ctl/overwrite.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "store/database.h"
#include "store/header.h"
#include "store/sidecars.h"
#include "text/timestamp.h"
#include "text/words.h"

static bool has_file_beside(const char *path, size_t length, const char *suffix)
{
    char *beside = xasprintf("%.*s%s", (int)length, path, suffix);
    bool exists = access(beside, F_OK) == 0;

    free(beside);
    return exists;
}

/* A daemon's database has a lock file beside it, whether or not the daemon is running. */
static const char *refusal_of_daemons_file(const char *path)
{
    char *real_path = without_links(path);
    size_t length = strlen(real_path);
    const char *refusal = NULL;

    if (has_file_beside(real_path, length, LOCK_SUFFIX) ||
        has_file_beside(real_path, length, STATE_SUFFIX))
        refusal = "is a daemon's own database";
    for (const char *const *suffix = WORDS("-wal", "-shm", TOKEN_SUFFIX, LOCK_SUFFIX, STATE_SUFFIX,
                                           RESCUED_SUFFIX, (RESCUED_SUFFIX "-wal"));
         *suffix; suffix++) {
        size_t stem = length - MIN(strlen(*suffix), length);

        if (!strcmp(real_path + stem, *suffix) && has_file_beside(real_path, stem, LOCK_SUFFIX))
            refusal = "belongs to a daemon's own database";
    }
    free(real_path);
    return refusal;
}

/* SQLite holds a lock on a database for as long as it has a log open. */
static bool is_open_elsewhere(const char *path)
{
    struct flock lock = { .l_type = F_WRLCK, .l_whence = SEEK_SET };
    int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);

    if (fd < 0)
        return false;

    bool is_locked = fcntl(fd, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;

    close(fd);
    return is_locked;
}

const char *overwrite_refusal_for_export(const char *path)
{
    const char *refusal = refusal_of_daemons_file(path);

    if (!refusal && header_read(path).is_sqlite)
        return "is a database or a backup";
    return refusal;
}

const char *overwrite_refusal_for_backup(const char *path)
{
    const char *refusal = refusal_of_daemons_file(path);
    struct stat status;

    if (refusal || stat(path, &status) < 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
        return refusal;
    if (access(path, R_OK) < 0)
        return "exists, and this user may not read it to see what it holds";
    if (is_open_elsewhere(path))
        return "is a database that another program has open";
    return header_read(path).is_lifetimed ? NULL : "exists, and is not a backup of lifetimed";
}

static bool has_event(const char *path, struct statement *event, struct diag *err)
{
    struct database db;
    bool found = false;
    bool ok = true;

    if (database_open_snapshot(&db, path, err) == 0)
        found = database_integer(
            database_query(&db, "SELECT count(*) FROM events WHERE id = :id AND hash = :hash",
                           VALUES(INTEGER("id", column_integer(event, "id")),
                                  TEXT("hash", column_text(event, "hash")))),
            0, &ok);
    database_close(&db);
    return found;
}

/* Each event's hash covers all earlier events, so it is enough to look for the last. */
int overwrite_check_history(const char *old_path, const char *new_path, struct diag *err)
{
    static const char sql[] = "SELECT id, time, hash FROM events ORDER BY id DESC LIMIT 1";
    struct database old;
    struct diag unreadable = { 0 };
    bool ok = true;

    if (!header_read(old_path).is_lifetimed)
        return 0;
    if (database_open_snapshot(&old, old_path, &unreadable) == 0) {
        struct statement *head = database_query(&old, sql, NO_VALUES);

        while (database_row(head, &ok))
            if (!has_event(new_path, head, err))
                diag_fail(err, (struct place){ old_path, 0 },
                          "is kept, because the daemon's audit trail does not continue this "
                          "file's, which ends at %s; the daemon has started afresh, has gone back "
                          "to an earlier state, or is another installation; name another file, or "
                          "give --force to discard that history",
                          timestamp_format(column_integer(head, "time")).text);
    } else if (fault_of_database(&old).kind != FAULT_DAMAGED) {
        *err = unreadable; /* The file may well be whole. */
    }
    database_close(&old);
    return diag_status(err);
}
