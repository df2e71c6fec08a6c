/* decode.h: one row of a sheet becomes one observation. */
#ifndef DECODE_H
#define DECODE_H
#include "profile/profile.h"

/* The tiers that can be used for this row, though some columns broke off before it. A reading that
 * was not reached is merely missing, and spoils no other. */
unsigned decode_covered(const struct layout *layout, const struct row *row);

/* An observation that says nothing yet. */
struct observation decode_nothing(const struct layout *layout, struct device **device);

/* `tiers` are those that the poll read. Text and lasers go into the arena. */
void decode_row(const struct layout *layout, const struct row *row, unsigned tiers,
                struct device **device, struct arena *arena, struct observation *out);

#endif
