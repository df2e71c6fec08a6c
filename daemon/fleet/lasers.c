#include "fleet/lasers.h"

#include <string.h>

#include "fleet/overrides.h"
#include "log.h"
#include "model/trend.h"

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

struct limits lasers_merge_limits(const struct hardware *overrides, const struct hardware *model,
                                  const struct laser *laser)
{
    struct limits limits = { .value = { NAN, NAN, NAN } };

    for (enum limit limit = 0; limit < LIMITS; limit++) {
        if (overrides)
            offer_limit(&limits, limit, hardware_limit(overrides, laser->name, limit),
                        ORIGIN_OVERRIDE);
        offer_limit(&limits, limit, hardware_limit(model, laser->name, limit), ORIGIN_MODEL);
        offer_limit(&limits, limit, laser_reported_limit(laser, limit), ORIGIN_DEVICE);
    }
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
        baseline = laser->baseline.current;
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

    if (laser->wear.level >= reached)
        return 0;
    return isfinite(hours) ? round(MAX(hours, 0)) : NAN;
}

/* Without a settled forecast, the lowest of the latest readings serves, so that one glitch cannot
 * reach a limit. A higher load or temperature than at first would raise the current by itself. */
double lasers_comparable_current(const struct unit *unit, const struct laser *laser)
{
    double lowest = INFINITY;

    if (!isnan(laser->forecast.level) && !laser->forecast.provisional)
        return laser->forecast.level;
    if (unit->output_power - laser->baseline.power > SAME_LOAD ||
        unit->temperature - laser->baseline.temperature > SAME_TEMPERATURE)
        return NAN;
    for (size_t i = 0; i < WEAR_RUN; i++) {
        if (isnan(laser->wear.last[i]))
            return NAN;
        lowest = fmin(lowest, laser->wear.last[i]);
    }
    return lowest;
}

