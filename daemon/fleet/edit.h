/* edit.h: the way into the fleet for what an operator decides. Each edit enters the audit trail.
 * An actor is the name of the token that the operator used. */
#ifndef EDIT_H
#define EDIT_H
#include "fleet/fleet.h"

/* Puts a config in force, and adds its new agents. The config must last until the next call. */
void edit_config(struct fleet *fleet, const struct config *config, int64_t now);

/* Checks overrides, which are JSON with a model's keys or NULL for none. The limits must be in
 * order together with those of the device's model and of the device itself. Returns 0 or -1. */
int edit_check_overrides(const struct fleet *fleet, const struct device *device, const char *json,
                         struct diag *err);

/* Replaces the device's overrides with ones that edit_check_overrides has accepted. */
void edit_overrides(struct fleet *fleet, struct device *device, const char *json, const char *actor,
                    int64_t now);

/* Records that the device's unit was replaced, and starts a new unit's history. If a poll has just
 * seen the new serial, the operator's account is added to that record instead. The reason may be
 * NULL. */
const struct replacement *edit_replace(struct fleet *fleet, struct device *device, bool failed,
                                       const char *actor, const char *reason, int64_t now);

/* Records the replacement of a laser whose end of life the agent reported without naming it. */
void edit_replace_unnamed_laser(struct fleet *fleet, struct agent *agent, const char *actor,
                                const char *reason, int64_t now);

/* Takes that record back. */
void edit_restore_unnamed_laser(struct fleet *fleet, struct agent *agent, const char *actor,
                                int64_t now);

struct forget_request {
    const char *actor;
    bool erase;          /* Also remove the description and the imported labels. */
    bool decommissioned; /* A device that was only imported was real, so it stays evidence. */
};

/* Retires the devices now. Each returns when its agent lists it, or when it is imported again. */
void edit_forget(struct fleet *fleet, const device_set *devices,
                 const struct forget_request *request, int64_t now);

/* Removes the labels that are kept for an agent that has left the config. */
void edit_erase_agent_labels(struct fleet *fleet, struct agent *agent, const char *actor,
                             int64_t now);

#endif
