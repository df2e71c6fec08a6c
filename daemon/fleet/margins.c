#include "fleet/margins.h"

#include "fleet/lasers.h"

/* A judgement is stored as numbers: the level, the flags, the forecast's figures, and the signs. */
enum { FORECAST_FIGURES = 2 * QUANTILES + 3, JUDGEMENT_FIGURES = FORECAST_FIGURES + SIGNS };

enum flag {
    FLAG_PROVISIONAL = 1 << 0,
    FLAG_LIMIT_STATED = 1 << 1,
    FLAG_RISING = 1 << 2,
    FLAG_ACCELERATING = 1 << 3,
    FLAG_WORN = 1 << 4,
    FLAG_SEASON_UNKNOWN = 1 << 5,
    FLAG_LOAD_UNMEASURED = 1 << 6,
    FLAG_WAS_DUE = 1 << 7,
};

static unsigned flags_of(const struct laser_forecast *forecast)
{
    return (unsigned)(forecast->provisional * FLAG_PROVISIONAL |
                      forecast->limit_stated * FLAG_LIMIT_STATED | forecast->rising * FLAG_RISING |
                      forecast->accelerating * FLAG_ACCELERATING | forecast->worn * FLAG_WORN |
                      forecast->season_unknown * FLAG_SEASON_UNKNOWN |
                      forecast->load_unmeasured * FLAG_LOAD_UNMEASURED |
                      forecast->was_due * FLAG_WAS_DUE);
}

static void set_flags(struct laser_forecast *forecast, unsigned long flags)
{
    forecast->provisional = flags & FLAG_PROVISIONAL;
    forecast->limit_stated = flags & FLAG_LIMIT_STATED;
    forecast->rising = flags & FLAG_RISING;
    forecast->accelerating = flags & FLAG_ACCELERATING;
    forecast->worn = flags & FLAG_WORN;
    forecast->season_unknown = flags & FLAG_SEASON_UNKNOWN;
    forecast->load_unmeasured = flags & FLAG_LOAD_UNMEASURED;
    forecast->was_due = flags & FLAG_WAS_DUE;
}

static void list_figures(struct assessment *assessment, float *figures[JUDGEMENT_FIGURES])
{
    struct laser_forecast *forecast = &assessment->forecast;

    for (enum quantile quantile = 0; quantile < QUANTILES; quantile++) {
        *figures++ = &forecast->crossing[0][quantile];
        *figures++ = &forecast->crossing[1][quantile];
    }
    *figures++ = &forecast->baseline;
    *figures++ = &forecast->level;
    *figures++ = &forecast->threshold;
    for (enum sign sign = 0; sign < SIGNS; sign++)
        *figures++ = &assessment->signs.value[sign];
}

static bool remembers_anything(const struct device *device, const struct laser *laser)
{
    const struct laser_forecast *forecast = &laser->forecast;

    for (enum sign sign = 0; sign < SIGNS; sign++)
        if (laser_signs(laser)->value[sign] != 0)
            return true;
    return device->raised_alarms || laser->wear.level != WEAR_FINE || forecast->rising ||
           forecast->accelerating || forecast->worn || forecast->was_due;
}

static void log_judgement(struct fleet *fleet, const struct unit *unit, const struct laser *laser)
{
    struct assessment assessment = { laser->forecast, *laser_signs(laser) };
    float *figures[JUDGEMENT_FIGURES];
    struct buf text = { 0 };

    list_figures(&assessment, figures);
    buf_printf(&text, "%u %u", laser->wear.level, flags_of(&laser->forecast));
    for (size_t i = 0; i < COUNT(figures); i++)
        buf_printf(&text, " %.9g", *figures[i]);
    facts_log(fleet, FACT_JUDGEMENT, unit->key, laser_history_name(laser), text.data);
    buf_free(&text);
}

void margins_log(struct fleet *fleet, const struct device *device)
{
    if (device->raised_alarms)
        facts_log(fleet, FACT_ALARMS, device->unit->key, NULL,
                  facts_of_integer(fleet, device->raised_alarms));
    UNIT_EACH_LASER (laser, device->unit)
        if (remembers_anything(device, laser))
            log_judgement(fleet, device->unit, laser);
}

/* The level of a polled laser comes from its polls, so no import has changed that. */
static void set_judgement(struct fleet *fleet, struct laser *laser, unsigned long level,
                          const struct assessment *assessment)
{
    laser->forecast = assessment->forecast;
    fleet_set_signs(fleet, laser, &assessment->signs);
    if (!laser->polled)
        laser->wear.level = (uint8_t)MIN(level, WEAR_AT_MAX);
}

static void restore_judgement(struct fleet *fleet, struct laser *laser, const char *text)
{
    struct assessment assessment = { 0 };
    float *figures[JUDGEMENT_FIGURES];
    char *rest;
    unsigned long level = strtoul(text, &rest, 10);

    set_flags(&assessment.forecast, strtoul(rest, &rest, 10));
    list_figures(&assessment, figures);
    for (size_t i = 0; i < COUNT(figures); i++)
        *figures[i] = strtof(rest, &rest);
    set_judgement(fleet, laser, level, &assessment);
}

void margins_restore(const struct undo_plan *plan, const struct unit_plan *unit)
{
    const struct undo_entry *alarms = undo_plan_own_entry(plan, &unit->entries, FACT_ALARMS);
    struct device *device = unit_device(unit->unit);

    if (!device)
        return;
    device->raised_alarms =
        (unsigned)facts_integer(alarms ? alarms->value : NULL) & RAISED_ALARMS_MASK;
    UNIT_EACH_LASER (laser, unit->unit)
        set_judgement(plan->fleet, laser, WEAR_FINE,
                      &(struct assessment){ .forecast = laser_forecast_none() });
    VEC_EACH (entry, unit->entries) {
        if (entry->fact != FACT_JUDGEMENT || entry->import != plan->import->id || !entry->name ||
            !entry->value)
            continue;

        struct laser *laser = lasers_find_by_history(unit->unit, entry->name);

        if (laser)
            restore_judgement(plan->fleet, laser, entry->value);
    }
}
