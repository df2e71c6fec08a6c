/* leaked_labels.h: keeps secrets that release 0.1.0 took for labels out of further notifications.
 */
#ifndef LEAKED_LABELS_H
#define LEAKED_LABELS_H
#include "alarm/alarms.h"

/* Removes such labels from the undelivered messages, and from the labels that Alertmanager is
 * reminded of. Call this once, after the first config is in force and before anything is sent. */
void leaked_labels_remove(struct alarms *alarms);

#endif
