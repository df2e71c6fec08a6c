#include "alarm/findings.h"

#include <math.h>

#include "text/timestamp.h"

/* A raised alarm stands until its figure is back by these factors. */
#define LEAD_TIME_HYSTERESIS 1.25
#define LEARNED_LIMIT_HYSTERESIS 0.97
#define AF_HYSTERESIS 0.98

/* A text gives the date of a reading that is older than this. */
#define OLD_READING (7 * DAY)

static const struct alarm_settings *settings_of(const struct device_status *status)
{
    return &fleet_config(status->fleet)->alarms;
}

static double lead_time_hours(const struct device_status *status, bool raised)
{
    double hours = in_hours(settings_of(status)->lead_time);

    return raised ? LEAD_TIME_HYSTERESIS * hours : hours;
}

static struct timestamp_text date_in(const struct device_status *status, double hours)
{
    return timestamp_date(status->now + (int64_t)(hours * HOUR));
}

/* The cause names the unit, so that a worn successor is notified afresh. */
static void advise_replacing(struct finding *finding, const struct device_status *status,
                             const char *when)
{
    buf_printf(&finding->cause, "unit %lld", (long long)status->unit.key);
    buf_puts(&finding->text, "Replace the unit");
    if (status->unit.serial)
        buf_printf(&finding->text, " (serial %s)", status->unit.serial);
    buf_printf(&finding->text, " %s.", when);
}

static void describe_current(struct buf *text, const struct device_status *status,
                             const struct laser_status *laser)
{
    bool is_old = status->last_seen && status->now - status->last_seen > OLD_READING;

    buf_printf(text, "Laser %s %s %.5g %s", laser->name, is_old ? "drew" : "draws",
               laser->lit_current, laser->current_unit);
    if (is_old)
        buf_printf(text, " (last seen on %s)", timestamp_date(status->last_seen).text);
}

/* The readings have reached a stated limit, or the device reports the end of a laser's life. This
 * rule never depends on the forecast. */
static struct finding find_worn_lasers(const struct device_status *status)
{
    struct finding finding = { .severity = SEVERITY_MAJOR };

    for (size_t i = 0; i < status->laser_count; i++) {
        struct laser_status laser = status_laser(status, i);

        if (laser.level == WEAR_FINE)
            continue;
        if (laser.level == WEAR_AT_MAX)
            finding.severity = SEVERITY_CRITICAL;
        buf_printf(&finding.cause, "laser %s at %g, ", laser.name, laser.reached_limit);
        describe_current(&finding.text, status, &laser);
        buf_printf(&finding.text, " and has reached its %s of %.5g %s. ",
                   laser.level == WEAR_AT_MAX ? "maximum" : "threshold", laser.reached_limit,
                   laser.current_unit);
    }
    if (status->end_of_life_reported) {
        buf_puts(&finding.cause, "end of life reported, ");
        buf_puts(&finding.text, "The device reports that a laser is at its end of life. ");
    }
    if (finding.severity == SEVERITY_CRITICAL)
        advise_replacing(&finding, status, "now: it can no longer hold its output");
    else if (finding.cause.length)
        advise_replacing(&finding, status, "at the next maintenance window");
    return finding;
}

static bool has_learned_threshold(const struct laser_status *laser)
{
    return laser->limits.origin[LIMIT_THRESHOLD] == ORIGIN_LEARNED;
}

static bool is_at_learned_threshold(const struct laser_status *laser, bool raised)
{
    double threshold = laser->limits.value[LIMIT_THRESHOLD];

    if (raised)
        threshold *= LEARNED_LIMIT_HYSTERESIS;
    return has_learned_threshold(laser) && laser->comparable_current >= threshold;
}

static bool is_due_by_forecast(const struct device_status *status, const struct laser_status *laser,
                               bool raised)
{
    return !laser->forecast.provisional && laser->forecast.rising &&
           laser->hours_to_threshold[QUANTILE_50] <= lead_time_hours(status, raised);
}

