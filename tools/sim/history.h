/* history.h: writes the past of a simulated world as a CSV file for `lifetimectl import`. */
#ifndef HISTORY_H
#define HISTORY_H
#include "sim/equipment.h"
#include "text/diag.h"

/* Writes each unit's sleep and a weekly reading of its current. `now` is the real time at which
 * the simulation starts. Returns 0, or -1 with an error recorded. */
int history_write(const struct world *world, const char *path, int64_t now, struct diag *err);

#endif
