#include "alarm/rules.h"

#include <math.h>

#include "fleet/status.h"
#include "fleet/lasers.h"
#include "text/timestamp.h"

#define LEAD_HYSTERESIS 1.25
#define LEARNED_HYSTERESIS 0.97
#define AF_HYSTERESIS 0.98
#define OLD_READING (7 * DAY)

/* What one rule finds. An empty cause means that all is well. */
struct finding {
    enum severity severity;
    struct buf cause, text;
};

static void conclude(struct alarms *alarms, const char *resource, enum alarm_type type,
                     struct finding *finding, int64_t now)
{
    if (finding->cause.length)
        alarms_raise(alarms, resource, type, finding->severity, finding->cause.data,
                     buf_text(&finding->text), now);
    else
        alarms_clear(alarms, resource, type, now);
    buf_free(&finding->cause);
    buf_free(&finding->text);
}

static void advise_replacing(struct finding *finding, const struct device *device, const char *when)
{
    const char *serial = device->unit->serial;

    if (!finding->cause.length)
        return;
    buf_printf(&finding->cause, "unit %lld", (long long)device->unit->key);
    buf_printf(&finding->text, "Replace the unit%s%s%s %s.", serial ? " (serial " : "",
               serial ? serial : "", serial ? ")" : "", when);
}

static const char *unit_of(const struct laser *laser)
{
    return laser->percent ? "%" : "mA";
}

/* An old reading must not pass for the present one. */
static void tell_current(struct buf *text, const struct device *device, const struct laser *laser,
                         int64_t now)
{
    int64_t seen = figures_last_seen(device);
    bool old = seen && now - seen > OLD_READING;

    buf_printf(text, "Laser %s %s %.5g %s", laser->name, old ? "drew" : "draws",
               laser->wear.last[0], unit_of(laser));
    if (old)
        buf_printf(text, " (last seen on %s)", timestamp_date(seen).text);
}

static struct finding find_wear(const struct device *device, int64_t now)
{
    const struct unit *unit = device->unit;
    struct finding finding = { .severity = SEVERITY_MAJOR };

    for (const struct laser *laser = unit->lasers; laser && laser < unit->lasers + unit->n_lasers;
         laser++) {
        bool at_max = laser->wear.level == WEAR_AT_MAX;
        double limit = at_max ? laser->wear.max : laser->wear.threshold;

        if (laser->wear.level == WEAR_FINE)
            continue;
        finding.severity = at_max ? SEVERITY_CRITICAL : finding.severity;
        buf_printf(&finding.cause, "laser %s at %g, ", laser->name, limit);
        tell_current(&finding.text, device, laser, now);
        buf_printf(&finding.text, " and has reached its %s of %.5g %s. ",
                   at_max ? "maximum" : "threshold", limit, unit_of(laser));
    }
    if (unit->end_of_life) {
        buf_puts(&finding.cause, "end of life reported, ");
        buf_puts(&finding.text, "The device reports that a laser is at its end of life. ");
    }
    advise_replacing(&finding, device,
                     finding.severity == SEVERITY_CRITICAL ? "now: it can no longer hold its output"
                                                           : "at the next maintenance window");
    return finding;
}

static struct timestamp_text date_in(double hours, int64_t now)
{
    return timestamp_date(now + (int64_t)(hours * HOUR));
}

static double lead_hours(const struct alarms *alarms, const struct device *device,
                         enum alarm_type type)
{
    return in_hours(alarms->fleet->config->alarms.lead_time) *
           (alarms_active(alarms, device->id, type) ? LEAD_HYSTERESIS : 1);
}

