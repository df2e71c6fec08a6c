/* redate.h: applies a correction of the clock to every stored time that the clock has given.
 *
 * Imported history has dates of its own, and keeps them. Events are never changed. All ledgers and
 * forecasts are marked to be made anew, so no fleet may be loaded from the store meanwhile. */
#ifndef REDATE_H
#define REDATE_H
#include "model/clock_correction.h"
#include "store/batch.h"

/* Adds the step for a history that ends at `latest`. The step before must have recorded the
 * correction, with corrections_record. */
void redate_store(struct batch *batch, const struct clock_correction *correction, int64_t latest);

#endif
