/* inspect.h: reads one agent once, as the daemon would, and tells all that it saw. */
#ifndef INSPECT_H
#define INSPECT_H
#include "config/config.h"
#include "text/json.h"

/* Gives {"address", "sys_descr", "sys_object_id", "profiles", "devices", "error"}. */
json_t *inspect(const struct config *config, struct agent_config *agent);

#endif