static void warn_of_laser(const struct alarms *alarms, const struct device *device,
                          const struct laser *laser, int64_t now, struct finding *finding)
{
    const struct laser_forecast *forecast = &laser->forecast;
    struct limits limits = lasers_limits(alarms->fleet, device, laser);
    double threshold = limits.value[LIMIT_THRESHOLD],
           median = lasers_hours_to(laser, LIMIT_THRESHOLD, QUANTILE_50, now);
    double soonest = lasers_hours_to(laser, LIMIT_THRESHOLD, QUANTILE_05, now);
    bool learned = limits.origin[LIMIT_THRESHOLD] == ORIGIN_LEARNED,
         raised = alarms_active(alarms, device->id, ALARM_LASER_WEAR);
    bool reached =
        learned && lasers_reached_learned(device->unit, laser,
                                          raised ? LEARNED_HYSTERESIS * threshold : threshold);
    bool due = !forecast->provisional && forecast->rising &&
               median <= lead_hours(alarms, device, ALARM_LASER_WEAR);

    if (!reached && !due && !forecast->accelerating)
        return;
    buf_printf(&finding->cause, "laser %s %s, ", laser->name,
               reached ? "at a learned limit"
               : due   ? "due"
                       : "quickening");
    tell_current(&finding->text, device, laser, now);
    buf_puts(&finding->text, forecast->accelerating ? " and is wearing ever faster" : "");
    if (reached || median == 0)
        buf_printf(&finding->text, "; %s at about its threshold of %.4g %s. ",
                   reached ? "it is" : "by its trend it is now", threshold, unit_of(laser));
    else if (!isnan(median))
        buf_printf(
            &finding->text, "; it should reach its threshold of %.4g %s about %s, and may by %s. ",
            threshold, unit_of(laser), date_in(median, now).text, date_in(soonest, now).text);
    else
        buf_puts(&finding->text, ". ");
    if (learned)
        buf_puts(&finding->text,
                 "That threshold is only a guess from its first readings: set the data sheet's "
                 "figures with `lifetimectl set` before you send anyone. ");
    else if (soonest > 0)
        buf_printf(&finding->text, "Plan to replace the unit by %s. ", date_in(soonest, now).text);
    else
        buf_puts(&finding->text, "Plan to replace the unit soon. ");
}

/* What the forecast and the learned limits say is never more than a warning. */
static struct finding find_coming_wear(const struct alarms *alarms, const struct device *device,
                                       int64_t now)
{
    struct finding finding = { .severity = SEVERITY_WARNING };

    for (size_t i = 0; i < device->unit->n_lasers; i++)
        warn_of_laser(alarms, device, &device->unit->lasers[i], now, &finding);
    if (finding.text.length)
        finding.text.data[--finding.text.length] = '\0';
    return finding;
}

static struct finding find_old_age(const struct alarms *alarms, const struct device *device,
                                   int64_t now)
{
    double left = figures_settled_age_left(alarms->fleet, device, now);
    struct finding finding = { .severity = SEVERITY_WARNING };

    if (!(left <= lead_hours(alarms, device, ALARM_END_OF_LIFE)))
        return finding;
    buf_puts(&finding.cause, left > 0 ? "due, " : "used up, ");
    if (left > 0)
        buf_printf(&finding.text, "Its design life will be used up about %s. ",
                   date_in(left, now).text);
    else
        buf_puts(&finding.text, "Its design life is used up. ");
    advise_replacing(&finding, device, left > 0 ? "by then" : "at the next maintenance window");
    return finding;
}

static struct finding find_failure(const struct device *device)
{
    const struct unit *unit = device->unit;
    struct finding finding = { .severity = SEVERITY_CRITICAL };

    for (const struct laser *laser = unit->lasers; laser && laser < unit->lasers + unit->n_lasers;
         laser++) {
        if (!laser->wear.failed)
            continue;
        buf_printf(&finding.cause, "laser %s dark, ", laser->name);
        buf_printf(&finding.text,
                   "Laser %s drew %.5g %s and has gone dark while it should be lit. ", laser->name,
                   laser->wear.last[0], unit_of(laser));
    }
    advise_replacing(&finding, device, "now, unless it was switched off on purpose");
    return finding;
}

static struct finding find_sleep_wear(const struct alarms *alarms, const struct device *device)
{
    struct ageing_params params = figures_response(alarms->fleet, device);
    struct sleep_figures recent = figures_of(&params, figures_recent(device->unit));
    double limit = alarms->fleet->config->alarms.af_limit;
    bool raised = alarms_active(alarms, device->id, ALARM_SLEEP_WEAR);
    struct finding finding = { .severity = SEVERITY_MINOR };

