#include "alarm/describe.h"

#include <math.h>

#include "alarm/shelves.h"
#include "fleet/status.h"
#include "fleet/lasers.h"

/* One that has failed; else the furthest past a limit; else the first to reach its threshold. */
static const struct laser *worst_laser(const struct unit *unit, enum alarm_type type, int64_t now)
{
    const struct laser *worst = NULL;
    double most = -INFINITY;

    for (size_t i = 0; i < unit->n_lasers; i++) {
        const struct laser *laser = &unit->lasers[i];
        double hours = lasers_hours_to(laser, LIMIT_THRESHOLD, QUANTILE_50, now);
        double blame = type == ALARM_LASER_FAILED
                           ? laser->wear.failed
                           : laser->wear.level + (isnan(hours) ? 0 : 1 / (2 + hours));

        if (blame > most) {
            worst = laser;
            most = blame;
        }
    }
    return worst;
}

void describe_note_figures(const struct alarms *alarms, struct alarm *alarm, int64_t now)
{
    const struct fleet *fleet = alarms->fleet;
    const struct device *device = alarms_device(alarms, alarm);
    json_t *json = json_object();
    struct buf text = { 0 };
    const struct laser *laser = device ? worst_laser(device->unit, alarm->type, now) : NULL;
    struct ageing_params params =
        device ? figures_response(fleet, device) : (struct ageing_params){ 0 };

    SET("kind", json_of_text(device ? kind_names[device->kind] : NULL));
    SET("serial", json_of_text(device ? device->unit->serial : NULL));
    SET("laser", json_of_text(laser ? laser->name : NULL));
    SET("current", json_of_reading(laser ? laser->current : NAN));
    SET("threshold",
        json_of_reading(laser ? lasers_limits(fleet, device, laser).value[LIMIT_THRESHOLD] : NAN));
    SET("unit", json_of_text(!laser ? NULL : laser->percent ? "%" : "mA"));
    SET("af", json_of_number(device ? figures_of(&params, figures_recent(device->unit)).af : NAN));
    SET("remaining_life_hours",
        json_of_number(device ? round(figures_remaining(fleet, device, now).hours) : NAN));
    json_append_to(&text, json);
    free(alarm->figures);
    alarm->figures = text.data;
}

json_t *describe_alarm(const struct alarms *alarms, const struct alarm *alarm)
{
    const struct agent *agent = alarms_agent(alarms, alarm);
    json_t *json = json_object();

    SET("id", json_integer(alarm->id));
    SET("resource", json_of_text(alarm->resource));
    SET("type", json_string(alarm_type_names[alarm->type]));
    SET("severity", json_string(severity_names[alarm->severity]));
    SET("cleared", json_boolean(alarm->cleared));
    SET("raised", json_of_time(alarm->raised));
    SET("changed", json_of_time(alarm->changed));
    SET("text", json_of_text(alarm->text));
    SET("operator_state", json_string(operator_state_names[alarm_operator_state(alarm)]));
    SET("operator", json_of_text(alarm->shelf ? alarm->shelf->actor : alarm->handled_by));
    SET("operator_time", json_of_time(alarm->shelf ? alarm->shelf->from : alarm->handled_at));
    SET("operator_reason",
        json_of_text(alarm->shelf ? alarm->shelf->reason : alarm->handling_reason));
    SET("shelved_until", json_of_time(alarm->shelf ? alarm->shelf->until : NEVER));
    SET("agent", json_of_text(agent ? agent->name : NULL));
    SET("labels", labels_as_json(alarms_labels(alarms, alarm)));
    json_object_update_new(json, json_loads(alarm->figures, 0, NULL));
    return json;
}
