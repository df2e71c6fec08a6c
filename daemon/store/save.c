#include "store/rows.h"

#include <math.h>

#include "alarm/outbox.h"
#include "alarm/shelves.h"
#include "fleet/lasers.h"
#include "fleet/overrides.h"
#include "fleet/status.h"
#include "store/audit/seals.h"
#include "store/columns.h"
#include "store/history/transitions.h"
#include "text/number.h"

/* Limits on the units whose saving is deferred. */
enum {
    MIN_DEFERRED_PER_BATCH = 100,
    MAX_DEFERRED_PER_BATCH = 2000, /* Bounds the memory of a batch. */
    MAX_DEFERRED = 250000,         /* Bounds the memory of the daily sums that wait. */
};

/* The significant decimal digits of a float. */
enum { FLOAT_DIGITS = 7 };

/* Stores a reading as 11.65, and not as the 11.6499996 that a float makes of it. */
static struct sql_value reading(const char *name, float value)
{
    return REAL(name, number_round(value, FLOAT_DIGITS));
}

/* The columns of an agent that change at every poll. */
#define AGENT_CLOCK_VALUES(agent)                                                                  \
    INTEGER("heard_total", (agent)->heard_total), OPTIONAL("heard_until", (agent)->heard_until),   \
        INTEGER("misses", (agent)->misses), REAL("uptime", (agent)->uptime),                       \
        OPTIONAL("uptime_at", (agent)->uptime_at)

static void save_agent(struct batch *batch, const struct agent *agent)
{
    if (!agent->dirty_full) {
        batch_update(batch, "agents", VALUES(INTEGER("id", agent->key), AGENT_CLOCK_VALUES(agent)));
        return;
    }
    batch_replace(batch, "agents",
                  VALUES(INTEGER("id", agent->key), TEXT("name", agent->name),
                         AGENT_CLOCK_VALUES(agent), INTEGER("restarts", agent->restarts),
                         TEXT("profiles", agent->profiles), TEXT("last_error", agent->last_error),
                         INTEGER("end_of_life", agent->end_of_life),
                         TEXT("settings", agent->settings)));
}

static void save_device(struct batch *batch, const struct device *device)
{
    const struct notes *notes = device->notes;

    batch_replace(
        batch, "devices",
        VALUES(INTEGER("id", device->key), TEXT("name", device->id),
               OPTIONAL("agent", device->agent ? device->agent->key : 0),
               TEXT("kind", kind_names[device->kind]), TEXT("description", device->description),
               INTEGER("present", device->present), OPTIONAL("last_seen", device->last_seen),
               OPTIONAL("gone_since", device->gone_since), INTEGER("retired", device->retired),
               TEXT("model", notes ? notes->model_name : NULL),
               TEXT("overrides", notes ? notes->overrides_text : NULL)));
    if (!notes)
        return;
    VEC_EACH (label, notes->labels)
        batch_replace(batch, "labels",
                      VALUES(INTEGER("device", device->key), TEXT("key", label->key),
                             TEXT("value", label->value)));
}

/* A unit that has been taken out has only the limits that it reported itself. */
static struct limits limits_in_force(const struct fleet *fleet, const struct unit *unit,
                                     const struct laser *laser)
{
    struct limits limits = { 0 };

    if (unit->device)
        return lasers_limits(fleet, unit->device, laser);
    for (enum limit limit = 0; limit < LIMITS; limit++)
        limits.value[limit] = laser_reported(laser, limit);
    return limits;
}

static void save_laser(struct batch *batch, const struct fleet *fleet, const struct unit *unit,
                       const struct laser *laser)
{
    const struct wear *wear = &laser->wear;
    const struct laser_forecast *forecast = &laser->forecast;
    struct limits limits = limits_in_force(fleet, unit, laser);

    /* clang-format off */
    batch_replace(batch, "lasers", VALUES(
        INTEGER("unit", unit->key),
        TEXT("name", laser->name),
        INTEGER("percent", laser->percent),
        reading("current", laser->current),
        reading("lit_1", wear->last[0]),
        reading("lit_2", wear->last[1]),
        reading("lit_3", wear->last[2]),
        INTEGER("level", wear->level),
        INTEGER("dark_run", wear->dark_run),
        INTEGER("failed", wear->failed),
        reading("reported_bol", laser_reported(laser, LIMIT_BOL)),
        reading("reported_threshold", laser_reported(laser, LIMIT_THRESHOLD)),
        reading("reported_max", laser_reported(laser, LIMIT_MAX)),
        REAL("bol", limits.value[LIMIT_BOL]),
        REAL("threshold", limits.value[LIMIT_THRESHOLD]),
        REAL("max", limits.value[LIMIT_MAX]),
        reading("first_current", laser->first.current),
        reading("first_temperature", laser->first.temperature),
        reading("first_power", laser->first.power),
        REAL("threshold_05", forecast->crossing[0][0]),
        REAL("threshold_50", forecast->crossing[0][1]),
        REAL("threshold_95", forecast->crossing[0][2]),
        REAL("max_05", forecast->crossing[1][0]),
        REAL("max_50", forecast->crossing[1][1]),
        REAL("max_95", forecast->crossing[1][2]),
        REAL("baseline", forecast->baseline),
        REAL("corrected", forecast->level),
        INTEGER("provisional", forecast->provisional),
        INTEGER("rising", forecast->rising),
        INTEGER("quickening", forecast->accelerating),
        REAL("forecast_threshold", forecast->threshold),
        INTEGER("polled", laser->polled),
        reading("usual", wear->usual)));
    /* clang-format on */
}

