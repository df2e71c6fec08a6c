#include "text/oid.h"

#include <ctype.h>

size_t oid_parse(const char *text, uint32_t arcs[OID_MAX_ARCS])
{
    if (*text == '.')
        text++;
    for (size_t n = 0; n < OID_MAX_ARCS && isdigit((unsigned char)*text);) {
        uint64_t arc = 0;

        while (isdigit((unsigned char)*text) && arc <= UINT32_MAX)
            arc = 10 * arc + (uint64_t)(*text++ - '0');
        if (arc > UINT32_MAX)
            break;
        arcs[n++] = (uint32_t)arc;
        if (!*text)
            return n;
        if (*text++ != '.')
            break;
    }
    return 0;
}

/* This runs for every row of every poll, where printf would cost as much as all other work. */
char *oid_format(struct oid oid, char *out)
{
    for (size_t i = 0; i < oid.n; i++) {
        char digits[10];
        size_t n = 0;

        if (i)
            *out++ = '.';
        for (uint32_t arc = oid.arcs[i]; arc || !n; arc /= 10)
            digits[n++] = (char)('0' + arc % 10);
        while (n)
            *out++ = digits[--n];
    }
    *out = '\0';
    return out;
}

struct oid oid_join(struct oid a, struct oid b, uint32_t arcs[OID_MAX_ARCS])
{
    size_t n = 0;

    for (size_t i = 0; i < a.n && n < OID_MAX_ARCS; i++)
        arcs[n++] = a.arcs[i];
    for (size_t i = 0; i < b.n && n < OID_MAX_ARCS; i++)
        arcs[n++] = b.arcs[i];
    return (struct oid){ arcs, n };
}
