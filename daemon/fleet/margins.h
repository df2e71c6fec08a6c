/* margins.h: lets an undo put back what the rules with hysteresis remembered before an import.
 *
 * A raised alarm has a wider margin, and so has a forecast that found wear. Those margins must not
 * keep a false alarm raised after its import is undone. Nor may a true alarm lose its margin. */
#ifndef MARGINS_H
#define MARGINS_H
#include "fleet/undo_plan.h"

/* Enters the device's alarms and its lasers' judgements into the running import's undo log. Most
 * lasers have nothing to remember, and get no entry. */
void margins_log(struct fleet *fleet, const struct device *device);

/* Puts back what margins_log has entered. The next forecast starts from that. */
void margins_restore(const struct undo_plan *plan, const struct unit_plan *unit);

#endif
