/* describe.h: an alarm as JSON, the same in the API and in every notification. */
#ifndef DESCRIBE_H
#define DESCRIBE_H
#include "alarm/alarms.h"
#include "text/json.h"

json_t *describe_alarm(const struct alarms *alarms, const struct alarm *alarm);

/* Keeps the present figures of its device, and of the laser that is most to blame. */
void describe_note_figures(const struct alarms *alarms, struct alarm *alarm, int64_t now);

#endif
