/* snapshot.h: an agent's objects at one instant, held in memory. A snapshot is what a walk file
 * contains, and it can answer a walk in place of the agent. A zeroed snapshot is empty. */
#ifndef SNAPSHOT_H
#define SNAPSHOT_H
#include "base/arena.h"
#include "profile/walk_table.h"
#include "text/diag.h"

struct snapshot_object {
    struct oid name;
    struct value value;
    unsigned line; /* In the snapshot's file, or 0. */

    /* Each is "cause; remedy", or NULL. They are reported only if the object is read, because a
     * full walk has many objects that no profile uses. */
    const char *error;   /* The value is unreadable, and is VALUE_NULL. */
    const char *warning; /* The value may be wrong. */
};

struct snapshot {
    const char *file; /* For messages. It must outlive the snapshot. */
    VEC(struct snapshot_object) objects;
    VEC(const char *) warnings; /* Each starts with its file and line. */
    struct arena arena;
};

/* Appends a copy of the name and the value. The result is valid until the next object is added. */
struct snapshot_object *snapshot_add(struct snapshot *snapshot, struct oid name, struct value value,
                                     unsigned line);

/* Adds a warning about a line of the file. Only the first few warnings are kept. */
void snapshot_warn(struct snapshot *snapshot, unsigned line, const char *text);

/* Sorts the objects by name. Of several objects with one name, the one on the last line is kept. */
void snapshot_sort(struct snapshot *snapshot);

/* Returns the position of the first object whose name is not less than `name`. This function and
 * the next need a sorted snapshot. */
size_t snapshot_seek(const struct snapshot *snapshot, struct oid name);

/* Fills the table's requested columns as a walk of the agent would, and finishes the table. An
 * unreadable value is recorded in *err, and does not stop the walk. */
void snapshot_walk(struct snapshot *snapshot, struct walk_table *table, struct diag *err);

/* Releases the contents, and leaves the snapshot empty. */
void snapshot_free(struct snapshot *snapshot);

#endif
