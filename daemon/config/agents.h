/* agents.h: the agents of a config, from its own list and from inventories. */
#ifndef CONFIG_AGENTS_H
#define CONFIG_AGENTS_H
#include "config/config.h"

#define POLL_KEYS "state_interval", "current_interval", "timeout", "retries", "max_request_rate"
#define AGENT_KEYS                                                                                 \
    "name", "address", "credentials", "profile", "model", "installed", "any_source",               \
        "current_scale", "aliases", "trap_credentials", POLL_KEYS

/* Changes those settings that the map has. */
void agents_parse_poll(const struct yaml *map, struct poll_settings *poll, struct diag *err);

/* Those that the node names, or with no node, the default ones. NULL on a fault. */
const struct credentials *agents_choose_credentials(const struct config *config,
                                                    const struct yaml *node, struct diag *err);

/* In degrees; NAN if the map has neither. */
void agents_parse_place(const struct yaml *map, double *latitude, double *longitude,
                        struct diag *err);

/* Numeric addresses, without ports. */
struct addresses agents_parse_addresses(const struct yaml *node, struct arena *arena,
                                        struct diag *err);

/* An agent that is not added to the config. What the node leaves out is as in `base`, or the
 * default if that is NULL. */
struct agent_config *agents_parse(struct config *config, const struct yaml *node,
                                  const struct agent_config *base, struct diag *err);

/* Adds one agent. The config's credentials, profiles and models must be in place. */
void agents_add(struct config *config, const struct yaml *node, struct diag *err);

#endif
