/* rules.h: decides which alarms are raised. docs/alarms.md describes each rule to the operator. */
#ifndef RULES_H
#define RULES_H
#include "alarm/alarms.h"

/* Reviews the alarms of every agent and device for which the fleet's journal asks. */
void rules_review_changes(struct alarms *alarms, int64_t now);

#endif
