/* view.h: devices and replacements as JSON. docs/api.md describes the fields. */
#ifndef VIEW_H
#define VIEW_H
#include "fleet/status.h"
#include "text/json.h"

/* `sleep` gives the sleep figures to show, and `period` the time that they cover. */
json_t *view_device(const struct device_status *status, struct interval period,
                    const struct sleep_figures *sleep);

/* Adds the sleep figures to the object, and returns the object. */
json_t *view_sleep(json_t *json, const struct sleep_figures *sleep);

json_t *view_replacement(const struct fleet *fleet, const struct replacement *replacement);

#endif
