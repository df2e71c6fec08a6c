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

/* From a map, which may be NULL. */
struct labels labels_parse(const struct yaml *node, struct arena *arena, struct diag *err);

const char *labels_value(struct labels labels, const char *key); /* NULL if it has none */
bool labels_include(struct labels labels, struct labels wanted);
json_t *labels_as_json(struct labels labels);

#endif
