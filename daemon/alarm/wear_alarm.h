/* wear_alarm.h: the laser-wear alarm. Its text says what was seen, why that points to wear, and
 * what to do by when. fleet/verdict.h decides which rules hold. */
#ifndef WEAR_ALARM_H
#define WEAR_ALARM_H
#include "alarm/findings.h"

device_rule find_laser_wear;

#endif
