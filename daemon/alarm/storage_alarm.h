/* storage_alarm.h: the rule for the `storage` alarm. */
#ifndef STORAGE_ALARM_H
#define STORAGE_ALARM_H
#include "alarm/alarms.h"

/* The cause of the alarm about damage that a check has found. */
#define CAUSE_DAMAGED "damaged"

/* What the store says about itself. A zeroed report says that all is well. */
struct storage_report {
    const char *cause; /* A word or two for trouble that still lasts, or NULL. */
    const char *text;

    /* The text of something that has happened and is over, such as a deletion that was made good.
     * It is reported once, and only without a `cause`. */
    const char *incident;

    bool is_unchecked; /* The database has not been checked for damage since the start. */
};

/* An incident keeps the alarm raised until an operator acknowledges or closes it, or for a day. */
void storage_alarm_review(struct alarms *alarms, struct storage_report report, int64_t now);

#endif
