/* Reads typed values from the tree of yaml.h. */
#include "text/yaml.h"

#include <ctype.h>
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
                            .confidential = map->confidential,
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

const char *yaml_shown(const struct yaml *node)
{
    enum { MAX_FIGURE = 5 }; /* as in "5 min" */
    const char *text = node->text ? node->text : "";
    bool is_figure = isdigit((unsigned char)text[*text == '-']) && strlen(text) <= MAX_FIGURE;
    bool is_address_or_date = !text[strspn(text, "0123456789.,:/-[] ")] && strpbrk(text, ".,:/-");

    return !node->confidential || !*text || is_figure || is_address_or_date ? text : "***";
}

void yaml_fail_unknown(const struct yaml *node, const char *what, const char *const *words,
                       struct diag *err)
{
    if (node->confidential)
        words_fail_unquoted(err, node->place, what, node->text ? node->text : "", words);
    else
        words_fail(err, node->place, what, node->text ? node->text : "", words);
}

void yaml_check_verbatim(const struct yaml *map, const char *key, struct diag *err)
{
    if (!map || map->type != YAML_MAP)
        return;
    for (const struct yaml *child = map->first; child; child = child->next) {
        if (strcmp(child->key, key) != 0)
            continue;
        if (child->type == YAML_NULL)
            diag_fail(err, child->place,
                      "%s has no value; put quotes around a value that starts with !, & or #, or "
                      "remove the key",
                      key);
        else if (child->cut || child->idle_anchor)
            diag_fail(err, child->place,
                      "YAML takes a part of %s for a tag, an anchor or a comment; put quotes "
                      "around the value",
                      key);
    }
}

/* A secret becomes a key when a colon or quotes are missing: "{password:hunter2}" is one key, and
 * "{password: hun,ter2}" has the key "ter2". Such a key has no value, or is no plain word. */
static bool may_quote_key(const struct yaml *node)
{
    const char *key = node->key;

    return !node->confidential ||
           (node->type != YAML_NULL && !key[strspn(key, "abcdefghijklmnopqrstuvwxyz_- ")]);
}

static void fail_unknown_key(const struct yaml *child, const char *const *keys, struct diag *err)
{
    char *key = strndupa(child->key, MIN(strcspn(child->key, ":= "), 80));

    if (words_find(keys, key) >= 0)
        diag_fail(err, child->place, "\"%s\" runs into its value; write \"%s: VALUE\"", key, key);
    else if (may_quote_key(child))
        words_fail(err, child->place, "key", key, keys);
    else if (child->type == YAML_NULL && !words_nearest(keys, key))
        diag_fail(err, child->place,
                  "an unknown key has no value; write KEY: VALUE, and put quotes around a value "
                  "that has a comma");
    else
        words_fail_unquoted(err, child->place, "key", key, keys);
}

bool yaml_is_map(const struct yaml *node, const char *const *keys, struct diag *err)
{
    if (!node)
        return false;
    if (node->type != YAML_MAP) {
        diag_fail(err, node->place, "%s must hold keys with values; write it as {%s: VALUE}",
                  may_quote_key(node) ? node->key : "this entry", keys ? keys[0] : "KEY");
        return false;
    }
    for (const struct yaml *child = node->first; keys && child; child = child->next) {
        if (words_find(keys, child->key) < 0) {
            fail_unknown_key(child, keys, err);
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
                  node->key, yaml_shown(node));
    else if (value < min)
        diag_fail(err, node->place, "%s of %s is too small; set it to %.10g or more", node->key,
                  yaml_shown(node), min);
    else if (value > max)
        diag_fail(err, node->place, "%s of %s is too large; set it to %.10g or less", node->key,
                  yaml_shown(node), max);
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
                  node->key, yaml_shown(node));
    else if (value < min)
        diag_fail(err, node->place, "%s of %s is too short; set it to %gs or more", node->key,
                  yaml_shown(node), (double)min / (double)SECOND);
    else if (value > max)
        diag_fail(err, node->place, "%s of %s is too long; set it to %s or less", node->key,
                  yaml_shown(node), duration_format(in_hours(max)).text);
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
              yaml_shown(node));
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
    yaml_fail_unknown(node, node->key, words, err);
    return fallback;
}
