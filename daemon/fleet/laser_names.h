/* laser_names.h: follows an edit of a profile that names a unit's lasers differently.
 *
 * Sealed history cannot be rewritten, so a renamed laser's rows stay under its first name. See
 * laser_history_name in private.h. */
#ifndef LASER_NAMES_H
#define LASER_NAMES_H
#include "fleet/private.h"

/* Renames the lasers of the observation's device, if the observation has as many new names as the
 * unit has lost. With `may_drop`, lasers that the profile no longer reads are taken off the unit.
 * Returns how many were taken off. */
size_t laser_names_follow(struct fleet *fleet, const struct observation *observation, bool may_drop,
                          int64_t now);

#endif
