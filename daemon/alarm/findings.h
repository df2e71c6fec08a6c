/* findings.h: the alarm rules for one device. Each looks at the device's status, and says what is
 * wrong and what to do about it. They change nothing. */
#ifndef FINDINGS_H
#define FINDINGS_H
#include "base/buf.h"
#include "fleet/status.h"
#include "model/condition.h"

/* The cause and the text are as in struct alarm. Causes are stored, so rewording one would notify
 * every standing alarm again after an upgrade. The caller frees both. */
struct finding {
    enum severity severity;
    struct buf cause; /* Empty if all is well. */
    struct buf text;
    bool undecided; /* The rule cannot tell for now, so the alarm stays as it is. */
};

/* `raised` says whether the rule's alarm is raised now. A raised alarm has a wider margin, so that
 * it does not flap. */
typedef struct finding device_rule(const struct device_status *status, bool raised);

device_rule find_laser_wear;
device_rule find_laser_failure;
device_rule find_end_of_life;
device_rule find_sleep_wear;

#endif
