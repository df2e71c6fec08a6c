/* inspect.h: reads one agent once, as the daemon would, and reports all that it saw. */
#ifndef INSPECT_H
#define INSPECT_H
#include "config/config.h"
#include "ctl/recording.h"
#include "text/json.h"

/* Blocks until the agent has been read. Returns a new JSON object with the keys "address",
 * "sys_descr", "sys_object_id", "profiles", "devices", "empty_cages", "answered" and "error".
 *
 * If `saved` is not NULL, it answers in place of the agent, and nothing is sent. If `recording` is
 * not NULL, all that is read is added to it. */
json_t *inspect(const struct config *config, struct agent_config *agent, struct snapshot *saved,
                struct recording *recording);

#endif
