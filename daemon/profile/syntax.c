#include "profile/syntax.h"

#include <math.h>
#include <string.h>

#include "text/number.h"
#include "text/words.h"

/* The keys that say where a value is. Readings, tests and states all have them. */
#define LOCATION_KEYS "oid", "skip", "suffix", "via", "match", "invalid"

struct oid syntax_oid(struct syntax *syntax, const struct yaml *node, size_t min_arcs)
{
    const char *text = yaml_text(node, NULL, syntax->err);
    const char *star = text ? strchr(text, '*') : NULL;
    uint32_t arcs[OID_MAX_ARCS];

    if (!text)
        return (struct oid){ 0 };
    if (star && syntax->slot)
        text = arena_printf(syntax->arena, "%.*s%d%s", (int)(star - text), text, syntax->slot,
                            star + 1);

    size_t n = oid_parse(text, arcs);
    bool rooted = n >= 2 && arcs[0] <= 2 && arcs[1] < 40;

    /* Half of the arcs are left for the index that will be appended. */
    if (n < min_arcs || n > OID_MAX_ARCS / 2 || (min_arcs >= MIN_ABSOLUTE_ARCS && !rooted)) {
        diag_fail(syntax->err, node->place, "%s is \"%.80s\", which is no OID; %s", node->key, text,
                  star ? "give the device `slots` for the * to stand for"
                       : "write numbers and dots, as `snmptranslate -On` prints them");
        return (struct oid){ 0 };
    }
    return (struct oid){ arena_copy(syntax->arena, arcs, n, sizeof *arcs), n };
}

static void free_pattern(void *pattern)
{
    regfree(pattern);
}

const regex_t *syntax_pattern(struct syntax *syntax, const struct yaml *node)
{
    const char *text = yaml_text(node, NULL, syntax->err);

    if (!text)
        return NULL;

    regex_t *pattern = ARENA_NEW(syntax->arena, regex_t, 1);
    int status = regcomp(pattern, text, REG_EXTENDED | REG_ICASE);
    char cause[128];

    if (status != 0) {
        regerror(status, pattern, cause, sizeof cause);
        diag_fail(syntax->err, node->place, "%s: %s; write a POSIX extended regular expression",
                  node->key, cause);
        return NULL;
    }
    arena_defer(syntax->arena, free_pattern, pattern);
    return pattern;
}

int syntax_column(struct syntax *syntax, const struct yaml *node, size_t skip, unsigned tiers)
{
    struct column column = { .oid = syntax_oid(syntax, node, MIN_OBJECT_ARCS), .skip = skip };
    size_t at = 0;

    if (!column.oid.n)
        return NO_COLUMN;
    column.scalar = column.oid.arcs[column.oid.n - 1] == 0;
    if (column.scalar)
        column.oid.n--;
    for (; at < syntax->columns.n; at++) {
        const struct column *other = &syntax->columns.at[at];

        if (!oid_compare(other->oid, column.oid) && other->skip == skip &&
            other->scalar == column.scalar)
            break;
    }
    if (at == syntax->columns.n)
        VEC_PUSH(syntax->columns, column);
    syntax->columns.at[at].tiers |= tiers;
    VEC_EACH (used, syntax->used)
        if (*used == (int)at)
            return *used;
    VEC_PUSH(syntax->used, (int)at);
    return (int)at;
}

static struct choices parse_choices(struct syntax *syntax, const struct yaml *node)
{
    struct choice *choices = ARENA_NEW(syntax->arena, struct choice, yaml_count(node));
    size_t n = 0;

    YAML_EACH (item, node) {
        choices[n].text = yaml_text(item, "", syntax->err);
        if (!number_parse(choices[n].text, &choices[n].number))
            choices[n].number = NAN;
        n++;
    }
    return (struct choices){ choices, n };
}

static struct reading *new_reading(struct syntax *syntax)
{
    struct reading *reading = ARENA_NEW(syntax->arena, struct reading, 1);

    *reading = (struct reading){ .via = NO_COLUMN,
                                 .sensor_scale = NO_COLUMN,
                                 .sensor_precision = NO_COLUMN,
                                 .scale = 1,
                                 .constant = NAN };
    return reading;
}

/* Returns a new reading with the node's LOCATION_KEYS filled in. */
static struct reading *parse_location(struct syntax *syntax, const struct yaml *node,
                                      unsigned tiers)
{
    struct reading *reading = new_reading(syntax);
    const struct yaml *oids = yaml_require(node, "oid", syntax->err);
    const struct yaml *suffixes = yaml_get(node, "suffix");
    size_t skip = (size_t)yaml_int(yaml_get(node, "skip"), 0, 0, OID_MAX_ARCS, syntax->err);

    if (oids && !yaml_count(oids))
        diag_fail(syntax->err, oids->place, "oid is an empty list; name a column or a scalar");
    SYNTAX_LIST(syntax, reading->columns, oids);
    YAML_EACH (oid, oids)
        reading->columns.at[reading->columns.n++] = syntax_column(syntax, oid, skip, tiers);
    SYNTAX_LIST(syntax, reading->suffixes, suffixes);
    YAML_EACH (suffix, suffixes)
        reading->suffixes.at[reading->suffixes.n++] = syntax_oid(syntax, suffix, MIN_SUFFIX_ARCS);
    reading->via = syntax_column(syntax, yaml_get(node, "via"), 0, tiers);
    if (reading->via != NO_COLUMN && !diag_failed(syntax->err)) {
        syntax->columns.at[reading->via].indirect = true;
        syntax->columns.at[reading->columns.at[0]].indirect = true;
    }
    reading->match = syntax_pattern(syntax, yaml_get(node, "match"));
    reading->invalid = parse_choices(syntax, yaml_get(node, "invalid"));
    return reading;
}

