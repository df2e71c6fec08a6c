/* findings.h: the alarm rules for one device. Each looks at the device's status, and says what is
 * wrong and what to do about it. They change nothing. */
#ifndef FINDINGS_H
#define FINDINGS_H
#include "base/buf.h"
#include "fleet/verdict.h"
#include "model/condition.h"

/* The cause and the text are as in struct alarm. Causes are stored, so rewording one would notify
 * every standing alarm again after an upgrade. The caller frees both. */
struct finding {
    enum severity severity;
    struct buf cause; /* Empty if all is well. */
    struct buf text;
    bool undecided; /* The rule cannot tell for now, so the alarm stays as it is. */
};

typedef struct finding device_rule(const struct device_status *status);

device_rule find_laser_failure;
device_rule find_end_of_life;
device_rule find_sleep_wear;

/* Appends the advice to replace the unit at that time, and names the unit in the cause. */
void findings_advise_replacing(struct finding *finding, const struct device_status *status,
                               const char *when);

/* Makes the finding a warning, and says that it rests on a reading that is only inferred. */
void findings_advise_checking(struct finding *finding);

#endif