#define COUNTER_SPAN_VALUES(span)                                                                  \
    INTEGER("start", (span)->start), INTEGER("finish", (span)->end),                               \
        INTEGER("sleep_time", (span)->sleep), INTEGER("off_time", (span)->off),                    \
        span_cycles_value(span)

/* The columns of a unit that change at every transition. */
#define UNIT_ACCOUNTING_VALUES(unit)                                                               \
    INTEGER("state", (unit)->state), INTEGER("last_known", (unit)->last_known),                    \
        INTEGER("mark", (unit)->agent_clock_at_update), LEDGER_VALUES((unit)->ledger)

static void save_unit_row(struct batch *batch, const struct fleet *fleet, const struct unit *unit)
{
    struct ageing_params params = { .fit = NAN, .af_sleep = NAN, .chi = NAN };
    const char *model = NULL;

    if (unit->device) {
        params = figures_response(fleet, unit->device);
        model = figures_model(fleet, unit->device)->name;
    }
    /* clang-format off */
    batch_replace(batch, "units", VALUES(
        INTEGER("id", unit->key),
        TEXT("kind", kind_names[unit->kind]),
        TEXT("serial", unit->serial),
        OPTIONAL("device", unit->device ? unit->device->key : 0),
        INTEGER("first_seen", unit->first_seen),
        OPTIONAL("installed", unit->installed),
        OPTIONAL("moved", unit->moved),
        UNIT_ACCOUNTING_VALUES(unit),
        OPTIONAL("expired_until", unit->expired_until),
        INTEGER("expired_on", unit->expired.on),
        INTEGER("expired_sleep", unit->expired.sleep),
        INTEGER("expired_off", unit->expired.off),
        INTEGER("expired_cycles", unit->expired.cycles),
        INTEGER("expired_counted", unit->expired.counted),
        reading("temperature", unit->temperature),
        reading("input_power", unit->input_power),
        reading("output_power", unit->output_power),
        reading("operating_hours", unit->operating_hours),
        REAL("warm_mean", unit->warm.value),
        INTEGER("warm_count", unit->warm.n),
        REAL("cool_mean", unit->cool.value),
        INTEGER("cool_count", unit->cool.n),
        INTEGER("end_of_life", unit->end_of_life),
        INTEGER("closed", unit->closed),
        INTEGER("stale", unit->needs_rebuild),
        OPTIONAL("forecast_hour", unit->forecast_hour),
        OPTIONAL("recheck_at", unit->recheck_at),
        TEXT("model", model),
        REAL("af_sleep", params.af_sleep),
        REAL("chi", params.chi),
        REAL("fit", params.fit)));
    /* clang-format on */
}

/* This also moves the daily sums of the unit's lasers to the journal. */
static void save_unit(struct batch *batch, struct fleet *fleet, struct unit *unit)
{
    if (!unit->dirty_full && !unit->counting) {
        batch_update(batch, "units",
                     VALUES(INTEGER("id", unit->key), UNIT_ACCOUNTING_VALUES(unit)));
        return;
    }
    save_unit_row(batch, fleet, unit);
    for (size_t i = 0; i < unit->n_lasers; i++) {
        save_laser(batch, fleet, unit, &unit->lasers[i]);
        fleet_close_tally(fleet, unit, &unit->lasers[i]);
    }
    if (unit->counting && unit->counting->open.end)
        batch_replace(
            batch, "open_spans",
            VALUES(INTEGER("unit", unit->key), COUNTER_SPAN_VALUES(&unit->counting->open)));
}

