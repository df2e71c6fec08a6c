#include "fleet/lasers.h"

#include <math.h>
#include <string.h>

#include "base/units.h"
#include "fleet/status.h"
#include "fleet/overrides.h"

#define IDLING 0.95        /* of the last reading */
#define NEAR_THRESHOLD 0.9 /* of it: from here on, a laser is read more often */

enum { MOST_HASTE = 12, HASTE_EVERY_POLL = UINT8_MAX };

const char *const origin_names[ORIGINS] = { NULL, "override", "model", "device", "learned" };

struct limits lasers_stated(const struct hardware *overrides, const struct hardware *model,
                            const struct laser *laser)
{
    struct limits limits;

    for (enum limit limit = 0; limit < LIMITS; limit++) {
        double value = overrides ? hardware_limit(overrides, laser->name, limit) : NAN;
        enum origin origin = ORIGIN_OVERRIDE;

        if (isnan(value)) {
            value = hardware_limit(model, laser->name, limit);
            origin = isnan(value) ? ORIGIN_DEVICE : ORIGIN_MODEL;
        }
        limits.value[limit] = origin == ORIGIN_DEVICE ? laser_reported(laser, limit) : value;
        limits.origin[limit] = isnan(limits.value[limit]) ? ORIGIN_NONE : origin;
    }
    return limits;
}

struct limits lasers_stated_for(const struct fleet *fleet, const struct device *device,
                                const struct laser *laser)
{
    return lasers_stated(device->notes ? device->notes->overrides : NULL,
                         figures_model(fleet, device), laser);
}

struct limits lasers_limits(const struct fleet *fleet, const struct device *device,
                            const struct laser *laser)
{
    struct limits limits = lasers_stated_for(fleet, device, laser);

    wear_guess_limits(limits.value,
                      isnan(laser->forecast.baseline) ? laser->first.current
                                                      : laser->forecast.baseline,
                      device->kind == KIND_EDFA);
    for (enum limit limit = 0; limit < LIMITS; limit++)
        if (!limits.origin[limit] && !isnan(limits.value[limit]))
            limits.origin[limit] = ORIGIN_LEARNED;
    return limits;
}

double lasers_hours_to(const struct laser *laser, enum limit limit, enum quantile quantile,
                       int64_t now)
{
    double hours = laser->forecast.crossing[limit - LIMIT_THRESHOLD][quantile] - in_hours(now);

    if (laser->wear.level >= (limit == LIMIT_MAX ? WEAR_AT_MAX : WEAR_AT_THRESHOLD))
        return 0;
    return isfinite(hours) ? round(MAX(hours, 0)) : NAN;
}

bool lasers_outdated(const struct fleet *fleet, const struct device *device)
{
    for (size_t i = 0; i < device->unit->n_lasers; i++) {
        const struct laser *laser = &device->unit->lasers[i];
        float then = laser->forecast.threshold,
              now = (float)lasers_stated_for(fleet, device, laser).value[LIMIT_THRESHOLD];

        if (!isnan(laser->forecast.level) && then != now && !isnan(fmaxf(then, now)))
            return true;
    }
    return false;
}

void lasers_restate(struct laser *laser, const float latest[WEAR_RUN])
{
    if (laser->polled || isnan(latest[0]))
        return;
    memcpy(laser->wear.last, latest, sizeof laser->wear.last);
    laser->current = latest[0];
}

bool lasers_reached_learned(const struct unit *unit, const struct laser *laser, double limit)
{
    if (!isnan(laser->forecast.level) && !laser->forecast.provisional)
        return laser->forecast.level >= limit;
    for (size_t i = 0; i < WEAR_RUN; i++)
        if (!(laser->wear.last[i] >= limit))
            return false;
    return !(unit->output_power - laser->first.power > SAME_LOAD) &&
           !(unit->temperature - laser->first.temperature > SAME_WARMTH);
}

