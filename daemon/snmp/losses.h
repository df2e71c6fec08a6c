/* losses.h: works out what an answered poll has failed to read. */
#ifndef LOSSES_H
#define LOSSES_H
#include "fleet/status.h"
#include "profile/discovery.h"
#include "snmp/walk.h"

/* Returns what is missing from a poll that asked for these tiers of all the agent's devices. */
struct poll_losses losses_find(const struct agent *agent, unsigned tiers,
                               const struct walk_table *table, const struct walk_result *result,
                               const struct decoded_poll *decoded);

#endif
