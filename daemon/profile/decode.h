/* decode.h: turns one row of a walk table into an observation of one device. */
#ifndef DECODE_H
#define DECODE_H
#include "profile/profile.h"

/* Returns an observation of the device that has no state and no readings yet. */
struct observation decode_empty_observation(const struct layout *layout, struct device **device);

/* Fills *out from the row. `tiers` is the mask of tiers that the poll requested. `device` is where
 * the caller caches the fleet's device; while *device is NULL, the observation gets a key to find
 * it by. Strings and lasers are allocated in the arena. Lasers beyond UNIT_MAX_LASERS are
 * dropped.
 *
 * Returns the mask of tiers in which the walk failed to deliver the state, the serial or a current.
 */
unsigned decode_row(const struct layout *layout, const struct row *row, unsigned tiers,
                    struct device **device, struct arena *arena, struct observation *out);

#endif