static void save_daily_sums(struct batch *batch, const struct unit_sums *entry)
{
    /* Adds to the sums that are already stored for the day, if there are any. */
    static const char sql[] =
        "INSERT INTO daily_readings (day, unit, laser, readings, current_sum, least, most,"
        "  hour_sum, temperatures, temperature_sum, powers, power_sum) "
        "VALUES (:day, :unit, :laser, :readings, :current_sum, :least, :most,"
        "  :hour_sum, :temperatures, :temperature_sum, :powers, :power_sum) "
        "ON CONFLICT (day, unit, laser) DO UPDATE SET"
        "  readings = readings + :readings,"
        "  current_sum = current_sum + :current_sum,"
        "  least = min(least, :least),"
        "  most = max(most, :most),"
        "  hour_sum = hour_sum + :hour_sum,"
        "  temperatures = temperatures + :temperatures,"
        "  temperature_sum = temperature_sum + :temperature_sum,"
        "  powers = powers + :powers,"
        "  power_sum = power_sum + :power_sum";
    const struct daily_sums *sums = &entry->sums;

    batch_add(batch, sql,
              VALUES(INTEGER("day", sums->day), INTEGER("unit", entry->unit),
                     TEXT("laser", entry->laser), INTEGER("readings", sums->readings),
                     REAL("current_sum", sums->current), reading("least", sums->least),
                     reading("most", sums->most), REAL("hour_sum", sums->hour),
                     INTEGER("temperatures", sums->temperatures),
                     REAL("temperature_sum", sums->temperature), INTEGER("powers", sums->powers),
                     REAL("power_sum", sums->power)));
}

static void save_transitions(struct batch *batch, const struct journal *journal, int64_t lot)
{
    int64_t listed_week = -1;

    VEC_EACH (transition, journal->transitions) {
        int64_t week = transition->time / WEEK;

        if (week != listed_week)
            batch_write(batch, WRITE_INSERT_OR_IGNORE, "lot_weeks",
                        VALUES(INTEGER("lot", lot), INTEGER("week", week)));
        listed_week = week;
        batch_replace(batch, "transitions",
                      VALUES(INTEGER("week", week), INTEGER("unit", transition->unit),
                             INTEGER("at", transition->time % WEEK),
                             INTEGER("state", transition->state), INTEGER("lot", lot)));
    }
}

static void save_event(struct batch *batch, const struct audit_event *event)
{
    chain_add(batch, &(struct chain_event){
                         .time = event->time,
                         .type = event->type,
                         .resource = event->resource,
                         .actor = event->actor,
                         .text = event->text,
                         .alarm = event->alarm,
                         .data = event->data,
                     });
}

static void save_history(struct batch *batch, const struct journal *journal, int64_t lot)
{
    save_transitions(batch, journal, lot);
    VEC_EACH (silence, journal->silences)
        batch_replace(batch, "silences",
                      VALUES(INTEGER("agent", silence->agent),
                             INTEGER("finish", silence->interval.end),
                             INTEGER("start", silence->interval.start), INTEGER("lot", lot)));
    VEC_EACH (placement, journal->placements)
        batch_replace(batch, "placements",
                      VALUES(INTEGER("unit", placement->unit), INTEGER("start", placement->start),
                             INTEGER("device", placement->device),
                             OPTIONAL("finish", placement->end)));
    VEC_EACH (entry, journal->spans)
        batch_replace(batch, "spans",
                      VALUES(INTEGER("unit", entry->unit), INTEGER("source", SOURCE_POLLED_COUNTER),
                             COUNTER_SPAN_VALUES(&entry->span), INTEGER("lot", lot)));
    VEC_EACH (entry, journal->daily_sums)
        save_daily_sums(batch, entry);
    VEC_EACH (event, journal->events)
        save_event(batch, event);
}

/* Copies an import's rows from its stage, and seals them. A row that is already stored unchanged
 * stays in its old lot. A row that differs is updated, and a trigger keeps its old version. */