static enum measure parse_measure(struct syntax *syntax, const struct yaml *node,
                                  const char *const *units)
{
    const char *unit = units[yaml_choice(node, 0, units, syntax->err)];

    if (words_equal(unit, "mW"))
        return MEASURE_MILLIWATT;
    return words_equal(unit, "%") ? MEASURE_PERCENT : MEASURE_PLAIN;
}

static struct reading *parse_one_reading(struct syntax *syntax, const struct yaml *node,
                                         unsigned tiers, const char *const *units)
{
    struct diag *err = syntax->err;
    struct reading *reading = new_reading(syntax);

    if (node->type == YAML_SCALAR && number_parse(node->text, &reading->constant))
        return reading;
    if (!yaml_is_map(node,
                     WORDS(LOCATION_KEYS, "scale", "offset", "signed16", "unit", "format",
                           "sensor_scale", "sensor_precision", "when"),
                     err))
        return reading;
    reading = parse_location(syntax, node, tiers);
    reading->scale = yaml_number(yaml_get(node, "scale"), 1, -1e12, 1e12, err);
    if (reading->scale == 0)
        diag_fail(err, node->place,
                  "a scale of 0 makes every reading 0; use 1 to leave it as it is");
    reading->offset = yaml_number(yaml_get(node, "offset"), 0, -1e12, 1e12, err);
    reading->when = syntax_condition(syntax, yaml_get(node, "when"), tiers);
    reading->signed16 = yaml_bool(yaml_get(node, "signed16"), false, err);
    reading->measure = parse_measure(syntax, yaml_get(node, "unit"), units);
    reading->format = (enum format)yaml_choice(yaml_get(node, "format"), FORMAT_AUTO,
                                               WORDS("text", "gpon", "mac", "hex"), err);
    if (yaml_get(node, "sensor_scale") || yaml_get(node, "sensor_precision")) {
        reading->sensor_scale =
            syntax_column(syntax, yaml_require(node, "sensor_scale", err), 0, tiers);
        reading->sensor_precision =
            syntax_column(syntax, yaml_require(node, "sensor_precision", err), 0, tiers);
    }
    return reading;
}

const struct reading *syntax_reading(struct syntax *syntax, const struct yaml *node, unsigned tiers,
                                     const char *const *units)
{
    const struct reading *first = NULL;
    const struct reading **link = &first;

    YAML_EACH (item, node) {
        struct reading *reading = parse_one_reading(syntax, item, tiers, units);

        *link = reading;
        link = &reading->otherwise;
    }
    return first;
}

const struct condition *syntax_condition(struct syntax *syntax, const struct yaml *node,
                                         unsigned tiers)
{
    if (!yaml_is_map(node, WORDS(LOCATION_KEYS, "values", "except", "mask"), syntax->err))
        return NULL;

    struct condition *condition = ARENA_NEW(syntax->arena, struct condition, 1);

    condition->reading = parse_location(syntax, node, tiers);
    condition->values = parse_choices(syntax, yaml_get(node, "values"));
    condition->except = parse_choices(syntax, yaml_get(node, "except"));
    condition->mask = (uint32_t)yaml_number(yaml_get(node, "mask"), 0, 1, UINT32_MAX, syntax->err);
    if (!condition->values.n && !condition->except.n && !condition->mask &&
        !condition->reading->match)
        diag_fail(syntax->err, node->place, "%s tests nothing; add values, except, mask or match",
                  node->key);
    return condition;
}

/* Checks that the rule lists at least one value, and that no value is in two of its lists. */
static void check_distinct(struct syntax *syntax, const struct yaml *node,
                           const struct state_rule *rule)
{
    const struct choices lists[] = { rule->values[STATE_ON], rule->values[STATE_SLEEP],
                                     rule->values[STATE_OFF], rule->reduced, rule->down };
    size_t total = 0;

    for (size_t i = 0; i < COUNT(lists); i++) {
        total += lists[i].n;
        for (size_t j = 0; j < i; j++)
            VEC_EACH (a, lists[i])
                VEC_EACH (b, lists[j])
                    if (!strcasecmp(a->text, b->text))
                        diag_fail(syntax->err, node->place,
                                  "the value %s stands for two states; "
                                  "keep it in one list",
                                  a->text);
    }
    if (!total)
        diag_fail(syntax->err, node->place, "%s gives no value a meaning; add on_values",
                  node->key);
}

const struct state_rule *syntax_state(struct syntax *syntax, const struct yaml *node,
                                      unsigned tiers)
{
    if (!yaml_is_map(node,
                     WORDS(LOCATION_KEYS, "on_values", "sleep_values", "off_values",
                           "reduced_values", "down_values", "when_on", "when_down"),
                     syntax->err))
        return NULL;

    struct state_rule *rule = ARENA_NEW(syntax->arena, struct state_rule, 1);

    rule->reading = parse_location(syntax, node, tiers);
    rule->values[STATE_ON] = parse_choices(syntax, yaml_get(node, "on_values"));
    rule->values[STATE_SLEEP] = parse_choices(syntax, yaml_get(node, "sleep_values"));
    rule->values[STATE_OFF] = parse_choices(syntax, yaml_get(node, "off_values"));
    rule->reduced = parse_choices(syntax, yaml_get(node, "reduced_values"));
    rule->down = parse_choices(syntax, yaml_get(node, "down_values"));
    rule->when_on = syntax_state(syntax, yaml_get(node, "when_on"), tiers);
    rule->when_down = syntax_state(syntax, yaml_get(node, "when_down"), tiers);
    if (rule->when_down)
        yaml_require(node, "down_values", syntax->err);
    check_distinct(syntax, node, rule);
    return rule;
}
