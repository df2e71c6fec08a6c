/* aliases.h: turns "AGENT:NAME" in an imported file into the device's id.
 *
 * The worker thread that reads the file must not read the fleet, so it gets this copy of the names.
 */
#ifndef ALIASES_H
#define ALIASES_H
#include "fleet/fleet.h"

struct aliases;

/* Copies the present names. The fleet must outlive the result. */
struct aliases *aliases_copy(const struct fleet *fleet);

/* Accepts NULL. */
void aliases_free(struct aliases *aliases);

/* Returns the id of the device that has this full name. Any other text is returned unchanged. */
const char *aliases_resolve(struct aliases *aliases, const char *text);

#endif
