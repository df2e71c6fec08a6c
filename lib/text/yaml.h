/* yaml.h: a YAML document as a tree in which every node knows its line.
 *
 * The readers take a node that may be NULL (absent) and then give the fallback. On a fault they
 * record it and give the fallback too, so a caller reads a whole section and checks once. */
#ifndef TEXT_YAML_H
#define TEXT_YAML_H
#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"
#include "text/diag.h"

enum yaml_type { YAML_NULL, YAML_SCALAR, YAML_LIST, YAML_MAP };

struct yaml {
    enum yaml_type type;
    struct place place;
    const char *key;  /* its key in a map; for an item of a list, the list's */
    const char *text; /* of a scalar */
    struct yaml *first, *next;
    size_t n;      /* children */
    size_t weight; /* nodes below it with aliases expanded, to refuse a bomb */
};

/* The tree lives in the arena. An empty document gives an empty map; a fault gives NULL. */
struct yaml *yaml_parse(const char *text, size_t length, const char *name, struct arena *arena,
                        struct diag *err);
struct yaml *yaml_load(const char *path, struct arena *arena, struct diag *err);

/* Adds a child to a map, for settings that come from elsewhere. With no text it is a map. */
struct yaml *yaml_add(struct yaml *map, const char *key, const char *text, struct arena *arena);

/* NULL if the key is absent or its value is null. */
const struct yaml *yaml_get(const struct yaml *map, const char *key);
const struct yaml *yaml_require(const struct yaml *map, const char *key, struct diag *err);

/* True if the node is a map with only these keys. NULL for `keys` allows any. */
bool yaml_is_map(const struct yaml *node, const char *const *keys, struct diag *err);

/* The items of a list. Anything else stands for a list of itself alone. */
size_t yaml_count(const struct yaml *node);
const struct yaml *yaml_item_after(const struct yaml *node, const struct yaml *item);

#define YAML_EACH(item, node)                                                                      \
    for (const struct yaml *(item) = yaml_item_after(node, NULL); item;                            \
         (item) = yaml_item_after(node, item))

const char *yaml_text(const struct yaml *node, const char *fallback, struct diag *err);
bool yaml_bool(const struct yaml *node, bool fallback, struct diag *err);
double yaml_number(const struct yaml *node, double fallback, double least, double most,
                   struct diag *err);
int yaml_int(const struct yaml *node, int fallback, int least, int most, struct diag *err);
int64_t yaml_duration(const struct yaml *node, int64_t fallback, int64_t least, int64_t most,
                      struct diag *err);
int64_t yaml_time(const struct yaml *node, int64_t fallback, struct diag *err);

/* The position of the node's text among the words. */
int yaml_choice(const struct yaml *node, int fallback, const char *const *words, struct diag *err);

#endif