static void save_import(struct batch *batch, const struct journal *journal, int64_t lot,
                        int64_t now)
{
    /* Without a WHERE clause, SQLite would take ON CONFLICT for a condition of the join. */
    static const char copy_spans[] =
        "INSERT INTO spans (unit, source, start, finish, state, sleep_time, off_time, cycles, lot) "
        "SELECT unit, source, start, finish, state, sleep_time, 0, cycles, :lot "
        "FROM stage.new_spans CROSS JOIN stage.new_placements USING (placement) "
        "WHERE true "
        "ON CONFLICT (unit, source, start, finish) DO UPDATE"
        "  SET (state, sleep_time, cycles, lot) ="
        "      (excluded.state, excluded.sleep_time, excluded.cycles, :lot)"
        "  WHERE (state, sleep_time, cycles) IS NOT"
        "        (excluded.state, excluded.sleep_time, excluded.cycles)";
    static const char copy_readings[] =
        "INSERT INTO imported_readings (unit, laser, time, current, temperature, power, lot) "
        "SELECT unit, laser, time, current, temperature, power, :lot "
        "FROM stage.new_readings CROSS JOIN stage.new_placements USING (placement) "
        "WHERE NOT resting "
        "ON CONFLICT (unit, laser, time) DO UPDATE"
        "  SET (current, temperature, power, lot) ="
        "      (excluded.current, excluded.temperature, excluded.power, :lot)"
        "  WHERE (current, temperature, power) IS NOT"
        "        (excluded.current, excluded.temperature, excluded.power)";

    batch->stage = arena_strdup(&batch->arena, journal->stage);
    VEC_EACH (staged, journal->staged_placements)
        batch_replace(
            batch, "stage.new_placements",
            VALUES(INTEGER("placement", staged->placement), INTEGER("unit", staged->unit)));
    batch_add(batch, copy_spans, VALUES(INTEGER("lot", lot)));
    batch_add(batch, copy_readings, VALUES(INTEGER("lot", lot)));
    seals_close_lot(batch, now, lot);
}

static void save_parameter(struct batch *batch, struct parameter *parameter)
{
    batch_replace(batch, "parameters",
                  VALUES(TEXT("name", parameter->name), TEXT("value", parameter->value)));
    parameter->dirty = false;
}

static void save_replacement(struct batch *batch, int64_t id, const struct replacement *replacement)
{
    batch_replace(batch, "replacements",
                  VALUES(INTEGER("id", id), INTEGER("time", replacement->time),
                         INTEGER("device", replacement->device->key),
                         INTEGER("old", replacement->old->key),
                         INTEGER("new", replacement->fresh->key),
                         INTEGER("failed", replacement->failed), TEXT("actor", replacement->actor),
                         TEXT("reason", replacement->reason), TEXT("model", replacement->model)));
}

static void save_alarm(struct batch *batch, struct alarm *alarm)
{
    /* clang-format off */
    batch_replace(batch, "alarms", VALUES(
        INTEGER("id", alarm->id),
        TEXT("resource", alarm->resource),
        TEXT("type", alarm_type_names[alarm->type]),
        TEXT("severity", severity_names[alarm->severity]),
        INTEGER("cleared", alarm->cleared),
        INTEGER("raised", alarm->raised),
        INTEGER("changed", alarm->changed),
        TEXT("cause", alarm->cause),
        TEXT("text", alarm->text),
        TEXT("figures", alarm->figures),
        INTEGER("worded", alarm->worded),
        TEXT("operator_state", operator_state_names[alarm->handling]),
        TEXT("operator", alarm->handled_by),
        TEXT("operator_reason", alarm->handling_reason),
        OPTIONAL("operator_time", alarm->handled_at),
        OPTIONAL("shelf", alarm->shelf ? alarm->shelf->id : 0)));
    /* clang-format on */
    alarm->dirty = false;
}

static void save_shelf(struct batch *batch, struct shelf *shelf)
{
    batch_replace(batch, "shelves",
                  VALUES(INTEGER("id", shelf->id), TEXT("device", shelf->device),
                         TEXT("agent", shelf->agent), TEXT("type", shelf->type),
                         TEXT("label_key", shelf->label.key),
                         TEXT("label_value", shelf->label.value), INTEGER("start", shelf->from),
                         INTEGER("finish", shelf->until), TEXT("actor", shelf->actor),
                         TEXT("reason", shelf->reason), TEXT("ended_by", shelf->ended_by)));
    shelf->dirty = false;
}

static void save_message(struct batch *batch, struct outbox *outbox, const struct message *message)
{
    const struct told *told = outbox->config ? outbox_told(outbox, message->alarm) : NULL;

    batch_replace(batch, "outbox",
                  VALUES(INTEGER("destination", outbox->key),
                         INTEGER("sequence", message->sequence), INTEGER("alarm", message->alarm),
                         TEXT("message", message->json)));
    if (told)
        batch_replace(batch, "told",
                      VALUES(INTEGER("destination", outbox->key), INTEGER("alarm", message->alarm),
                             TEXT("cause", told->cause), TEXT("labels", told->labels),
                             TEXT("severity", severity_names[told->severity])));
}

