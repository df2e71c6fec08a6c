/* suspect.h: the rule for suspect-reading, which says that a reading or a limit cannot be right.
 * Its text gives the likely cause and the remedy, and never asks for a unit to be replaced. */
#ifndef SUSPECT_H
#define SUSPECT_H
#include "alarm/findings.h"

device_rule find_suspect_reading;

#endif
