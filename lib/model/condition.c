#include "model/condition.h"

#include <stddef.h>

const char *const alarm_type_names[ALARM_TYPES + 1] = {
    "laser-wear", "laser-failed",    "sleep-wear",       "end-of-life", "agent-unreachable",
    "storage",    "suspect-reading", "agent-incomplete", "config",      "clock",
    NULL
};
const char *const severity_names[SEVERITIES + 1] = { "warning", "minor", "major", "critical",
                                                     NULL };
