/* condition.h: the types of alarm and their severities. */
#ifndef CONDITION_H
#define CONDITION_H

enum alarm_type {
    ALARM_LASER_WEAR,
    ALARM_LASER_FAILED,
    ALARM_SLEEP_WEAR,
    ALARM_END_OF_LIFE,
    ALARM_AGENT_UNREACHABLE,
    ALARM_STORAGE,
    ALARM_SUSPECT_READING,
    ALARM_AGENT_INCOMPLETE,
    ALARM_CONFIG,
    ALARM_CLOCK,
    ALARM_TYPES
};

/* The severities are in ascending order. */
enum severity { SEVERITY_WARNING, SEVERITY_MINOR, SEVERITY_MAJOR, SEVERITY_CRITICAL, SEVERITIES };

/* These are the names that users see. Each list ends with NULL. */
extern const char *const alarm_type_names[ALARM_TYPES + 1];
extern const char *const severity_names[SEVERITIES + 1];

#endif
