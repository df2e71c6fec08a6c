/* labels.h: the keys and values by which operators group their devices. */
#ifndef LABELS_H
#define LABELS_H
#include "text/json.h"
#include "text/yaml.h"

struct label {
    const char *key, *value;
};
struct labels {
    struct label *at;
    size_t n;
};

/* Parses a map of labels. A NULL node gives no labels, and a key with a null value is skipped. */
struct labels labels_parse(const struct yaml *node, struct arena *arena, struct diag *err);

/* Returns the value of a label, or NULL if there is no label with this key. */
const char *labels_value(struct labels labels, const char *key);

/* Returns true if every wanted label is among `labels`, with the same value. */
bool labels_include(struct labels labels, struct labels wanted);

/* Returns a new JSON object with a member for each label. */
json_t *labels_as_json(struct labels labels);

/* Removes from a JSON object the labels whose keys look like secrets, except those among `kept`.
 * Release 0.1.0 made labels of such columns, and stored them. Returns true if any was removed. */
bool labels_remove_secrets(json_t *json, struct labels kept);

#endif
