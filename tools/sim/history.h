/* history.h: the past that a simulated world would have had, as a file to import. */
#ifndef HISTORY_H
#define HISTORY_H
#include "sim/equipment.h"
#include "text/diag.h"

/* Each unit's sleep, and its current once a week, up to `now`. */
int history_write(const struct world *world, const char *path, int64_t now, struct diag *err);

#endif
