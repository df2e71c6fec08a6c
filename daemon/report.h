/* report.h: builds the JSON reports that the daemon, `lifetimectl calc` and the simulator share.
 * Every function returns a new reference. */
#ifndef REPORT_H
#define REPORT_H
#include "model/summary.h"
#include "text/json.h"

/* Lists the names of the bits that are set in a mask of enum assumption. */
json_t *report_assumed(unsigned assumed);

/* Reports whether sleep saves money, for one device or for many. */
json_t *report_cost(const struct summary *summary);

/* Reports the acceleration factors and sleep statistics of a set of devices, and their cost. */
json_t *report_summary(const struct summary *summary);

/* Reports a model's parameters as they are stated. A parameter that is not stated is null. */
json_t *report_parameters(const struct hardware *model);

/* Reports a model's parameters as they are used, with defaults and derived values filled in. */
json_t *report_model(const struct hardware *model, const struct ageing_params *params,
                     const struct costs *costs);

/* Reports the failure rate observed in the field, in FIT, with its confidence interval. */
json_t *report_field_fit(double failures, double unit_hours, double confidence);

#endif
