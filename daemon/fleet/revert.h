/* revert.h: gives the facts that an import stated the values that they would have without it. This
 * covers the facts that are plain values, such as labels, overrides and serials. */
#ifndef REVERT_H
#define REVERT_H
#include "fleet/undo_plan.h"

/* Each also rewrites the entries of the later imports. The caller enters the change of the unit or
 * the device itself in the journal. */
void revert_unit_facts(const struct undo_plan *plan, const struct unit_plan *unit);
void revert_device_facts(const struct undo_plan *plan, const struct device_plan *device,
                         const char *actor, int64_t now);

#endif
