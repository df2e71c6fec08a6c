/* syntax.h: parses the parts that a profile is made of. Private to this directory. */
#ifndef SYNTAX_H
#define SYNTAX_H
#include "base/arena.h"
#include "profile/reading.h"
#include "text/yaml.h"

struct syntax {
    struct arena *arena;
    struct diag *err;
    VEC(struct column) columns; /* of the profile */
    VEC(int) used;              /* by the layout being parsed */
    int slot;                   /* what "*" in an OID stands for; 0 if nothing */
};

/* Makes a LIST as long as a node's items. */
#define SYNTAX_LIST(syntax, list, node)                                                            \
    ((list).at = arena_alloc((syntax)->arena, yaml_count(node), sizeof(__typeof__(*(list).at))))

/* Each gives NULL, or nothing, for a node that is absent or faulty. */
struct oid syntax_oid(struct syntax *syntax, const struct yaml *node, size_t least_arcs);
const regex_t *syntax_pattern(struct syntax *syntax, const struct yaml *node);

/* Adds the column to the profile unless it is there already, and returns its position. */
int syntax_column(struct syntax *syntax, const struct yaml *node, size_t skip, unsigned tiers);

/* `units` are the names allowed for its `unit`. */
const struct reading *syntax_reading(struct syntax *syntax, const struct yaml *node, unsigned tiers,
                                     const char *const *units);
const struct condition *syntax_condition(struct syntax *syntax, const struct yaml *node,
                                         unsigned tiers);
const struct state_rule *syntax_state(struct syntax *syntax, const struct yaml *node,
                                      unsigned tiers);

#endif