static void note_baseline(const struct unit *unit, struct laser *laser)
{
    const float *last = laser->wear.last;

    if (isnan(laser->first.current) && !isnan(last[2]))
        laser->first = (struct baseline){ fmaxf(fminf(last[0], last[1]),
                                                fminf(fmaxf(last[0], last[1]), last[2])),
                                          unit->temperature, unit->output_power };
}

struct laser *lasers_find(const struct unit *unit, const char *name)
{
    for (size_t i = 0; i < unit->n_lasers; i++)
        if (!strcmp(unit->lasers[i].name, name))
            return &unit->lasers[i];
    return NULL;
}

static double scaled(const struct device *device, double current)
{
    return current * device->agent->config->current_scale;
}

static bool is_dark(const struct device *device, const struct laser *laser, double current)
{
    struct wear untried = wear_new();

    return wear_is_dark(laser ? &laser->wear : &untried, scaled(device, current));
}

/* ANSWER_NONE if no current was read. */
static enum answer any_lit(const struct device *device, const struct observation *observation)
{
    enum answer answer = ANSWER_NONE;

    VEC_EACH (reading, observation->lasers) {
        if (isnan(reading->current))
            continue;
        if (!is_dark(device, lasers_find(device->unit, reading->name), reading->current))
            return ANSWER_YES;
        answer = ANSWER_NO;
    }
    return answer;
}

static bool model_sleeps(const struct fleet *fleet, const struct device *device)
{
    return hardware_param(figures_model(fleet, device), PARAM_SLEEPS, 0) > 0;
}

enum state lasers_state(const struct fleet *fleet, const struct device *device,
                        const struct observation *observation)
{
    enum answer lit = any_lit(device, observation);

    if (lit != ANSWER_NO)
        return lit == ANSWER_YES ? STATE_ON : STATE_UNKNOWN;
    if (model_sleeps(fleet, device))
        return STATE_SLEEP;
    /* An amplifier shuts its pumps down when its input goes. Any other darkness may be a fault. */
    return device->kind == KIND_EDFA && observation->input_lit == ANSWER_NO ? STATE_OFF
                                                                            : STATE_UNKNOWN;
}

static bool should_be_lit(const struct device *device, const struct observation *observation)
{
    if (observation->input_lit == ANSWER_NO)
        return false;
    if (any_lit(device, observation) == ANSWER_YES)
        return true;
    if (observation->evidence == EVIDENCE_CURRENT)
        return device->kind == KIND_EDFA && observation->input_lit == ANSWER_YES;
    return device->unit->state == STATE_ON;
}

static void add_to_tally(struct fleet *fleet, const struct unit *unit, struct laser *laser,
                         const struct observation *observation, int64_t now)
{
    if (laser->sums && laser->sums->day != now / DAY)
        fleet_close_tally(fleet, unit, laser);
    if (!laser->sums)
        laser->sums = xcalloc(1, sizeof *laser->sums);

    struct daily_sums *sums = laser->sums;

    sums->day = (int32_t)(now / DAY);
    sums->least = sums->readings ? MIN(sums->least, laser->current) : laser->current;
    sums->most = MAX(sums->most, laser->current);
    sums->readings++;
    sums->current += laser->current;
    sums->hour += (float)in_hours(now % DAY);
    if (!isnan(observation->temperature)) {
        sums->temperatures++;
        sums->temperature += (float)observation->temperature;
    }
    if (!isnan(observation->output_power)) {
        sums->powers++;
        sums->power += (float)observation->output_power;
    }
}

/* Devices give 0 for a limit that is not set. Limits out of order are no limits either. */
static void note_reported_limits(struct fleet *fleet, const struct device *device,
                                 struct laser *laser, const struct laser_reading *reading)
{
    double value[LIMITS];

