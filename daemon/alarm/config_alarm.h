/* config_alarm.h: the `config` alarm, for a refused reload and for lost agents and models. */
#ifndef CONFIG_ALARM_H
#define CONFIG_ALARM_H
#include "alarm/alarms.h"
#include "fleet/config_losses.h"

struct config_faults {
    struct diag reload_error; /* Why the last reload was refused, if it was. */
    struct config_losses losses;
};

/* Raises, changes or clears the alarm. Call this whenever the faults have changed. */
void config_alarm_review(struct alarms *alarms, const struct config_faults *faults, int64_t now);

/* Accepts the losses, for an operator who has closed the alarm. A refused reload still stands. */
void config_alarm_accept(struct alarms *alarms, struct config_faults *faults, int64_t now);

#endif