static void describe_coming_wear(struct buf *text, const struct device_status *status,
                                 const struct laser_status *laser, bool at_threshold)
{
    double threshold = laser->limits.value[LIMIT_THRESHOLD];
    double median = laser->hours_to_threshold[QUANTILE_50];
    double soonest = laser->hours_to_threshold[QUANTILE_05];

    describe_current(text, status, laser);
    if (laser->forecast.accelerating)
        buf_puts(text, " and is wearing ever faster");
    if (at_threshold || median == 0)
        buf_printf(text, "; %s at about its threshold of %.4g %s",
                   at_threshold ? "it is" : "by its trend it is now", threshold,
                   laser->current_unit);
    else if (!isnan(median))
        buf_printf(text, "; it should reach its threshold of %.4g %s about %s, and may by %s",
                   threshold, laser->current_unit, date_in(status, median).text,
                   date_in(status, soonest).text);

    if (has_learned_threshold(laser))
        buf_puts(text, ". That threshold is only a guess from its first readings: set the data "
                       "sheet's figures with `lifetimectl set` before you send anyone.");
    else if (soonest > 0)
        buf_printf(text, ". Plan to replace the unit by %s.", date_in(status, soonest).text);
    else
        buf_puts(text, ". Plan to replace the unit soon.");
}

/* A forecast or a learned limit never raises more than a warning. */
static struct finding find_coming_wear(const struct device_status *status, bool raised)
{
    struct finding finding = { .severity = SEVERITY_WARNING };

    for (size_t i = 0; i < status->laser_count; i++) {
        struct laser_status laser = status_laser(status, i);
        bool at_threshold = is_at_learned_threshold(&laser, raised);

        if (laser.forecast_outdated)
            finding.undecided = true;
        if (at_threshold)
            buf_printf(&finding.cause, "laser %s at a learned limit, ", laser.name);
        else if (is_due_by_forecast(status, &laser, raised))
            buf_printf(&finding.cause, "laser %s due, ", laser.name);
        else if (laser.forecast.accelerating)
            buf_printf(&finding.cause, "laser %s quickening, ", laser.name);
        else
            continue;
        if (finding.text.length)
            buf_puts(&finding.text, " ");
        describe_coming_wear(&finding.text, status, &laser, at_threshold);
    }
    return finding;
}

struct finding find_laser_wear(const struct device_status *status, bool raised)
{
    struct finding worn = find_worn_lasers(status);

    return worn.cause.length ? worn : find_coming_wear(status, raised);
}

struct finding find_laser_failure(const struct device_status *status, bool raised)
{
    struct finding finding = { .severity = SEVERITY_CRITICAL };

    (void)raised; /* The laser's own count of dark readings keeps this alarm from flapping. */
    if (!status->laser_failed)
        return finding;
    for (size_t i = 0; i < status->laser_count; i++) {
        struct laser_status laser = status_laser(status, i);

        if (!laser.failed)
            continue;
        buf_printf(&finding.cause, "laser %s dark, ", laser.name);
        buf_printf(&finding.text,
                   "Laser %s drew %.5g %s and has gone dark while it should be lit. ", laser.name,
                   laser.lit_current, laser.current_unit);
    }
    advise_replacing(&finding, status, "now, unless it was switched off on purpose");
    return finding;
}

struct finding find_end_of_life(const struct device_status *status, bool raised)
{
    struct finding finding = { .severity = SEVERITY_WARNING };
    double hours = status->design_life_due_hours;

    if (isnan(hours) || hours > lead_time_hours(status, raised))
        return finding;
    if (hours > 0) {
        buf_puts(&finding.cause, "due, ");
        buf_printf(&finding.text, "Its design life will be used up about %s. ",
                   date_in(status, hours).text);
        advise_replacing(&finding, status, "by then");
    } else {
        buf_puts(&finding.cause, "used up, ");
        buf_puts(&finding.text, "Its design life is used up. ");
        advise_replacing(&finding, status, "at the next maintenance window");
    }
    return finding;
}

/* An AF that rests on an assumed cost of a cycle (chi) raises no alarm. */
struct finding find_sleep_wear(const struct device_status *status, bool raised)
{
    const struct sleep_figures *recent = &status->recent;
    struct finding finding = { .severity = SEVERITY_MINOR };
    double limit = settings_of(status)->af_limit;

    if (status->unit.params.chi_assumed || !status->recent_af_settled)
        return finding;
    if (recent->af <= (raised ? AF_HYSTERESIS * limit : limit))
        return finding;
    buf_puts(&finding.cause, "af");
    buf_printf(&finding.text,
               "Sleeping makes it fail %.2f times as often as staying on (the limit is %.4g): it "
               "cycles %.1f times a day and sleeps %.0f%% of the time. Make it sleep less often "
               "and for longer, or not at all.",
               recent->af, limit, 24 * recent->f_tr, 100 * recent->tau);
    return finding;
}
