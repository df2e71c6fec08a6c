/* header.h: tells what a file is from its first bytes, without letting SQLite open it. */
#ifndef STORE_HEADER_H
#define STORE_HEADER_H
#include <stdbool.h>

#define APPLICATION_ID 0x4c494645 /* "LIFE" */

struct header {
    bool is_sqlite;
    bool is_lifetimed;
    bool is_backup; /* It is lifetimed's, and not in WAL mode, as a daemon's own file always is. */
};

/* All is false unless the path names a regular file that can be read. The process must not have
 * the file open in SQLite, because closing any descriptor of it releases SQLite's POSIX locks. */
struct header header_read(const char *path);

#endif
