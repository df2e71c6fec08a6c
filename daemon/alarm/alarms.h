/* alarms.h: the alarm list, after RFC 8632: one alarm for each resource and type, which is raised,
 * changes severity, clears, and may be raised again. */
#ifndef ALARMS_H
#define ALARMS_H
#include "fleet/fleet.h"

enum alarm_type {
    ALARM_LASER_WEAR,
    ALARM_LASER_FAILED,
    ALARM_SLEEP_WEAR,
    ALARM_END_OF_LIFE,
    ALARM_AGENT_UNREACHABLE,
    ALARM_STORAGE,
    ALARM_TYPES
};

enum severity { SEVERITY_WARNING, SEVERITY_MINOR, SEVERITY_MAJOR, SEVERITY_CRITICAL, SEVERITIES };

extern const char *const alarm_type_names[ALARM_TYPES + 1];
extern const char *const severity_names[SEVERITIES + 1];

struct alarm {
    int64_t id;
    char *resource, *text;
    char *cause; /* a short form of the text, without the figures that move */
    enum alarm_type type;
    enum severity severity; /* the last, if it is cleared */
    bool cleared;
    int64_t raised, changed;
    bool unsaved;
};

struct alarms {
    struct fleet *fleet;
    VEC(struct alarm *) all; /* each at its id less one */
    VEC(struct alarm *) unsaved;
    struct table by_resource[ALARM_TYPES];
};

void alarms_free(struct alarms *alarms);

/* Makes a cleared alarm. The store uses it for loading too. */
struct alarm *alarms_add(struct alarms *alarms, const char *resource, enum alarm_type type);

/* NULL unless it is raised. */
struct alarm *alarms_active(const struct alarms *alarms, const char *resource,
                            enum alarm_type type);

/* Changes nothing if the alarm is already raised with this severity and cause. */
void alarms_raise(struct alarms *alarms, const char *resource, enum alarm_type type,
                  enum severity severity, const char *cause, const char *text, int64_t now);
void alarms_clear(struct alarms *alarms, const char *resource, enum alarm_type type, int64_t now);

#endif
