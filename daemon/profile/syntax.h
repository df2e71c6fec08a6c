/* syntax.h: parses the building blocks of a profile: OIDs, patterns, readings, tests and states.
 * It is private to this directory.
 *
 * Every function accepts a NULL node, for a key that is absent, and then returns NULL, an empty OID
 * or NO_COLUMN. Errors are recorded in syntax->err. A result may be incomplete after an error, so
 * the caller must then discard the profile. `tiers` is the mask of tiers in which the columns that
 * a node names are to be polled. */
#ifndef SYNTAX_H
#define SYNTAX_H
#include "base/arena.h"
#include "profile/reading.h"
#include "text/yaml.h"

/* The state of the parser for one profile. */
struct syntax {
    struct arena *arena; /* Holds every result. */
    struct diag *err;
    VEC(struct column) columns; /* The profile's columns so far. */
    VEC(int) used;              /* The positions of those that the current layout uses. */
    int slot;                   /* The number that replaces "*" in an OID, or 0 without `slots`. */
};

/* The values of syntax_oid()'s `min_arcs`. */
enum {
    MIN_SUFFIX_ARCS = 1,   /* A part of an index, whose arcs may have any value. */
    MIN_ABSOLUTE_ARCS = 2, /* An OID that starts at the root, such as a prefix of sysObjectID. */
    MIN_OBJECT_ARCS = 3,   /* The absolute OID of a column, a scalar or a trap. */
};

/* Allocates a LIST with capacity for each item of the node. The caller counts up `n`. */
#define SYNTAX_LIST(syntax, list, node)                                                            \
    ((list).at = arena_alloc((syntax)->arena, yaml_count(node), sizeof(__typeof__(*(list).at))))

/* Parses an OID in dotted decimal. */
struct oid syntax_oid(struct syntax *syntax, const struct yaml *node, size_t min_arcs);

/* Compiles a POSIX extended regular expression that ignores case. */
const regex_t *syntax_pattern(struct syntax *syntax, const struct yaml *node);

/* Adds the column to the profile unless it is there already, and returns its position. An OID that
 * ends in ".0" is a scalar. */
int syntax_column(struct syntax *syntax, const struct yaml *node, size_t skip, unsigned tiers);

/* Parses a reading, or a list of alternative readings. `units` lists the values allowed for the key
 * `unit`, with the default first and NULL last. */
const struct reading *syntax_reading(struct syntax *syntax, const struct yaml *node, unsigned tiers,
                                     const char *const *units);

/* Parses a test, such as `where`, `when` or `end_of_life`. */
const struct condition *syntax_condition(struct syntax *syntax, const struct yaml *node,
                                         unsigned tiers);

/* Parses a `state`, with any `when_on` and `when_down` inside it. */
const struct state_rule *syntax_state(struct syntax *syntax, const struct yaml *node,
                                      unsigned tiers);

#endif
