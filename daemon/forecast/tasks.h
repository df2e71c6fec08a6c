/* tasks.h: fills a batch with the lasers that have asked for a forecast, and with their peers. */
#ifndef FORECAST_TASKS_H
#define FORECAST_TASKS_H
#include "fleet/fleet.h"
#include "forecast/batch.h"

enum { MAX_DEVICES_PER_BATCH = 4000 };

/* Takes requests for forecasts from the fleet's journal, and returns how many. The batch must be
 * empty, and its time must be set. */
size_t forecast_tasks_fill(struct forecast_batch *batch, struct fleet *fleet);

#endif
