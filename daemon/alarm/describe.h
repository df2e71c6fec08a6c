/* describe.h: an alarm as JSON, which is the same in the API and in every notification. */
#ifndef DESCRIBE_H
#define DESCRIBE_H
#include "alarm/alarms.h"
#include "text/json.h"

/* The printf format of the text of an alarm that was cleared with a reason. */
#define CLEARED_BECAUSE "Cleared: %s."

json_t *describe_alarm(const struct alarms *alarms, const struct alarm *alarm);

/* Copies the present figures of the alarm's device, and of its worst laser, into the alarm. */
void describe_update_figures(const struct alarms *alarms, struct alarm *alarm, int64_t now);

/* Keeps the reason with the figures, until those are next updated. */
void describe_set_clear_reason(struct alarm *alarm, const char *reason);
bool describe_has_clear_reason(const struct alarm *alarm);

/* Updates only the health and the replacement date, so that a standing alarm agrees with the list
 * of devices. Returns true if the alarm has changed. */
bool describe_update_verdict(const struct alarms *alarms, struct alarm *alarm, int64_t now);

#endif
