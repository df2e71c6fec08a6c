/* imports.h: reads the list of imports and their undo log, on the loop's thread. The store must be
 * synced first. Text is copied into the arena. Each function returns false on a read error. */
#ifndef STORE_IMPORTS_H
#define STORE_IMPORTS_H
#include "fleet/journal.h"

struct store;

struct stored_import {
    struct import_summary summary;
    bool
        has_undo_log; /* False if release 0.1.0 made the import. Its counts are not known either. */
    bool folded_since; /* Retention has run since the import. */
    int64_t undone_at; /* NEVER while the import stands. */
    const char *undone_by;
};

typedef VEC(struct stored_import) stored_import_list;

/* Appends the import with that id if there is one, or all imports if the id is 0. */
bool imports_read(struct store *store, int64_t id, struct arena *arena, stored_import_list *out);

/* Appends an import's entries, and those of all later imports about the same subjects. */
bool imports_read_log(struct store *store, int64_t import, struct arena *arena, undo_log *out);

/* Appends the entries about one unit. */
bool imports_read_log_of_unit(struct store *store, int64_t unit, struct arena *arena,
                              undo_log *out);

#endif
