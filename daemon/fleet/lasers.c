#include "fleet/lasers.h"

#include <string.h>

#include "fleet/overrides.h"
#include "log.h"
#include "model/wear_rules.h"

/* Above this share of its next limit, a laser is read more often than usual. */
#define BOOST_FROM 0.9

enum {
    MAX_POLL_BOOST = 12,
    BOOST_EVERY_POLL = UINT8_MAX, /* A special value: read the laser with every state poll. */
};

const char *const origin_names[ORIGINS] = { NULL, "override", "model", "device", "learned" };

struct laser *lasers_find(const struct unit *unit, const char *name)
{
    UNIT_EACH_LASER (laser, unit)
        if (strcmp(laser->name, name) == 0)
            return laser;
    return lasers_find_by_history(unit, name);
}

struct laser *lasers_find_by_history(const struct unit *unit, const char *name)
{
    UNIT_EACH_LASER (laser, unit)
        if (strcmp(laser_history_name(laser), name) == 0)
            return laser;
    return NULL;
}

bool lasers_any_failed(const struct unit *unit)
{
    UNIT_EACH_LASER (laser, unit)
        if (laser->wear.failed)
            return true;
    return false;
}

/* Sets the limit, unless a stronger origin has set it already. */
static void offer_limit(struct limits *limits, enum limit limit, double value,
                        enum limit_origin origin)
{
    if (limits->origin[limit] == ORIGIN_NONE && !isnan(value)) {
        limits->value[limit] = value;
        limits->origin[limit] = origin;
    }
}

static bool is_reported_limit_doubted(const struct laser *laser, enum limit limit)
{
    return laser->extras && wear_doubts_reported_limit(&laser->wear, laser->first_current,
                                                       laser_reported_limit(laser, limit));
}

enum limit lasers_doubted_limit(const struct laser *laser, const struct limits *stated)
{
    /* An inferred limit that cannot be right is dropped without a word. */
    if (laser->inferred & INFERRED_LIMITS)
        return LIMITS;
    for (enum limit limit = 0; limit < LIMITS; limit++)
        if (stated->origin[limit] == ORIGIN_NONE && is_reported_limit_doubted(laser, limit))
            return limit;
    return LIMITS;
}

enum doubt lasers_doubt(const struct laser *laser)
{
    if (laser->wear.suspect)
        return laser->wear.doubt;
    if (laser->wear.limits_doubted)
        return DOUBT_STATED_LIMITS;
    return laser->reported_limit_doubted ? DOUBT_REPORTED_LIMIT : DOUBT_NONE;
}

/* A model may still know a renamed laser by its first name. */
static double model_limit(const struct hardware *model, const struct laser *laser, enum limit limit)
{
    double value = hardware_limit(model, laser->name, limit);

    if (laser_history_name(laser) == laser->name ||
        (!isnan(value) && value != hardware_limit(model, NULL, limit)))
        return value;
    return hardware_limit(model, laser_history_name(laser), limit);
}

struct limits lasers_merge_limits(const struct hardware *overrides, const struct hardware *model,
                                  const struct laser *laser)
{
    struct limits limits = { .value = { NAN, NAN, NAN } };

    for (enum limit limit = 0; limit < LIMITS; limit++) {
        if (overrides)
            offer_limit(&limits, limit, hardware_limit(overrides, laser->name, limit),
                        ORIGIN_OVERRIDE);
        offer_limit(&limits, limit, model_limit(model, laser, limit), ORIGIN_MODEL);
    }

    /* An inferred limit must not soften the alarm of a limit that the operator has stated. */
    if ((laser->inferred & INFERRED_LIMITS) && !isnan(wear_lowest_limit(limits.value)))
        return limits;
    for (enum limit limit = 0; limit < LIMITS; limit++)
        if (!is_reported_limit_doubted(laser, limit))
            offer_limit(&limits, limit, laser_reported_limit(laser, limit), ORIGIN_DEVICE);
    return limits;
}

struct limits lasers_stated_limits(const struct fleet *fleet, const struct device *device,
                                   const struct laser *laser)
{
    const struct hardware *overrides = device->overrides ? device->overrides->parsed : NULL;

    return lasers_merge_limits(overrides, device_model(fleet, device), laser);
}

struct limits lasers_limits(const struct fleet *fleet, const struct device *device,
                            const struct laser *laser)
{
    struct limits limits = lasers_stated_limits(fleet, device, laser);
    double baseline = laser->forecast.baseline;
    double guessed[LIMITS];

    if (isnan(baseline))
        baseline = laser->first_current;
    memcpy(guessed, limits.value, sizeof guessed);
    wear_guess_limits(guessed, baseline, device->kind == KIND_EDFA);
    for (enum limit limit = 0; limit < LIMITS; limit++)
        offer_limit(&limits, limit, guessed[limit], ORIGIN_LEARNED);
    return limits;
}

