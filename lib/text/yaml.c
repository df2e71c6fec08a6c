/* Reads typed values from the tree of yaml.h. */
#include "text/yaml.h"

#include <math.h>
#include <string.h>

#include "base/units.h"
#include "text/datetime.h"
#include "text/duration.h"
#include "text/number.h"
#include "text/timestamp.h"
#include "text/words.h"

struct yaml *yaml_add(struct yaml *map, const char *key, const char *text, struct arena *arena)
{
    struct yaml **tail = &map->first;

    while (*tail)
        tail = &(*tail)->next;
    *tail = ARENA_NEW(arena, struct yaml, 1);
    **tail = (struct yaml){ .type = text ? YAML_SCALAR : YAML_MAP,
                            .place = map->place,
                            .key = key,
                            .text = arena_strdup(arena, text) };
    map->n++;
    return *tail;
}

const struct yaml *yaml_get(const struct yaml *map, const char *key)
{
    if (!map || map->type != YAML_MAP)
        return NULL;
    for (const struct yaml *child = map->first; child; child = child->next)
        if (!strcmp(child->key, key))
            return child->type == YAML_NULL ? NULL : child;
    return NULL;
}

const struct yaml *yaml_require(const struct yaml *map, const char *key, struct diag *err)
{
    const struct yaml *child = yaml_get(map, key);

    if (map && !child)
        diag_fail(err, map->place, "\"%s\" is missing from %s; add it", key, map->key);
    return child;
}

bool yaml_is_map(const struct yaml *node, const char *const *keys, struct diag *err)
{
    if (!node)
        return false;
    if (node->type != YAML_MAP) {
        diag_fail(err, node->place, "%s must hold keys with values; write it as {%s: VALUE}",
                  node->key, keys ? keys[0] : "KEY");
        return false;
    }
    for (const struct yaml *child = node->first; keys && child; child = child->next) {
        if (words_find(keys, child->key) < 0) {
            /* "{password:hunter2}" is one key, and what follows the colon may be a secret. */
            char *key = strndupa(child->key, MIN(strcspn(child->key, ":= "), 80));

            if (words_find(keys, key) >= 0)
                diag_fail(err, child->place, "\"%s\" runs into its value; write \"%s: VALUE\"", key,
                          key);
            words_fail(err, child->place, "key", key, keys);
            return false;
        }
    }
    return true;
}

size_t yaml_count(const struct yaml *node)
{
    if (!node)
        return 0;
    return node->type == YAML_LIST ? node->n : 1;
}

const struct yaml *yaml_item_after(const struct yaml *node, const struct yaml *item)
{
    if (!node || node->type != YAML_LIST)
        return item ? NULL : node;
    return item ? item->next : node->first;
}

const char *yaml_text(const struct yaml *node, const char *fallback, struct diag *err)
{
    if (!node)
        return fallback;
    if (node->type == YAML_SCALAR)
        return node->text;
    diag_fail(err, node->place, "%s must be one value; write it, in quotes if it has brackets",
              node->key);
    return fallback;
}

bool yaml_bool(const struct yaml *node, bool fallback, struct diag *err)
{
    /* The words alternate between false and true. */
    return yaml_choice(node, fallback, WORDS("false", "true", "no", "yes", "off", "on"), err) % 2;
}

double yaml_number(const struct yaml *node, double fallback, double min, double max,
                   struct diag *err)
{
    const char *text = yaml_text(node, NULL, err);
    double value;

    if (!text)
        return fallback;
    if (!number_parse(text, &value))
        diag_fail(err, node->place,
                  "%s is \"%.40s\", which is no number; write it like 12 or 0.5, "
                  "with no unit",
                  node->key, text);
    else if (value < min)
        diag_fail(err, node->place, "%s of %s is too small; set it to %.10g or more", node->key,
                  text, min);
    else if (value > max)
        diag_fail(err, node->place, "%s of %s is too large; set it to %.10g or less", node->key,
                  text, max);
    else
        return value;
    return fallback;
}

int yaml_int(const struct yaml *node, int fallback, int min, int max, struct diag *err)
{
    double value = yaml_number(node, fallback, min, max, err);

    if (value != floor(value))
        diag_fail(err, node->place, "%s of %g has a fraction; use a whole number", node->key,
                  value);
    return (int)value;
}

int64_t yaml_duration(const struct yaml *node, int64_t fallback, int64_t min, int64_t max,
                      struct diag *err)
{
    const char *text = yaml_text(node, NULL, err);
    int64_t value;

    if (!text)
        return fallback;
    if (!duration_parse(text, &value))
        diag_fail(err, node->place, "%s is \"%.40s\", which is no duration; " DURATION_HINT,
                  node->key, text);
    else if (value < min)
        diag_fail(err, node->place, "%s of %s is too short; set it to %gs or more", node->key, text,
                  (double)min / (double)SECOND);
    else if (value > max)
        diag_fail(err, node->place, "%s of %s is too long; set it to %s or less", node->key, text,
                  duration_format(in_hours(max)).text);
    else
        return value;
    return fallback;
}

int64_t yaml_time(const struct yaml *node, int64_t fallback, struct diag *err)
{
    const char *text = yaml_text(node, NULL, err);
    struct datetime value;

    if (!text)
        return fallback;
    for (enum date_order order = DATE_DAY_FIRST; order <= DATE_MONTH_FIRST; order++)
        if (datetime_parse(text, order, &value) && !value.ambiguous)
            return value.time;
    diag_fail(err, node->place,
              "%s is \"%.40s\", which is no date, or could be two; " TIMESTAMP_HINT, node->key,
              text);
    return fallback;
}

int yaml_choice(const struct yaml *node, int fallback, const char *const *words, struct diag *err)
{
    const char *text = yaml_text(node, NULL, err);

    if (!text)
        return fallback;

    int choice = words_find_loosely(words, text);

    if (choice >= 0)
        return choice;
    words_fail(err, node->place, node->key, text, words);
    return fallback;
}
