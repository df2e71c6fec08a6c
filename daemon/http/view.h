/* view.h: devices, replacements and counts as JSON. docs/api.md describes the fields. */
#ifndef VIEW_H
#define VIEW_H
#include "fleet/coverage.h"
#include "fleet/status.h"
#include "text/json.h"

/* `sleep` gives the sleep figures to show, and `period` the time that they cover. */
json_t *view_device(const struct device_status *status, struct interval period,
                    const struct sleep_figures *sleep);

/* Adds the sleep figures to the object, and returns the object. */
json_t *view_sleep(json_t *json, const struct sleep_figures *sleep);

/* Returns a laser's ageing ratio as the API and the metrics give it, or NAN. */
double view_ageing(const struct laser_status *laser);

/* Returns an object with a count for each name. The list of names ends with NULL. */
json_t *view_counts(const char *const *names, const size_t *counts);

json_t *view_coverage(const struct device_coverage *coverage);

json_t *view_replacement(const struct fleet *fleet, const struct replacement *replacement);

#endif
