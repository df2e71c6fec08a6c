/* oid.h: object identifiers, and the indexes of rows, as runs of arcs. */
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

/* A view: the arcs belong to someone else. */
struct oid {
    const uint32_t *arcs;
    size_t n;
};

#define OID(...)                                                                                   \
    ((struct oid){ (const uint32_t[]){ __VA_ARGS__ },                                              \
                   sizeof((const uint32_t[]){ __VA_ARGS__ }) / sizeof(uint32_t) })

/* Dotted decimal, with or without a leading dot. Returns the number of arcs, or 0 if malformed. */
size_t oid_parse(const char *text, uint32_t arcs[OID_MAX_ARCS]);

/* Writes dotted decimal, which needs at most 11 bytes an arc. Returns the end, where the NUL is. */
char *oid_format(struct oid oid, char *out);

/* a followed by b, in `arcs`, cut to OID_MAX_ARCS. */
struct oid oid_join(struct oid a, struct oid b, uint32_t arcs[OID_MAX_ARCS]);

static inline int oid_compare(struct oid a, struct oid b)
{
    for (size_t i = 0; i < a.n && i < b.n; i++)
        if (a.arcs[i] != b.arcs[i])
            return a.arcs[i] < b.arcs[i] ? -1 : 1;
    return (a.n > b.n) - (a.n < b.n);
}

/* The first n arcs, or all if there are fewer. */
static inline struct oid oid_head(struct oid oid, size_t n)
{
    return (struct oid){ oid.arcs, n < oid.n ? n : oid.n };
}

/* What follows the first n arcs. */
static inline struct oid oid_tail(struct oid oid, size_t n)
{
    return n < oid.n ? (struct oid){ oid.arcs + n, oid.n - n } : (struct oid){ oid.arcs, 0 };
}

static inline bool oid_starts_with(struct oid oid, struct oid prefix)
{
    return oid.n >= prefix.n &&
           (!prefix.n || !memcmp(oid.arcs, prefix.arcs, prefix.n * sizeof *oid.arcs));
}

#endif
