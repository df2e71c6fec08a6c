/* matching.h: decides when a target's profiles are detected, and adopts those that match. */
#ifndef MATCHING_H
#define MATCHING_H
#include "fleet/observe.h"
#include "snmp/target.h"

/* Returns true if the poll that is starting should begin with a detection. */
bool matching_is_due(const struct target *target);

/* Adopts the profiles that the target's detector has found. `aborted` says that its last walk was
 * given up. A profile that has matched once stays, so a table that is empty for a while loses
 * nothing. */
void matching_finish(struct target *target, bool aborted);

/* Tells the fleet which profiles the target uses. */
void matching_publish(struct target *target);

/* Returns the hashes by which the fleet notices that the agent's profiles have been edited. */
struct fingerprints matching_fingerprints(const struct target *target);

#endif