static void save_outbox(struct batch *batch, struct outbox *outbox)
{
    for (const struct message *message = outbox_message(outbox, outbox->saved + 1); message;
         message = outbox_message(outbox, message->sequence + 1))
        save_message(batch, outbox, message);
    batch_replace(batch, "destinations",
                  VALUES(INTEGER("id", outbox->key), TEXT("identity", outbox->identity),
                         INTEGER("delivered", outbox->delivered)));
    batch_add(batch,
              "DELETE FROM outbox WHERE destination = :destination AND sequence <= :delivered",
              VALUES(INTEGER("destination", outbox->key), INTEGER("delivered", outbox->delivered)));
    if (!outbox->config)
        batch_add(batch, "DELETE FROM told WHERE destination = :destination",
                  VALUES(INTEGER("destination", outbox->key)));
    outbox_saved(outbox);
}

static void save_alarms(struct batch *batch, struct alarms *alarms)
{
    VEC_EACH (alarm, alarms->dirty)
        save_alarm(batch, *alarm);
    alarms->dirty.n = 0;
    VEC_EACH (shelf, alarms->shelves)
        if ((*shelf)->dirty)
            save_shelf(batch, *shelf);
    VEC_EACH (outbox, alarms->outboxes)
        if ((*outbox)->dirty)
            save_outbox(batch, *outbox);
}

/* Deferring a unit saves a write only if more readings will arrive before it is overdue. */
static bool may_wait(const struct deferred_unit *entry, int64_t now, int64_t overdue)
{
    const struct device *device = entry->unit->device;
    const struct agent_config *config = device && device->agent ? device->agent->config : NULL;

    if (entry->since <= overdue)
        return false;
    return entry->unit->counting || (config && config->poll.current_interval < now - overdue);
}

/* Marks some of the outdated and deferred units dirty, so that this batch saves them. Returns true
 * if more are due than one batch should hold. */
static bool take_deferred(struct fleet *fleet, int64_t now, int64_t overdue)
{
    struct journal *journal = &fleet->journal;
    size_t taken = 0;

    for (; taken < MAX_DEFERRED_PER_BATCH && journal->outdated; taken++) {
        journal->outdated--;
        fleet_touch_unit(fleet, fleet->units.at[journal->outdated]);
    }
    for (; taken < MAX_DEFERRED_PER_BATCH; taken++) {
        size_t waiting = journal->deferred.n - journal->deferred_taken;

        if (!waiting)
            break;

        const struct deferred_unit *next = &journal->deferred.at[journal->deferred_taken];

        if (taken >= MIN_DEFERRED_PER_BATCH && waiting <= MAX_DEFERRED &&
            may_wait(next, now, overdue))
            break;
        next->unit->waiting = false;
        fleet_touch_unit(fleet, next->unit);
        journal->deferred_taken++;
    }
    return taken == MAX_DEFERRED_PER_BATCH;
}

int64_t rows_unsaved_since(const struct fleet *fleet)
{
    const struct journal *journal = &fleet->journal;

    if (journal->deferred_taken == journal->deferred.n)
        return FOREVER;
    return journal->deferred.at[journal->deferred_taken].since;
}

static int compare_units(const void *a, const void *b)
{
    uint32_t first = (*(const struct unit *const *)a)->key;
    uint32_t second = (*(const struct unit *const *)b)->key;

    return (first > second) - (first < second);
}

bool rows_save(struct alarms *alarms, struct lots *lots, int64_t now, int64_t overdue,
               struct batch *batch)
{
    struct fleet *fleet = alarms->fleet;
    struct journal *journal = &fleet->journal;
    bool more = take_deferred(fleet, now, overdue);

    VEC_EACH (agent, journal->agents)
        save_agent(batch, *agent);
    VEC_EACH (device, journal->devices)
        save_device(batch, *device);

    /* Writing in key order touches each page of the table once. */
    VEC_SORT(journal->units, compare_units);
    VEC_EACH (unit, journal->units)
        save_unit(batch, fleet, *unit);
    VEC_EACH (parameter, fleet->parameters)
        if ((*parameter)->dirty)
            save_parameter(batch, *parameter);
    save_history(batch, journal, lots->open);
    if (journal->stage)
        save_import(batch, journal, lots_begin_import(lots, batch), now);
    VEC_EACH (at, journal->replacements)
        save_replacement(batch, (int64_t)*at + 1, &fleet->replacements.at[*at]);
    save_alarms(batch, alarms);
    fleet_clear_journal(fleet);
    return more;
}
