/* decode.h: turns one row of a walk table into an observation of one device. */
#ifndef DECODE_H
#define DECODE_H
#include "profile/profile.h"

/* Returns the tiers that can be used for this row, as a mask of enum tier.
 *
 * TIER_STATE or TIER_IDENTITY is unusable if the walk of one of its columns stopped before the row.
 * TIER_CURRENT is usable whenever both of those are. A measurement that the walk did not reach is
 * merely missing, and does not affect the other measurements. */
unsigned decode_usable_tiers(const struct layout *layout, const struct row *row);

/* Returns an observation of the device that has no state and no readings yet. */
struct observation decode_empty_observation(const struct layout *layout, struct device **device);

/* Fills *out from the row. `tiers` is the mask of tiers that the poll requested. `device` is where
 * the caller caches the fleet's device; while *device is NULL, the observation gets a key to find
 * it by. Strings and lasers are allocated in the arena. Lasers beyond UNIT_MAX_LASERS are
 * dropped. */
void decode_row(const struct layout *layout, const struct row *row, unsigned tiers,
                struct device **device, struct arena *arena, struct observation *out);

#endif