    if (params.chi_assumed || ledger_observed(&recent.ledger) < SETTLED_AF ||
        recent.af <= (raised ? AF_HYSTERESIS * limit : limit))
        return finding;
    buf_puts(&finding.cause, "af");
    buf_printf(
        &finding.text,
        "Sleeping makes it fail %.2f times as often as staying on (the limit is %.4g): it cycles "
        "%.1f times a day and sleeps %.0f%% of the time. Make it sleep less often and for longer, "
        "or not at all.",
        recent.af, limit, 24 * recent.f_tr, 100 * recent.tau);
    return finding;
}

static void review_device(struct alarms *alarms, struct device *device, int64_t now)
{
    struct finding wear = { 0 }, failure = { 0 }, sleep = { 0 }, age = { 0 };
    bool undecided = false;

    if (!device->retired) {
        /* With its agent's settings gone, there are no limits to hold it against. */
        if (device->agent && !device->agent->config)
            return;
        lasers_judge(alarms->fleet, device);
        wear = find_wear(device, now);
        undecided = !wear.cause.length && lasers_outdated(alarms->fleet, device);
        if (!wear.cause.length && !undecided)
            wear = find_coming_wear(alarms, device, now);
        age = find_old_age(alarms, device, now);
        failure = find_failure(device);
        sleep = find_sleep_wear(alarms, device);
    }
    if (!undecided)
        conclude(alarms, device->id, ALARM_LASER_WEAR, &wear, now);
    conclude(alarms, device->id, ALARM_LASER_FAILED, &failure, now);
    conclude(alarms, device->id, ALARM_END_OF_LIFE, &age, now);
    conclude(alarms, device->id, ALARM_SLEEP_WEAR, &sleep, now);
}

void rules_review_asked(struct alarms *alarms, int64_t now)
{
    struct fleet *fleet = alarms->fleet;

    for (size_t i = 0; i < fleet->to_review.n; i++) {
        review_device(alarms, fleet->to_review.at[i], now);
        fleet->to_review.at[i]->to_review = false;
    }
    fleet->to_review.n = 0;
}

/* An agent that is one device shares its id, and then every such trap is known to be about that. */
static void review_unplaced_wear(struct alarms *alarms, const struct agent *agent, int64_t now)
{
    struct finding finding = { .severity = SEVERITY_MAJOR };

    if ((!agent->end_of_life && !alarms_active(alarms, agent->name, ALARM_LASER_WEAR)) ||
        fleet_find_device(alarms->fleet, agent->name))
        return;
    if (agent->end_of_life && agent->config) {
        buf_puts(&finding.cause, "end of life reported");
        buf_puts(&finding.text,
                 "A trap from this agent says that a laser is at its end of life, but not which. "
                 "Find the card in the equipment's own alarm list, replace it at the next "
                 "maintenance window, and then run `lifetimectl replace` with the agent's name.");
    }
    conclude(alarms, agent->name, ALARM_LASER_WEAR, &finding, now);
}

void rules_review_agent(struct alarms *alarms, const struct agent *agent, int64_t now)
{
    struct finding finding = { .severity = SEVERITY_MINOR };

    review_unplaced_wear(alarms, agent, now);
    if (agent->config && agent->misses >= MISSES_UNTIL_UNREACHABLE) {
        buf_puts(&finding.cause, "silent");
        buf_printf(&finding.text,
                   "No answer %s%s, so its devices are not being watched. The last error was: %s.",
                   agent->heard_until ? "since " : "so far",
                   agent->heard_until ? timestamp_format(agent->heard_until).text : "",
                   agent->last_error ? agent->last_error : "none");
    } else if (agent->config && !agent->listening) {
        return; /* it has not answered either */
    }
    conclude(alarms, agent->name, ALARM_AGENT_UNREACHABLE, &finding, now);
}

void rules_review_store(struct alarms *alarms, const char *fault, int64_t now)
{
    struct finding finding = { .severity = SEVERITY_MAJOR };

    if (fault) {
        buf_puts(&finding.cause, "unwritable");
        buf_printf(
            &finding.text,
            "%s cannot be written: %s. Free disk space, or end whatever holds its lock. Until "
            "then new history is kept in memory only, so do not restart.",
            alarms->fleet->config->database, fault);
    }
    conclude(alarms, "lifetimed", ALARM_STORAGE, &finding, now);
}
