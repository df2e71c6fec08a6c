/* The files are read through SQLite's own descriptors, because closing another descriptor of the
 * database would release SQLite's POSIX locks. The offsets are those of SQLite's documents
 * "Database File Format" and "WAL-mode File Format". */
#include "store/watch.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define MAGIC "SQLite format 3"

enum {
    WRITE_VERSION_OFFSET = 18, /* In the database's header. */
    WRITE_VERSION_WAL = 2,
    WAL_HEADER_BYTES = 32,
    FRAME_HEADER_BYTES = 24,
    INDEX_REGION_BYTES = 32768,

    /* These count words of 32 bits in the -shm file. */
    INDEX_FRAMES_WORD = 4,
    INDEX_SALT_WORD = 8,
    INDEX_DONE_WORD = 24,
    INDEX_ATTEMPTED_WORD = 32,
};

static int stat_beside(const struct watch *watch, const char *suffix, struct stat *status)
{
    char *path = xasprintf("%s%s", watch->real_path, suffix);
    int error = stat(path, status) < 0 ? errno : 0;

    free(path);
    return error;
}

static int64_t pragma(struct database *db, const char *sql)
{
    bool ok = true;

    return database_integer(database_query(db, sql, NO_VALUES), -1, &ok);
}

void watch_begin(struct watch *watch, struct database *db)
{
    char *path = xstrdup(db->path);

    watch_free(watch);
    watch->path = path;
    watch->real_path = xstrdup(sqlite3_db_filename(db->handle, "main"));

    char *directory = directory_of(watch->real_path);

    pragma(db, "PRAGMA page_count"); /* The first read opens the log. */
    stat_beside(watch, "", &watch->database);
    stat_beside(watch, "-wal", &watch->wal);
    stat_beside(watch, "-shm", &watch->shm);
    stat(directory, &watch->directory);
    watch->size = watch->database.st_size;
    free(directory);
}

void watch_free(struct watch *watch)
{
    free(watch->path);
    free(watch->real_path);
    *watch = (struct watch){ 0 };
}

bool watch_is_at(const struct watch *watch, const char *path)
{
    struct stat status;

    return stat(path, &status) == 0 && is_same_file(&status, &watch->database);
}

/* An error such as EACCES does not show that a file is gone. */
static bool means_absent(int error)
{
    return error == ENOENT || error == ENOTDIR;
}

static bool is_gone(const struct watch *watch, const char *suffix, const struct stat *known)
{
    struct stat status;
    int error = stat_beside(watch, suffix, &status);

    if (!known->st_ino)
        return false;
    return error ? means_absent(error) : !is_same_file(&status, known);
}

static sqlite3_file *open_file(struct database *db, int which)
{
    sqlite3_file *file = NULL;

    sqlite3_file_control(db->handle, "main", which, &file);
    return file && file->pMethods ? file : NULL;
}

/* Returns -1 if the size is not known. */
static int64_t size_of(sqlite3_file *file)
{
    sqlite3_int64 size;

    return file && file->pMethods->xFileSize(file, &size) == SQLITE_OK ? size : -1;
}

/* No program can take a database out of WAL mode while it is open here, and no backup is in it. */
static bool has_foreign_header(sqlite3_file *file)
{
    char header[WRITE_VERSION_OFFSET + 1];

    return file->pMethods->xRead(file, header, sizeof header, 0) == SQLITE_OK &&
           (memcmp(header, MAGIC, sizeof MAGIC) != 0 ||
            header[WRITE_VERSION_OFFSET] != WRITE_VERSION_WAL);
}

/* Reads a word of the log's index, or returns 0 if that cannot be read. */
static uint32_t index_word(const struct watch *watch, sqlite3_file *file, size_t word)
{
    volatile void *index = NULL;

    if (!file || !watch->wal.st_ino ||
        file->pMethods->xShmMap(file, 0, INDEX_REGION_BYTES, 0, &index) != SQLITE_OK || !index)
        return 0;
    return ((const volatile uint32_t *)index)[word];
}

