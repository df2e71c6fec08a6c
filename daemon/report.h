/* report.h: figures as JSON, in the same shape from the daemon, `calc` and the simulator. */
#ifndef REPORT_H
#define REPORT_H
#include "model/summary.h"
#include "text/json.h"

json_t *report_assumed(unsigned assumed); /* the names of the bits of enum assumption */

/* The answer to "does sleep pay?", for one device or many. */
json_t *report_cost(const struct summary *summary);
json_t *report_summary(const struct summary *summary);

/* A model's parameters: as it states them; and as they are used, with what follows from them. */
json_t *report_parameters(const struct hardware *model);
json_t *report_model(const struct hardware *model, const struct ageing_params *params,
                     const struct costs *costs);

json_t *report_field_fit(double failures, double unit_hours, double confidence);

#endif
