/* fault.h: works out why a file of the store cannot be used, and what the operator can do about it.
 * Any thread may call these functions. */
#ifndef FAULT_H
#define FAULT_H
#include <stdbool.h>

#include "base/alloc.h"

struct database;

enum fault_kind {
    FAULT_NONE,
    FAULT_FULL,
    FAULT_LOCKED,
    FAULT_PERMISSION,
    FAULT_DAMAGED,
    FAULT_IO,
    FAULT_DISPLACED, /* The file was deleted, replaced or overwritten. */
    FAULT_OTHER,
    FAULT_KINDS
};

/* A zeroed fault is none. Both texts are phrases, without a capital or a full stop. */
struct fault {
    enum fault_kind kind;
    char reason[640];
    char remedy[512];
};

struct fault fault_new(enum fault_kind kind, const char *remedy, const char *reason_format, ...)
    PRINTF_LIKE(3, 4);

/* Explains the last error of a connection. */
struct fault fault_of_database(const struct database *db);

/* Explains the errno value with which an operation on a file has failed. */
struct fault fault_of_errno(const char *path, int error);

/* Returns a fault if this user may not write to the database, to the files that SQLite keeps beside
 * it, or to their directory. A file that does not exist is no fault. */
struct fault fault_of_permissions(const char *path);

#endif
