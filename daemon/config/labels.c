#include "config/labels.h"

#include <string.h>

#include "base/vec.h"
#include "text/secret_name.h"
#include "text/words.h"

struct labels labels_parse(const struct yaml *node, struct arena *arena, struct diag *err)
{
    struct labels labels = { 0 };

    if (!yaml_is_map(node, NULL, err))
        return labels;
    labels.at = ARENA_NEW(arena, struct label, node->n);
    for (const struct yaml *label = node->first; label; label = label->next)
        if (label->type != YAML_NULL)
            labels.at[labels.n++] = (struct label){ label->key, yaml_text(label, "", err) };
    return labels;
}

const char *labels_value(struct labels labels, const char *key)
{
    VEC_EACH (label, labels)
        if (!strcmp(label->key, key))
            return label->value;
    return NULL;
}

bool labels_include(struct labels labels, struct labels wanted)
{
    VEC_EACH (label, wanted)
        if (!words_equal(labels_value(labels, label->key), label->value))
            return false;
    return true;
}

json_t *labels_as_json(struct labels labels)
{
    json_t *json = json_object();

    VEC_EACH (label, labels)
        SET(label->key, json_of_text(label->value));
    return json;
}

bool labels_remove_secrets(json_t *json, struct labels kept)
{
    size_t before = json_object_size(json);
    void *at = json_object_iter(json);

    while (at) {
        const char *key = json_object_iter_key(at);

        at = json_object_iter_next(json, at);
        if (secret_name(key) && !labels_value(kept, key))
            json_object_del(json, key);
    }
    return json_object_size(json) < before;
}
