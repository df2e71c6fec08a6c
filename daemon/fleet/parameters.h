/* parameters.h: the record of the settings that figures depend on.
 *
 * Each model, the prices and each agent's settings are kept as JSON, and every change is an event
 * in the audit trail. The record also keeps figures valid after their model or their agent has left
 * the config. */
#ifndef PARAMETERS_H
#define PARAMETERS_H
#include "fleet/private.h"

/* Records what the fleet's config has changed. Returns true if any device's figures may differ. */
bool parameters_record(struct fleet *fleet, int64_t now);

/* Records one value, and takes over the reference to it. Returns true if the value has changed. */
bool parameters_record_value(struct fleet *fleet, const char *name, json_t *json, int64_t now);

/* Returns a new object that maps each model that has left the config to its part_numbers, if it had
 * any. */
json_t *parameters_removed_part_numbers(const struct fleet *fleet);

/* Sets the agent's models from its config, or from the record if it has left the config. */
void parameters_choose_models(const struct fleet *fleet, struct agent *agent);

/* Returns the model of that name from the config. If the model has left the config, its parameters
 * come from the record, without its laser limits. The name must outlive the result. */
struct hardware parameters_model(const struct fleet *fleet, const char *name);

#endif