double lasers_hours_to(const struct laser *laser, enum limit limit, enum quantile quantile,
                       int64_t now)
{
    enum wear_level reached = limit == LIMIT_MAX ? WEAR_AT_MAX : WEAR_AT_THRESHOLD;
    double hours = laser->forecast.crossing[limit - LIMIT_THRESHOLD][quantile] - in_hours(now);
    bool is_at_limit = laser->wear.level >= reached && !laser->limits_inferred;

    if (is_at_limit || (limit == LIMIT_THRESHOLD && laser->forecast.worn))
        return 0;
    return isfinite(hours) ? round(MAX(hours, 0)) : NAN;
}

const double *lasers_usable_limits(const struct laser *laser, const struct limits *stated)
{
    return laser->wear.limits_doubted ? wear_no_limits : stated->value;
}

bool lasers_forecast_is_outdated(const struct fleet *fleet, const struct device *device,
                                 const struct laser *laser)
{
    if (isnan(laser->forecast.level))
        return false;

    struct limits stated = lasers_stated_limits(fleet, device, laser);
    const double *usable = lasers_usable_limits(laser, &stated);
    float before = laser->forecast.threshold;
    float now = (float)usable[LIMIT_THRESHOLD];

    /* A `bol` has been stated since, so the assumed limit on the ratio no longer holds. */
    if (!laser->forecast.limit_stated && wear_ratio_limit(usable, device->kind).stated)
        return true;
    if (isnan(before) && isnan(now))
        return false;
    return before != now;
}

/* The nearer a laser is to its next limit, the more often it is read (Merkle 2010). */
static uint8_t poll_boost(const struct laser *laser, double threshold, double max)
{
    if (wear_is_unsettled(&laser->wear, threshold, max))
        return BOOST_EVERY_POLL;

    /* The nearness runs from 0 at BOOST_FROM of the limit to 1 at the limit. */
    double nearness = (laser->wear.last[0] / fmin(threshold, max) - BOOST_FROM) / (1 - BOOST_FROM);

    if (laser->wear.level != WEAR_FINE || laser->wear.limits_doubted || !(nearness > 0))
        return 1;
    if (nearness >= 1 - 1.0 / MAX_POLL_BOOST)
        return MAX_POLL_BOOST;
    return (uint8_t)(1 / (1 - nearness));
}

int64_t lasers_read_interval(const struct unit *unit, const struct poll_settings *poll)
{
    uint8_t boost = 1;

    UNIT_EACH_LASER (laser, unit)
        boost = MAX(boost, laser->poll_boost);
    return boost == BOOST_EVERY_POLL ? 0 : poll->current_interval / boost;
}

static bool has_same_doubt(const struct wear *a, const struct wear *b)
{
    return a->suspect == b->suspect && a->limits_doubted == b->limits_doubted &&
           (!a->suspect || a->doubt == b->doubt);
}

static bool are_limits_inferred(const struct laser *laser, const struct limits *limits)
{
    bool from_device = limits->origin[LIMIT_THRESHOLD] == ORIGIN_DEVICE ||
                       limits->origin[LIMIT_MAX] == ORIGIN_DEVICE;

    return (laser->inferred & INFERRED_CURRENT) ||
           ((laser->inferred & INFERRED_LIMITS) && from_device);
}

void lasers_judge_one(struct fleet *fleet, struct device *device, struct laser *laser,
                      struct wear before)
{
    static const char *const level_names[] = { "below its stated limits", "at its threshold",
                                               "at its maximum" };
    struct limits limits = lasers_stated_limits(fleet, device, laser);
    double threshold = limits.value[LIMIT_THRESHOLD];
    double max = limits.value[LIMIT_MAX];
    bool reported_limit_was_doubted = laser->reported_limit_doubted;
    bool limits_were_inferred = laser->limits_inferred;

    laser->limits_inferred = are_limits_inferred(laser, &limits);
    wear_judge(&laser->wear, threshold, max);
    laser->reported_limit_doubted = lasers_doubted_limit(laser, &limits) != LIMITS;
    laser->poll_boost = poll_boost(laser, threshold, max);
    if (laser->wear.level == before.level && laser->wear.failed == before.failed &&
        has_same_doubt(&laser->wear, &before) &&
        laser->reported_limit_doubted == reported_limit_was_doubted &&
        laser->limits_inferred == limits_were_inferred)
        return;
    log_debug(DEBUG_FLEET, "%s: laser %s is now %s%s", device->id, laser->name,
              laser->wear.failed ? "failed" : level_names[laser->wear.level],
              lasers_doubt(laser) ? ", and in doubt" : "");
    journal_unit_changed(fleet, device->unit);
    journal_request_review(fleet, device);
}

void lasers_judge(struct fleet *fleet, struct device *device)
{
    /* The limits of an agent that has left the config are gone, and its devices are retired. */
    if ((device->retired && !device->after_undo) || (device->agent && !device->agent->config))
        return;
    UNIT_EACH_LASER (laser, device->unit)
        lasers_judge_one(fleet, device, laser, laser->wear);
}
