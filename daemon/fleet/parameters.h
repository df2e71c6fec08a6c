/* parameters.h: keeps a record of the settings that figures rest on, for the audit trail. */
#ifndef PARAMETERS_H
#define PARAMETERS_H
#include "fleet/fleet.h"

/* Records what the fleet's config has changed, and has the units that it bears on saved. */
void parameters_record(struct fleet *fleet, int64_t now);

#endif