    for (enum limit limit = 0; limit < LIMITS; limit++)
        value[limit] = reading->limit[limit] > 0 ? scaled(device, reading->limit[limit]) : NAN;
    if (!hardware_limits_in_order(value))
        return;
    for (enum limit limit = 0; limit < LIMITS; limit++)
        fleet_set_reported(fleet, laser, limit, value[limit]);
}

/* The nearer its threshold, the more often a laser is read (Merkle 2010). */
static uint8_t haste_of(const struct laser *laser, const struct limits *limits)
{
    double next = fmin(limits->value[LIMIT_THRESHOLD], limits->value[LIMIT_MAX]);
    double nearness = (laser->wear.last[0] / next - NEAR_THRESHOLD) / (1 - NEAR_THRESHOLD);

    if (wear_is_unsettled(&laser->wear, limits->value[LIMIT_THRESHOLD], limits->value[LIMIT_MAX]))
        return HASTE_EVERY_POLL;
    return laser->wear.level == WEAR_FINE && nearness > 0
               ? (uint8_t)fmin(1 / (1 - fmin(nearness, 0.99)), MOST_HASTE)
               : 1;
}

int64_t lasers_interval(const struct unit *unit, const struct poll_settings *poll)
{
    uint8_t poll_boost = 1;

    for (size_t i = 0; i < unit->n_lasers; i++)
        poll_boost = MAX(poll_boost, unit->lasers[i].poll_boost);
    return poll_boost == HASTE_EVERY_POLL ? 0 : poll->current_interval / poll_boost;
}

static void judge(struct fleet *fleet, struct device *device, struct laser *laser,
                  struct wear before)
{
    struct limits limits = lasers_stated_for(fleet, device, laser);

    wear_judge(&laser->wear, limits.value[LIMIT_THRESHOLD], limits.value[LIMIT_MAX]);
    laser->poll_boost = haste_of(laser, &limits);
    if (laser->wear.level != before.level || laser->wear.failed != before.failed) {
        fleet_touch_unit(fleet, device->unit);
        fleet_ask_review(fleet, device);
    }
}

void lasers_judge(struct fleet *fleet, struct device *device)
{
    for (size_t i = 0; i < device->unit->n_lasers; i++)
        judge(fleet, device, &device->unit->lasers[i], device->unit->lasers[i].wear);
}

void lasers_observe(struct fleet *fleet, struct device *device,
                    const struct observation *observation, int64_t now)
{
    struct unit *unit = device->unit;
    /* What an OLT shows for an ONU that it cannot reach is stale or junk. */
    bool offline = device->kind == KIND_ONU && observation->evidence == EVIDENCE_STATE &&
                   unit->state == STATE_UNKNOWN;
    bool down =
        unit->state == STATE_SLEEP || unit->state == STATE_OFF || observation->reduced || offline;

    VEC_EACH (reading, observation->lasers) {
        struct laser *laser = lasers_find(unit, reading->name);
        bool dark = is_dark(device, laser, reading->current);

        if (isnan(reading->current) || (!laser && dark && reading->optional) ||
            (!laser && !(laser = fleet_add_laser(fleet, unit, reading->name))))
            continue;

        struct wear before = laser->wear;
        /* Pumps idle when the input goes. One that works on as before is just fed very weakly. */
        bool resting = down || (observation->input_lit == ANSWER_NO &&
                                scaled(device, reading->current) < IDLING * before.last[0]);

        laser->current = (float)scaled(device, reading->current);
        laser->percent = reading->percent;
        note_reported_limits(fleet, device, laser, reading);
        if (dark)
            wear_note_dark(&laser->wear, !resting && should_be_lit(device, observation));
        else if (!resting)
            wear_note_lit(&laser->wear, laser->current);
        laser->polled |= !dark && !resting;
        if (!dark && !resting && observation->measured)
            add_to_tally(fleet, unit, laser, observation, now);
        note_baseline(unit, laser);
        judge(fleet, device, laser, before);
        fleet_touch_readings(fleet, unit, now);
    }
}
