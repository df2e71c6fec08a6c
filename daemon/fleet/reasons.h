/* reasons.h: the verdict in words. An alarm's text begins with the same sentence as the reason for
 * the device's health. Each function appends one whole sentence. */
#ifndef REASONS_H
#define REASONS_H
#include "base/buf.h"
#include "fleet/verdict.h"

/* Says why the device has the health that it has. */
void reasons_health(const struct device_status *status, struct buf *text);

/* Says what was seen of a laser for which a wear rule holds. */
void reasons_wear(const struct device_status *status, const struct laser_status *laser,
                  enum wear_rule rule, struct buf *text);

/* Says when the unit's design life ends. The model must state one. */
void reasons_design_life(const struct device_status *status, struct buf *text);

/* Describes the laser's latest large step. */
void reasons_step(const struct laser_status *laser, struct buf *text);

/* Returns true if the load or the temperature, and not wear, has taken the laser to its limit. */
bool reasons_load_did_it(const struct laser_status *laser);

#endif
