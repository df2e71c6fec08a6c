#include "fleet/verdict.h"

const char *const health_names[HEALTHS + 1] = {
    "failed", "replace", "watch", "ok", "unknown", NULL
};

/* A forecast counts only if the laser's own readings rise. A new laser has a wide interval, and
 * its 5% bound alone must not send a crew. */
static void bring_forward_by_forecast(const struct device_status *status, size_t index,
                                      struct replacement_due *due)
{
    if (!status_laser(status, index).forecast.rising)
        return;

    struct laser_status laser = status_laser(status, index);
    double hours = laser.hours_to_threshold[QUANTILE_05];

    if (isnan(hours) || hours >= due->hours)
        return;
    *due = (struct replacement_due){
        .reason = "forecast",
        .hours = hours,
        .median_hours = laser.hours_to_threshold[QUANTILE_50],
        .provisional = laser.forecast.provisional,
        .threshold_assumed = laser.limits.origin[LIMIT_THRESHOLD] == ORIGIN_LEARNED,
    };
}

static struct replacement_due find_due(const struct device_status *status)
{
    struct replacement_due due = { .hours = status->design_life_due_hours,
                                   .median_hours = status->design_life_due_hours };

    if (status->end_of_life_reported)
        return (struct replacement_due){ .reason = "worn" };
    if (status->laser_failed)
        return (struct replacement_due){ .reason = "failed" };
    if (status->laser_worn)
        return (struct replacement_due){ .reason = "worn" };
    if (!isnan(due.hours))
        due.reason = "age";
    for (size_t i = 0; i < status->laser_count; i++)
        bring_forward_by_forecast(status, i, &due);
    return due;
}

struct replacement_due verdict_due(const struct device_status *status)
{
    struct replacement_due due = find_due(status);

    if (due.reason)
        due.replace_by = MAX((status->now + (int64_t)(due.hours * HOUR)) / DAY * DAY, status->now);
    return due;
}

enum health verdict_health(const struct device_status *status)
{
    double lead_time = in_hours(fleet_config(status->fleet)->alarms.lead_time);
    struct replacement_due due = find_due(status);

    if (status->laser_failed)
        return HEALTH_FAILED;
    if (due.reason && !due.provisional && due.median_hours <= lead_time)
        return due.threshold_assumed ? HEALTH_WATCH : HEALTH_REPLACE;
    if (isnan(status->highest_current) && isnan(status->design_life_due_hours))
        return HEALTH_UNKNOWN;
    return HEALTH_OK;
}

void verdict_reason(const struct device_status *status, struct buf *text)
{
    static const char *const reasons[HEALTHS] = {
        "A laser has gone dark while it should be lit.",
        "A stated limit has been reached, or falls within the lead time.",
        "A learned limit falls within the lead time.",
        "No limit is in sight.",
        "The device reports no laser current, and its model states no design life.",
    };

    buf_puts(text, reasons[verdict_health(status)]);
}
