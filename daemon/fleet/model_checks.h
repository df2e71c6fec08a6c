/* model_checks.h: finds mistakes in the models that have `part_numbers`.
 *
 * Only the fleet can show these mistakes, so the config's own checks cannot. */
#ifndef MODEL_CHECKS_H
#define MODEL_CHECKS_H
#include "fleet/fleet.h"

/* Appends one sentence for each mistake. The sentences are allocated in the arena. */
void model_checks_run(const struct fleet *fleet, text_list *warnings, struct arena *arena);

#endif
