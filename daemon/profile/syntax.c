#include "profile/syntax.h"

#include <math.h>
#include <string.h>

#include "text/number.h"

void syntax_no_effect(struct syntax *syntax, const struct yaml *node, const char *reason)
{
    if (!node)
        return;

    const char *text =
        arena_printf(syntax->arena, "%s:%u: %s has no effect, because %s; correct or remove it",
                     node->place.file, node->place.line, node->key, reason);

    /* An entry with `slots` is parsed once for each slot. */
    VEC_EACH (warning, syntax->warnings)
        if (!strcmp(*warning, text))
            return;
    VEC_PUSH(syntax->warnings, text);
}

const char *syntax_with_slot(struct syntax *syntax, const char *text)
{
    const char *star = strchr(text, '*');

    if (!star || !syntax->slot)
        return text;
    syntax->slot_used = true;
    return arena_printf(syntax->arena, "%.*s%d%s", (int)(star - text), text, syntax->slot,
                        star + 1);
}

struct oid syntax_oid(struct syntax *syntax, const struct yaml *node, size_t min_arcs)
{
    const char *text = yaml_text(node, NULL, syntax->err);
    const char *star = text ? strchr(text, '*') : NULL;
    uint32_t arcs[OID_MAX_ARCS];

    if (!text)
        return (struct oid){ 0 };
    text = syntax_with_slot(syntax, text);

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

static void note_use(struct syntax *syntax, int column)
{
    VEC_EACH (use, syntax->used) {
        if (use->column != column)
            continue;

        /* The device needs rows in two places of the column. */
        if (use->index != syntax->index)
            syntax->columns.at[column].indirect = true;
        return;
    }
    VEC_PUSH(syntax->used, (struct layout_column){ column, syntax->index });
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
    column.standby_for = syntax->standby_for;
    if (at == syntax->columns.n)
        VEC_PUSH(syntax->columns, column);
    else if (syntax->columns.at[at].standby_for != column.standby_for)
        syntax->columns.at[at].standby_for = 0;
    syntax->columns.at[at].tiers |= tiers & TIER_ALL;
    if (!(tiers & NOT_REQUIRED))
        syntax->columns.at[at].required |= tiers;
    if (syntax->indirect)
        syntax->columns.at[at].indirect = true;
    note_use(syntax, (int)at);
    return (int)at;
}

struct choices syntax_choices(struct syntax *syntax, const struct yaml *node)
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
