/* oid.h: SNMP object identifiers and table row indexes, as arrays of arcs (sub-identifiers). */
#ifndef OID_H
#define OID_H
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    OID_MAX_ARCS = 128, /* RFC 2578, section 3.5 */
    OID_TEXT_SIZE = OID_MAX_ARCS * 11 + 1,
};

/* An oid does not own its arcs. */
struct oid {
    const uint32_t *arcs;
    size_t n;
};

#define OID(...)                                                                                   \
    ((struct oid){ (const uint32_t[]){ __VA_ARGS__ },                                              \
                   sizeof((const uint32_t[]){ __VA_ARGS__ }) / sizeof(uint32_t) })

/* Parses dotted decimal, with or without a leading dot. Returns the number of arcs, or 0 if the
 * text is malformed. */
size_t oid_parse(const char *text, uint32_t arcs[OID_MAX_ARCS]);

/* Writes dotted decimal, at most 11 bytes for each arc. Returns a pointer to the final NUL. */
char *oid_format(struct oid oid, char *out);

/* Concatenates a and b into `arcs`. The result is truncated to OID_MAX_ARCS. */
struct oid oid_join(struct oid a, struct oid b, uint32_t arcs[OID_MAX_ARCS]);

/* Compares in the lexicographic order of an SNMP walk. Returns -1, 0 or 1. */
static inline int oid_compare(struct oid a, struct oid b)
{
    for (size_t i = 0; i < a.n && i < b.n; i++)
        if (a.arcs[i] != b.arcs[i])
            return a.arcs[i] < b.arcs[i] ? -1 : 1;
    return (a.n > b.n) - (a.n < b.n);
}

/* Returns the first n arcs, or all if there are fewer. */
static inline struct oid oid_head(struct oid oid, size_t n)
{
    return (struct oid){ oid.arcs, n < oid.n ? n : oid.n };
}

/* Returns the arcs after the first n, which may be none. */
static inline struct oid oid_tail(struct oid oid, size_t n)
{
    return n < oid.n ? (struct oid){ oid.arcs + n, oid.n - n } : (struct oid){ oid.arcs, 0 };
}

/* Returns true if the OID equals the prefix or lies below it. */
static inline bool oid_starts_with(struct oid oid, struct oid prefix)
{
    return oid.n >= prefix.n &&
           (!prefix.n || !memcmp(oid.arcs, prefix.arcs, prefix.n * sizeof *oid.arcs));
}

#endif
