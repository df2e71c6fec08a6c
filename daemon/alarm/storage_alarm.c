#include "alarm/storage_alarm.h"

#include <string.h>

#include "base/units.h"
#include "text/timestamp.h"

#define INCIDENT_PREFIX "incident at "
#define INCIDENT_DURATION DAY

/* The time is part of the cause, so that each incident is notified. */
static void raise_incident(struct alarms *alarms, const char *incident, int64_t now)
{
    char *cause = xasprintf(INCIDENT_PREFIX "%s", timestamp_exact(now).text);
    char *text =
        xasprintf("%s This alarm clears when it is acknowledged, or after a day.", incident);

    alarms_set_own(alarms, ALARM_STORAGE, cause, text, now);
    free(text);
    free(cause);
}

/* The alarm itself is all the state that this needs, so it outlasts a restart. */
static bool must_stand(const struct alarm *alarm, struct storage_report report, int64_t now)
{
    if (strcmp(alarm->cause, CAUSE_DAMAGED) == 0)
        return report.is_unchecked;

    bool is_noticed = alarm->handling != OPERATOR_NONE && alarm->handled_at >= alarm->changed;

    return strncmp(alarm->cause, INCIDENT_PREFIX, strlen(INCIDENT_PREFIX)) == 0 && !is_noticed &&
           now - alarm->changed < INCIDENT_DURATION;
}

void storage_alarm_review(struct alarms *alarms, struct storage_report report, int64_t now)
{
    const struct alarm *alarm = alarms_active(alarms, OWN_RESOURCE, ALARM_STORAGE);

    if (report.incident)
        raise_incident(alarms, report.incident, now);
    else if (report.cause || (alarm && !must_stand(alarm, report, now)))
        alarms_set_own(alarms, ALARM_STORAGE, report.cause, report.text, now);
}
