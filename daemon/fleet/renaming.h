/* renaming.h: follows an agent's `renamed_from`.
 *
 * Usually the agent and its devices are renamed in place. If the new name has already been polled,
 * there are two sets of devices, and the old set is merged into the new one. */
#ifndef RENAMING_H
#define RENAMING_H
#include "fleet/private.h"

/* Renames agents in place. Call this with a new config, before its new agents are added. */
void renaming_rename_agents(struct fleet *fleet, int64_t now);

/* Merges the agents that could not be renamed in place. Call this once the config is in force for
 * all agents and devices. */
void renaming_merge_agents(struct fleet *fleet, int64_t now);

/* Returns true if the id is the name, or begins with the name and a colon. */
bool renaming_is_id_under(const char *id, const char *agent_name);

#endif
