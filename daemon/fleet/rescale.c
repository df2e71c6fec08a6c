#include "fleet/rescale.h"

#include "base/buf.h"
#include "base/units.h"
#include "log.h"
#include "text/number.h"

/* A laser's scale is a float. Rounding to so many digits gives a factor of 0.1, not 0.099999999. */
enum { FACTOR_DIGITS = 6 };

/* A current is like the usual one if the two differ by less than this factor. */
#define LIKE_USUAL_FACTOR 2.0

static double agent_scale(const struct device *device)
{
    return device->agent->config->current_scale;
}

double rescale_apply(const struct device *device, double raw)
{
    return wear_is_exact_marker(raw) ? raw : raw * agent_scale(device);
}

bool rescale_is_pending(const struct device *device, const struct laser *laser)
{
    return laser->polled && laser->scale != (float)agent_scale(device);
}

static double pending_factor(const struct device *device, const struct laser *laser)
{
    return number_round(agent_scale(device) / laser->scale, FACTOR_DIGITS);
}

static double log_distance(double a, double b)
{
    return fabs(log(a / b));
}

/* Returns true if the new scale brings the reading back to what was learned. */
static bool has_device_changed_unit(const struct device *device, const struct laser *laser,
                                    double raw)
{
    double usual = isnan(laser->wear.usual) ? laser->wear.last[0] : laser->wear.usual;
    double distance = log_distance(rescale_apply(device, raw), usual);

    /* A dark laser is far below the usual current under any scale, so that proves nothing. */
    if (wear_is_dark(&laser->wear, raw * laser->scale))
        return distance < log(LIKE_USUAL_FACTOR);
    return distance < log_distance(raw * laser->scale, usual);
}

double rescale_as_learned(const struct device *device, const struct laser *laser, double raw)
{
    if (!rescale_is_pending(device, laser) || wear_is_exact_marker(raw) ||
        has_device_changed_unit(device, laser, raw))
        return rescale_apply(device, raw);
    return raw * laser->scale;
}

static void multiply(float *value, double factor)
{
    *value = (float)(*value * factor);
}

static void rescale_figures(struct laser *laser, double factor)
{
    for (size_t i = 0; i < WEAR_RUN; i++)
        multiply(&laser->wear.last[i], factor);
    multiply(&laser->wear.usual, factor);
    multiply(&laser->first_current, factor);
    multiply(&laser->forecast.baseline, factor);
    multiply(&laser->forecast.level, factor);
    for (enum limit limit = 0; laser->extras && limit < LIMITS; limit++)
        if (!wear_is_exact_marker(laser->extras->reported_limits[limit]))
            multiply(&laser->extras->reported_limits[limit], factor);

    /* The old level came from wrong currents, so hysteresis must not keep it. */
    laser->wear.level = WEAR_FINE;
}

/* The sums of an earlier day are stored as they are, since the rescaling's row covers that day. */
static void rescale_sums(struct fleet *fleet, const struct unit *unit, struct laser *laser,
                         const struct rescaling *rescaling)
{
    if (laser->sums && laser->sums->day < rescaling->day)
        journal_take_sums(fleet, unit, laser);
    if (!laser->sums)
        return;
    laser->sums->current *= rescaling->factor;
    multiply(&laser->sums->min_current, rescaling->factor);
    multiply(&laser->sums->max_current, rescaling->factor);
}

static void record(struct fleet *fleet, const struct device *device,
                   const struct rescaling *rescaling, int64_t now)
{
    struct buf text = { 0 };

    buf_printf(
        &text,
        "the polled currents of laser %s were multiplied by %g, since current_scale is now %g",
        rescaling->laser, rescaling->factor, agent_scale(device));

    struct audit_event event = {
        .time = now, .type = "rescaled", .resource = device->id, .text = text.data
    };

    log_debug(DEBUG_FLEET, "%s: %s", device->id, text.data);
    VEC_PUSH(fleet->journal.rescalings, *rescaling);
    journal_add_event(fleet, event,
                      json_pack("{sI so sI sf}", "unit", (json_int_t)rescaling->unit, "laser",
                                json_of_text(rescaling->laser), "day", (json_int_t)rescaling->day,
                                "factor", rescaling->factor));
    buf_free(&text);
}

static void rescale_laser(struct fleet *fleet, struct device *device, struct laser *laser,
                          int64_t now)
{
    struct rescaling rescaling = { .unit = device->unit->key,
                                   .laser = laser_history_name(laser),
                                   .day = now / DAY,
                                   .factor = pending_factor(device, laser) };

    rescale_figures(laser, rescaling.factor);
    rescale_sums(fleet, device->unit, laser, &rescaling);
    record(fleet, device, &rescaling, now);
    journal_request_review(fleet, device);
    journal_request_forecast(fleet, device, now);
    journal_hold_review(fleet, device);
}

void rescale_settle(struct fleet *fleet, struct device *device, struct laser *laser, double raw,
                    int64_t now)
{
    if (rescale_is_pending(device, laser)) {
        if (!has_device_changed_unit(device, laser, raw))
            rescale_laser(fleet, device, laser, now);

        /* The scale must be saved in the same transaction as the rescaling. */
        journal_unit_changed(fleet, device->unit);
    }
    laser->scale = (float)agent_scale(device);
}