bool lasers_forecast_is_outdated(const struct fleet *fleet, const struct device *device,
                                 const struct laser *laser)
{
    if (isnan(laser->forecast.level))
        return false;

    float before = laser->forecast.threshold;
    float now = (float)lasers_stated_limits(fleet, device, laser).value[LIMIT_THRESHOLD];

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

    if (laser->wear.level != WEAR_FINE || !(nearness > 0))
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

/* Sets the laser's wear level. `before` is its wear state from before the latest change. */
static void judge(struct fleet *fleet, struct device *device, struct laser *laser,
                  struct wear before)
{
    static const char *const level_names[] = { "below its stated limits", "at its threshold",
                                               "at its maximum" };
    struct limits limits = lasers_stated_limits(fleet, device, laser);
    double threshold = limits.value[LIMIT_THRESHOLD];
    double max = limits.value[LIMIT_MAX];

    wear_judge(&laser->wear, threshold, max);
    laser->poll_boost = poll_boost(laser, threshold, max);
    if (laser->wear.level == before.level && laser->wear.failed == before.failed)
        return;
    log_debug(DEBUG_FLEET, "%s: laser %s is now %s", device->id, laser->name,
              laser->wear.failed ? "failed" : level_names[laser->wear.level]);
    journal_unit_changed(fleet, device->unit);
    journal_request_review(fleet, device);
}

void lasers_judge(struct fleet *fleet, struct device *device)
{
    /* The limits of an agent that has left the config are gone, so its verdicts stand. */
    if (device->retired || (device->agent && !device->agent->config))
        return;
    UNIT_EACH_LASER (laser, device->unit)
        judge(fleet, device, laser, laser->wear);
}

int lasers_rebuild(struct fleet *fleet, struct unit *unit)
{
    UNIT_EACH_LASER (laser, unit) {
        float latest[WEAR_RUN];

        if (laser->polled)
            continue;
        if (!fleet->history.latest_imported(fleet->history.context, unit->key, laser->name, latest))
            return -1;
        if (isnan(latest[0]))
            continue;
        memcpy(laser->wear.last, latest, sizeof laser->wear.last);
        laser->current = latest[0];
    }
    return 0;
}

/* Applies the agent's `current_scale`, which corrects a device that reports in the wrong unit. */
static double scaled(const struct device *device, double current)
{
    return current * device->agent->config->current_scale;
}

static bool is_dark(const struct device *device, const struct laser_reading *reading)
{
    const struct laser *laser = lasers_find(device->unit, reading->name);
    struct wear wear = laser ? laser->wear : wear_new();

    return wear_is_dark(&wear, scaled(device, reading->current));
}

/* Returns ANSWER_NONE if the observation has no current at all. */
static enum answer is_any_lit(const struct device *device, const struct observation *observation)
{
    enum answer answer = ANSWER_NONE;

    VEC_EACH (reading, observation->lasers) {
        if (isnan(reading->current))
            continue;
        if (!is_dark(device, reading))
            return ANSWER_YES;
        answer = ANSWER_NO;
    }
    return answer;
}

enum state lasers_infer_state(const struct fleet *fleet, const struct device *device,
                              const struct observation *observation)
{
    enum answer lit = is_any_lit(device, observation);

    if (lit == ANSWER_YES)
        return STATE_ON;
    if (lit == ANSWER_NONE)
        return STATE_UNKNOWN;
    if (hardware_param(device_model(fleet, device), PARAM_SLEEPS, 0) > 0)
        return STATE_SLEEP;

    /* An amplifier shuts its pumps down when it loses its input. Any other darkness may be a
     * failure, so it must not count as time off. */
    if (device->kind == KIND_EDFA && observation->input_lit == ANSWER_NO)
        return STATE_OFF;
    return STATE_UNKNOWN;
}

/* Returns true if only a failure would explain a dark laser in this device. */
static bool should_be_lit(const struct device *device, const struct observation *observation)
{
    if (observation->input_lit == ANSWER_NO)
        return false;
    if (is_any_lit(device, observation) == ANSWER_YES)
        return true;
    if (observation->evidence == EVIDENCE_CURRENT)
        return device->kind == KIND_EDFA && observation->input_lit == ANSWER_YES;
    return device->unit->state == STATE_ON;
}

static struct reading_conditions conditions_of(const struct device *device,
                                               const struct observation *observation)
{
    enum state state = device->unit->state;

    return (struct reading_conditions){
        .state = state,
        .reduced_power = observation->reduced,
        .input_dark = observation->input_lit == ANSWER_NO,

        /* What an OLT shows for an ONU that it cannot reach is stale or meaningless. */
        .unreachable = device->kind == KIND_ONU && observation->evidence == EVIDENCE_STATE &&
                       state == STATE_UNKNOWN,
    };
}

static void add_to_daily_sums(struct fleet *fleet, const struct unit *unit, struct laser *laser,
                              const struct observation *observation, int64_t now)
{
    int32_t day = (int32_t)(now / DAY);

    if (laser->sums && laser->sums->day != day)
        journal_take_sums(fleet, unit, laser);
    if (!laser->sums) {
        laser->sums = xcalloc(1, sizeof *laser->sums);
        laser->sums->day = day;
        laser->sums->min_current = laser->current;
    }

    struct daily_sums *sums = laser->sums;

    sums->readings++;
    sums->current += laser->current;
    sums->min_current = MIN(sums->min_current, laser->current);
    sums->max_current = MAX(sums->max_current, laser->current);
    sums->hour += (float)in_hours(now % DAY);
    if (!isnan(observation->temperature)) {
        sums->temperatures++;
        sums->temperature += (float)observation->temperature;
    }
    if (!isnan(observation->output_power)) {
        sums->powers++;
        sums->power += (float)observation->output_power;
    }
    if (!isnan(observation->input_power)) {
        sums->input_powers++;
        sums->input_power += (float)observation->input_power;
    }
}

/* Devices report 0 for a limit that is not set. Limits that are out of order are ignored too. */
static void take_reported_limits(struct fleet *fleet, const struct device *device,
                                 struct laser *laser, const struct laser_reading *reading)
{
    double value[LIMITS];

    for (enum limit limit = 0; limit < LIMITS; limit++)
        value[limit] = reading->limit[limit] > 0 ? scaled(device, reading->limit[limit]) : NAN;
    if (!hardware_limits_in_order(value))
        return;
    for (enum limit limit = 0; limit < LIMITS; limit++)
        fleet_set_reported_limit(fleet, laser, limit, value[limit]);
}

static float median_of_three(const float value[3])
{
    float low = fminf(value[0], value[1]);
    float high = fmaxf(value[0], value[1]);

    return fmaxf(low, fminf(high, value[2]));
}

static void learn_baseline(const struct unit *unit, struct laser *laser)
{
    if (!isnan(laser->baseline.current) || isnan(laser->wear.last[WEAR_RUN - 1]))
        return;
    laser->baseline = (struct baseline){ .current = median_of_three(laser->wear.last),
                                         .temperature = unit->temperature,
                                         .power = unit->output_power };
}

/* Returns the laser that the reading is of, and adds the laser if it is new. Returns NULL for an
 * optional laser that has never been lit, since it is probably not fitted. */
static struct laser *laser_for(struct fleet *fleet, struct device *device,
                               const struct laser_reading *reading)
{
    struct laser *laser = lasers_find(device->unit, reading->name);

    if (laser)
        return laser;
    if (reading->optional && is_dark(device, reading))
        return NULL;
    return fleet_add_laser(fleet, device->unit, reading->name);
}

static void take_reading(struct fleet *fleet, struct device *device, struct laser *laser,
                         const struct observation *observation, const struct laser_reading *reading,
                         int64_t now)
{
    static const char *const class_names[] = { [READING_WEAR] = "is normal operation",
                                               [READING_AT_REST] = "was taken at rest",
                                               [READING_DARK] = "is dark" };
    struct reading_conditions conditions = conditions_of(device, observation);
    double current = scaled(device, reading->current);
    enum reading_class class = wear_classify(&laser->wear, current, conditions);
    struct wear before = laser->wear;

    log_debug(DEBUG_FLEET, "%s: laser %s reads %g %s, which %s", device->id, laser->name, current,
              reading->percent ? "%" : "mA", class_names[class]);
    laser->current = (float)current;
    laser->percent = reading->percent;
    take_reported_limits(fleet, device, laser, reading);
    if (class == READING_DARK) {
        bool at_rest = wear_is_at_rest(&laser->wear, current, conditions);

        wear_record_dark(&laser->wear, !at_rest && should_be_lit(device, observation));
    } else if (class == READING_WEAR) {
        wear_record_lit(&laser->wear, laser->current);
        laser->polled = true;
        if (observation->measured)
            add_to_daily_sums(fleet, device->unit, laser, observation, now);
    }
    learn_baseline(device->unit, laser);
    judge(fleet, device, laser, before);
    journal_readings_changed(fleet, device->unit, now);
}

void lasers_observe(struct fleet *fleet, struct device *device,
                    const struct observation *observation, int64_t now)
{
    VEC_EACH (reading, observation->lasers) {
        if (isnan(reading->current))
            continue;

        struct laser *laser = laser_for(fleet, device, reading);

        if (laser)
            take_reading(fleet, device, laser, observation, reading, now);
    }
}
