/* rules.h: when each alarm is raised and cleared, and what it tells the operator. */
#ifndef RULES_H
#define RULES_H
#include "alarm/alarms.h"

void rules_review_agent(struct alarms *alarms, const struct agent *agent, int64_t now);

/* Reviews the devices that the fleet has asked for. */
void rules_review_asked(struct alarms *alarms, int64_t now);

/* `fault` is why the store cannot be written, or NULL. */
void rules_review_store(struct alarms *alarms, const char *fault, int64_t now);

#endif
