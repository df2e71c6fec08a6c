/* parameters.h: keeps a record of the settings that figures rest on, for the audit trail. */
#ifndef PARAMETERS_H
#define PARAMETERS_H
#include "fleet/fleet.h"

/* Records what the fleet's config has changed, and has the units that it bears on saved.
 * True if any device's figures may differ. */
bool parameters_record(struct fleet *fleet, int64_t now);

/* Those of its config; or, if it has none any more, those that are on record. */
void parameters_choose_models(const struct config *config, struct agent *agent);

#endif
