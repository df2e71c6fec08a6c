/* coverage.h: counts how many devices have what the wear rules need.
 *
 * The counts need no device_status, so they are cheap enough for every request for the status. */
#ifndef COVERAGE_H
#define COVERAGE_H
#include "fleet/fleet.h"

/* Each member is a number of devices. A device counts if any of its lasers does. */
struct device_coverage {
    size_t with_current;
    size_t with_stated_limit; /* A threshold or a maximum that was not learned. */
    size_t with_forecast;     /* Provisional forecasts are included. */
};

void coverage_add(struct device_coverage *coverage, const struct fleet *fleet,
                  const struct device *device);

#endif
