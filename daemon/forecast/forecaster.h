/* forecaster.h: answers the fleet's requests for forecasts.
 *
 * A run waits for the store to write the journal, because forecasts are made from stored readings.
 * It then rebuilds the ledgers that an import has outdated, a few at a time, and takes the
 * requests. Once the readings behind those are stored too, a worker thread computes the forecasts.
 */
#ifndef FORECASTER_H
#define FORECASTER_H
#include "fleet/fleet.h"

struct forecaster;
struct jobs;
struct store;

struct forecaster *forecaster_new(struct fleet *fleet, struct store *store, struct jobs *jobs);

/* Makes every run end at its next step. Call this before stopping the jobs and the store. */
void forecaster_stop(struct forecaster *forecaster);

/* The jobs and the store must have been stopped, so that no run is left. */
void forecaster_free(struct forecaster *forecaster);

/* Starts a run if requests have waited for long enough. Call this about once a second. */
void forecaster_tick(struct forecaster *forecaster, int64_t now);

/* Returns true if a forecast has been requested and has not yet been delivered. */
bool forecaster_is_busy(const struct forecaster *forecaster);

/* Starts a run now, and calls `done` from the loop when the run has ended. */
void forecaster_run(struct forecaster *forecaster, void (*done)(void *context), void *context);

#endif
