/* files.h: finds and reads the files that a config names, and the data shipped with lifetimed. */
#ifndef FILES_H
#define FILES_H
#include "base/arena.h"
#include "base/vec.h"
#include "text/yaml.h"

typedef VEC(const char *) text_list;

/* Returns the path that the node gives, or NULL if the node is NULL or invalid. A relative path is
 * resolved against the directory of the file that contains the node. */
const char *files_path(const struct yaml *node, struct arena *arena, struct diag *err);

/* Appends the path to `out` if it is a file. If it is a directory, appends its YAML and JSON files,
 * sorted by name. An error is reported at `named_at`. */
void files_list_yaml(const char *path, struct place named_at, text_list *out, struct arena *arena,
                     struct diag *err);

/* Returns the path of a shipped file or directory, such as "profiles". */
const char *files_shipped(const char *name, struct arena *arena);

/* Returns the value of KEY, or the contents of the file that KEY_file names. Returns NULL if the
 * map has neither key. A value that YAML has emptied or cut is an error. */
const char *files_secret(const struct yaml *map, const char *key, struct arena *arena,
                         struct diag *err);

/* Returns the contents of the text file that the node names, which may be up to 1 MiB. */
const char *files_text(const struct yaml *node, struct arena *arena, struct diag *err);

/* Walks the tree, and adds one warning for each world-readable file that holds a secret. */
void files_warn_of_secrets(const struct yaml *node, text_list *warnings, struct arena *arena);

/* Adds that warning for one file that is known to hold a secret. */
void files_warn_if_public(const char *path, text_list *warnings, struct arena *arena);

#endif
