/* pseudonym.h: invents a replacement for each serial, and finds the serials in other values.
 *
 * A pseudonym is a running number in the shape of the serial: "HWTC1A2B3C4D" becomes
 * "HWTC10000001". It is not computed from the serial, so it cannot be traced back. */
#ifndef PSEUDONYM_H
#define PSEUDONYM_H
#include <stdbool.h>

#include "base/arena.h"
#include "base/buf.h"
#include "base/table.h"
#include "base/vec.h"

/* A zeroed struct is empty. */
struct pseudonyms {
    struct table by_serial;   /* The pseudonyms' texts. Their count is by_serial.n. */
    struct table by_spelling; /* Keyed by the hexadecimal octets of each way to write a serial. */
    VEC(size_t) lengths;      /* The distinct lengths of those spellings, longest first. */
    struct arena arena;
};

/* Returns true if a serial may be replaced by this candidate, which has the same length. */
typedef bool pseudonym_filter(void *context, const char *candidate);

/* Returns the pseudonym of a serial, which is written as it is shown to users. Equal serials get
 * the same pseudonym. It is longer than the serial only if that is too short for the number.
 * `accepts` may be NULL. */
const char *pseudonym_for(struct pseudonyms *pseudonyms, const char *serial,
                          pseudonym_filter *accepts, void *context);

/* Returns true for four letters followed by eight hexadecimal digits. */
bool pseudonym_is_gpon_serial(const char *text);

/* Appends the octets that a GPON serial, a MAC address or hexadecimal text stands for. Returns
 * false, and appends nothing, for other text. */
bool pseudonym_to_binary(const char *text, struct buf *out);

/* Replaces every known serial in the octets, whether it is text or binary. A serial that is shorter
 * than `min_length` is left, since it could be there by chance. Returns true if any was found. */
bool pseudonym_substitute(const struct pseudonyms *pseudonyms, char *octets, size_t length,
                          size_t min_length);

/* Releases the contents, and leaves the struct empty. */
void pseudonyms_free(struct pseudonyms *pseudonyms);

#endif
