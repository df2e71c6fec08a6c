/* verdict.h: the one verdict on a device: its health, and when its unit should be replaced.
 *
 * The list, the alarms, the plan and the metrics all come from these functions, so they agree. */
#ifndef VERDICT_H
#define VERDICT_H
#include "base/buf.h"
#include "fleet/status.h"

/* The most urgent comes first. */
enum health { HEALTH_FAILED, HEALTH_REPLACE, HEALTH_WATCH, HEALTH_OK, HEALTH_UNKNOWN, HEALTHS };

/* These are the names that users see. The list ends with NULL. */
extern const char *const health_names[HEALTHS + 1];

/* When a unit should be replaced, and why. */
struct replacement_due {
    const char *reason;  /* "failed", "worn", "forecast" or "age"; NULL if nothing is in sight. */
    double hours;        /* The cautious date: the 5% bound, if it comes from a forecast. */
    double median_hours; /* The likely date. */
    bool provisional;    /* The forecast rests on few readings. */
    bool threshold_assumed; /* The forecast is for a learned threshold. */

    /* The cautious date as a time: the start of that day in UTC, or now if the day has begun. It is
     * NEVER if nothing is in sight. */
    int64_t replace_by;
};

enum health verdict_health(const struct device_status *status);

/* Appends one sentence that explains the device's health. */
void verdict_reason(const struct device_status *status, struct buf *text);

struct replacement_due verdict_due(const struct device_status *status);

#endif