static struct checkpoints read_checkpoints(const struct watch *watch, sqlite3_file *file)
{
    return (struct checkpoints){ .salt = index_word(watch, file, INDEX_SALT_WORD),
                                 .done = index_word(watch, file, INDEX_DONE_WORD),
                                 .attempted = index_word(watch, file, INDEX_ATTEMPTED_WORD) };
}

/* A file that has grown without any checkpoint was written by something other than SQLite. The size
 * must be taken after watch->checkpoints and before this call. */
static bool has_grown_unexplained(const struct watch *watch, sqlite3_file *file, int64_t size)
{
    struct checkpoints then = watch->checkpoints;
    struct checkpoints now = read_checkpoints(watch, file);

    return size > watch->size && then.salt && then.done == then.attempted &&
           now.salt == then.salt && now.done == then.done && now.attempted == then.attempted;
}

/* Another program may append to the log or empty it meanwhile, so the index is read twice. */
static bool is_log_truncated(const struct watch *watch, struct database *db, sqlite3_file *file)
{
    int64_t frames_before = index_word(watch, file, INDEX_FRAMES_WORD);
    int64_t size = size_of(open_file(db, SQLITE_FCNTL_JOURNAL_POINTER));
    int64_t frames = index_word(watch, file, INDEX_FRAMES_WORD);

    if (size < 0 || frames == 0 || frames != frames_before)
        return false;
    return size < WAL_HEADER_BYTES + frames * (FRAME_HEADER_BYTES + pragma(db, "PRAGMA page_size"));
}

/* The file also shrinks after another program's VACUUM, but then it still holds all its pages. */
static bool is_truncated(const struct watch *watch, struct database *db, int64_t size)
{
    if (size < 0 || size >= watch->size)
        return false;

    int64_t pages = pragma(db, "PRAGMA page_count");

    return pages <= 0 || size < pages * pragma(db, "PRAGMA page_size");
}

enum displacement watch_look(struct watch *watch, struct database *db)
{
    sqlite3_file *file = open_file(db, SQLITE_FCNTL_FILE_POINTER);
    struct checkpoints checkpoints = read_checkpoints(watch, file);
    int64_t size = size_of(file);
    struct stat status;

    if (file && (has_foreign_header(file) || has_grown_unexplained(watch, file, size)))
        return DATABASE_OVERWRITTEN;
    if (is_truncated(watch, db, size))
        return DATABASE_TRUNCATED;
    if (is_log_truncated(watch, db, file))
        return LOG_TRUNCATED;
    if (size >= 0) {
        watch->size = size;
        watch->checkpoints = checkpoints;
    }
    if (stat(watch->path, &status) < 0)
        return means_absent(errno) ? DATABASE_MISSING : IN_PLACE;
    if (!is_same_file(&status, &watch->database))
        return DATABASE_REPLACED;
    if (is_gone(watch, "-wal", &watch->wal) || is_gone(watch, "-shm", &watch->shm))
        return LOG_MISSING;
    return IN_PLACE;
}

static void remove_if_same(const struct watch *watch, const char *suffix, const struct stat *known)
{
    char *path = xasprintf("%s%s", watch->real_path, suffix);
    struct stat status;

    if (stat(path, &status) == 0 && is_same_file(&status, known))
        unlink(path);
    free(path);
}

void watch_remove_log(const struct watch *watch)
{
    remove_if_same(watch, "-wal", &watch->wal);
    remove_if_same(watch, "-shm", &watch->shm);
}

const char *displacement_text(enum displacement displacement)
{
    static const char *const texts[] = {
        [IN_PLACE] = "is in its place",
        [DATABASE_MISSING] = "was deleted or moved",
        [DATABASE_REPLACED] = "was replaced by another file",
        [LOG_MISSING] = "had its -wal or -shm file deleted or replaced",
        [DATABASE_TRUNCATED] = "was truncated or overwritten",
        [DATABASE_OVERWRITTEN] = "was overwritten",
        [LOG_TRUNCATED] = "had its -wal file truncated",
    };

    return texts[displacement];
}
