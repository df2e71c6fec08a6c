/* view.h: a device as JSON. */
#ifndef VIEW_H
#define VIEW_H
#include "fleet/status.h"
#include "http/call.h"

/* The sleep figures are those of the ledger, which covers the period. */
json_t *view_device(const struct call *call, const struct device *device, struct interval period,
                    struct ledger ledger);

/* Adds the figures to the object, and gives it back. */
json_t *view_sleep(json_t *json, const struct sleep_figures *sleep);

#endif
