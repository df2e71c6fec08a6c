/* rescale.h: follows a change of an agent's `current_scale`.
 *
 * An operator changes the scale for one of two reasons. If the device has always reported in the
 * wrong unit, all that was learned about its lasers is off by the same factor, and is rescaled. If
 * the device itself has changed its unit, what was learned is right, and is kept. A laser's first
 * sound reading under the new scale tells the two cases apart. Until then, the change is pending.
 *
 * The device must be polled. A `raw` current is one that has not been multiplied by any scale. */
#ifndef RESCALE_H
#define RESCALE_H
#include "fleet/private.h"

/* Multiplies a raw current or limit by the agent's scale. A marker keeps its value, so that it is
 * still recognised. */
double rescale_apply(const struct device *device, double raw);

bool rescale_is_pending(const struct device *device, const struct laser *laser);

/* Returns the current in the scale of the laser's learned figures, so that it can be compared with
 * them. That differs from rescale_apply only while a change is pending. */
double rescale_as_learned(const struct device *device, const struct laser *laser, double raw);

/* Brings the laser's figures to the agent's scale. The reading must be sound, unless no poll has
 * given a sound reading of the laser yet. The caller must then judge the laser. */
void rescale_settle(struct fleet *fleet, struct device *device, struct laser *laser, double raw,
                    int64_t now);

#endif
