/* rematch.h: finds the known devices among the rows of a poll whose profiles have been edited.
 *
 * An edit may change the index, the prefix or the kind of a table, and so the ids. A row is matched
 * to a device by its id, else by its serial, else by its name, else by its place in the table. A
 * match counts only if neither side has another candidate. */
#ifndef REMATCH_H
#define REMATCH_H
#include "fleet/private.h"

/* Fills in the device of each observation that has a match, and gives that device the id and the
 * kind that the profile now implies. Devices that have gone before `since` are not matched by their
 * place. */
void rematch_devices(struct fleet *fleet, struct agent *agent,
                     const struct observation *observations, size_t count, int64_t since);

#endif
