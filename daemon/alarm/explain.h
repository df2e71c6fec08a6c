/* explain.h: shows with `--debug alarm` which figures the alarm rules look at. */
#ifndef EXPLAIN_H
#define EXPLAIN_H
#include "alarm/alarms.h"
#include "fleet/status.h"

/* Logs the figures from which the rules decide whether to raise each of the device's alarms,
 * unless they are the same as the last time. */
void explain_review(struct alarms *alarms, const struct device_status *status);

#endif
