/* files.h: the other files that a config names, and those that ship with the programs. */
#ifndef FILES_H
#define FILES_H
#include "base/arena.h"
#include "base/vec.h"
#include "text/yaml.h"

typedef VEC(const char *) text_list;

/* The path that the node gives, taken as relative to the file that it stands in. */
const char *files_path(const struct yaml *node, struct arena *arena, struct diag *err);

/* Adds the path if it is a file, or the YAML files in it, by name, if it is a folder. */
void files_list_yaml(const char *path, struct place named_at, text_list *out, struct arena *arena,
                     struct diag *err);

/* A file or a folder of shipped data, such as "profiles". */
const char *files_shipped(const char *folder, struct arena *arena);

/* A secret given as KEY, or in the file that KEY_file names. NULL if neither is there. */
const char *files_secret(const struct yaml *map, const char *key, struct arena *arena,
                         struct diag *err);

/* The contents of the small file that the node names. */
const char *files_text(const struct yaml *node, struct arena *arena, struct diag *err);

/* Adds a warning for each file in the tree that holds a secret and that anyone may read. */
void files_warn_of_secrets(const struct yaml *node, text_list *warnings, struct arena *arena);

#endif
