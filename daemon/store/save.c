#include "store/rows.h"

#include <math.h>

#include "alarm/outbox.h"
#include "alarm/shelves.h"
#include "fleet/status.h"
#include "fleet/lasers.h"
#include "fleet/overrides.h"
#include "store/audit/seals.h"
#include "store/history/transitions.h"
#include "text/number.h"

/* Of the units that are in no hurry. The last two bound the memory of a batch and of tallies. */
enum { FEWEST_AT_ONCE = 100, MOST_AT_ONCE = 2000, MOST_WAITING = 250000 };

#define LEDGER(l)                                                                                  \
    INTEGER((l).on), INTEGER((l).sleep), INTEGER((l).off), INTEGER((l).cycles), INTEGER((l).counted)

/* Stores 11.65, not the 11.6499996 that a float makes of it. */
static struct datum reading(float value)
{
    return REAL(number_round(value, 7));
}

static struct datum cycles_of(const struct span *span)
{
    return span->cycles == NOT_COUNTED ? OPTIONAL(0) : INTEGER(span->cycles);
}

static void save_agent(struct batch *batch, const struct agent *a)
{
    batch_add(batch, "REPLACE INTO agents VALUES (?,?,?,?,?,?,?,?,?,?,?,?)",
              DATA(INTEGER(a->key), TEXT(a->name), INTEGER(a->heard_total),
                   OPTIONAL(a->heard_until), INTEGER(a->misses), REAL(a->uptime),
                   OPTIONAL(a->uptime_at), INTEGER(a->restarts), TEXT(a->profiles),
                   TEXT(a->last_error), INTEGER(a->end_of_life), TEXT(a->settings)));
}

static void save_clocks(struct batch *batch, const struct agent *a)
{
    batch_add(batch,
              "UPDATE agents SET (heard_total, heard_until, misses, uptime, uptime_at) = "
              "(?,?,?,?,?) WHERE id = ?",
              DATA(INTEGER(a->heard_total), OPTIONAL(a->heard_until), INTEGER(a->misses),
                   REAL(a->uptime), OPTIONAL(a->uptime_at), INTEGER(a->key)));
}

static void save_device(struct batch *batch, const struct device *d)
{
    batch_add(batch, "REPLACE INTO devices VALUES (?,?,?,?,?,?,?,?,?,?,?)",
              DATA(INTEGER(d->key), TEXT(d->id), OPTIONAL(d->agent ? d->agent->key : 0),
                   TEXT(kind_names[d->kind]), TEXT(d->description), INTEGER(d->present),
                   OPTIONAL(d->last_seen), OPTIONAL(d->gone_since), INTEGER(d->retired),
                   TEXT(d->notes ? d->notes->model_name : NULL),
                   TEXT(d->notes ? d->notes->overrides_text : NULL)));
    for (size_t i = 0; d->notes && i < d->notes->labels.n; i++)
        batch_add(batch, "REPLACE INTO labels VALUES (?,?,?)",
                  DATA(INTEGER(d->key), TEXT(d->notes->labels.at[i].key),
                       TEXT(d->notes->labels.at[i].value)));
}

static void save_laser(struct batch *batch, const struct fleet *fleet, const struct unit *u,
                       const struct laser *l)
{
    const struct laser_forecast *o = &l->forecast;
    struct limits limits = u->device
                               ? lasers_limits(fleet, u->device, l)
                               : (struct limits){ .value = { laser_reported(l, LIMIT_BOL),
                                                             laser_reported(l, LIMIT_THRESHOLD),
                                                             laser_reported(l, LIMIT_MAX) } };

    batch_add(
        batch,
        "REPLACE INTO lasers VALUES "
        "(?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)",
        DATA(INTEGER(u->key), TEXT(l->name), INTEGER(l->percent), reading(l->current),
             reading(l->wear.last[0]), reading(l->wear.last[1]), reading(l->wear.last[2]),
             INTEGER(l->wear.level), INTEGER(l->wear.dark_run), INTEGER(l->wear.failed),
             reading(laser_reported(l, LIMIT_BOL)), reading(laser_reported(l, LIMIT_THRESHOLD)),
             reading(laser_reported(l, LIMIT_MAX)), REAL(limits.value[0]), REAL(limits.value[1]),
             REAL(limits.value[2]), reading(l->first.current), reading(l->first.temperature),
             reading(l->first.power), REAL(o->crossing[0][0]), REAL(o->crossing[0][1]),
             REAL(o->crossing[0][2]), REAL(o->crossing[1][0]), REAL(o->crossing[1][1]),
             REAL(o->crossing[1][2]), REAL(o->baseline), REAL(o->level), INTEGER(o->provisional),
             INTEGER(o->rising), INTEGER(o->accelerating), REAL(o->threshold), INTEGER(l->polled),
             reading(l->wear.usual)));
}

static void save_unit(struct batch *batch, struct fleet *fleet, struct unit *u)
{
    const struct span *open = u->counting ? &u->counting->open : NULL;
    struct ageing_params params =
        u->device ? figures_response(fleet, u->device)
                  : (struct ageing_params){ .fit = NAN, .af_sleep = NAN, .chi = NAN };

    batch_add(batch,
              "REPLACE INTO units VALUES "
              "(?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)",
              DATA(INTEGER(u->key), TEXT(kind_names[u->kind]), TEXT(u->serial),
                   OPTIONAL(u->device ? u->device->key : 0), INTEGER(u->first_seen),
                   OPTIONAL(u->installed), OPTIONAL(u->moved), INTEGER(u->state),
                   INTEGER(u->last_known), INTEGER(u->agent_clock_at_update), LEDGER(u->ledger),
                   OPTIONAL(u->expired_until), LEDGER(u->expired), reading(u->temperature),
                   reading(u->input_power), reading(u->output_power), reading(u->operating_hours),
                   REAL(u->warm.value), INTEGER(u->warm.n), REAL(u->cool.value), INTEGER(u->cool.n),
                   INTEGER(u->end_of_life), INTEGER(u->closed), INTEGER(u->needs_rebuild),
                   OPTIONAL(u->forecast_hour), OPTIONAL(u->recheck_at),
                   TEXT(u->device ? figures_model(fleet, u->device)->name : NULL),
                   REAL(params.af_sleep), REAL(params.chi), REAL(params.fit)));
    for (size_t i = 0; i < u->n_lasers; i++) {
        save_laser(batch, fleet, u, &u->lasers[i]);
        fleet_close_tally(fleet, u, &u->lasers[i]);
    }
    if (open && open->end)
        batch_add(batch, "REPLACE INTO open_spans VALUES (?,?,?,?,?,?)",
                  DATA(INTEGER(u->key), INTEGER(open->start), INTEGER(open->end),
                       INTEGER(open->sleep), INTEGER(open->off), cycles_of(open)));
}

static void save_books(struct batch *batch, const struct unit *u)
{
    batch_add(batch,
              "UPDATE units SET (state, last_known, mark, on_time, sleep_time, off_time, cycles, "
              "counted_time) = (?,?,?,?,?,?,?,?) WHERE id = ?",
              DATA(INTEGER(u->state), INTEGER(u->last_known), INTEGER(u->agent_clock_at_update),
                   LEDGER(u->ledger), INTEGER(u->key)));
}

static void save_tally(struct batch *batch, const struct unit_sums *entry)
{
    const struct daily_sums *t = &entry->sums;

    batch_add(batch,
              "INSERT INTO daily_readings VALUES (?1,?2,?3,?4,?5,?6,?7,?8,?9,?10,?11,?12) "
              "ON CONFLICT (day, unit, laser) DO UPDATE SET readings = readings + ?4, "
              "current_sum = current_sum + ?5, least = min(least, ?6), most = max(most, ?7), "
              "hour_sum = hour_sum + ?8, temperatures = temperatures + ?9, "
              "temperature_sum = temperature_sum + ?10, powers = powers + ?11, power_sum = "
              "power_sum + ?12",
              DATA(INTEGER(t->day), INTEGER(entry->unit), TEXT(entry->laser), INTEGER(t->readings),
                   REAL(t->current), reading(t->least), reading(t->most), REAL(t->hour),
                   INTEGER(t->temperatures), REAL(t->temperature), INTEGER(t->powers),
                   REAL(t->power)));
}

static void save_history(struct batch *batch, const struct journal *journal, int64_t lot)
{
    VEC_EACH (t, journal->transitions) {
        if (t == journal->transitions.at || t->time / WEEK != t[-1].time / WEEK)
            batch_add(batch, "INSERT OR IGNORE INTO lot_weeks VALUES (?,?)",
                      DATA(INTEGER(lot), INTEGER(t->time / WEEK)));
        batch_add(batch, "REPLACE INTO transitions VALUES (?,?,?,?,?)",
                  DATA(INTEGER(t->time / WEEK), INTEGER(t->unit), INTEGER(t->time % WEEK),
                       INTEGER(t->state), INTEGER(lot)));
    }
    VEC_EACH (s, journal->silences)
        batch_add(batch, "REPLACE INTO silences VALUES (?,?,?,?)",
                  DATA(INTEGER(s->agent), INTEGER(s->interval.end), INTEGER(s->interval.start),
                       INTEGER(lot)));
    VEC_EACH (p, journal->placements)
        batch_add(batch, "REPLACE INTO placements VALUES (?,?,?,?)",
                  DATA(INTEGER(p->unit), INTEGER(p->start), INTEGER(p->device), OPTIONAL(p->end)));
    VEC_EACH (s, journal->spans)
        batch_add(batch, "REPLACE INTO spans VALUES (?,?,?,?,NULL,?,?,?,?)",
                  DATA(INTEGER(s->unit), INTEGER(SOURCE_POLLED_COUNTER), INTEGER(s->span.start),
                       INTEGER(s->span.end), INTEGER(s->span.sleep), INTEGER(s->span.off),
                       cycles_of(&s->span), INTEGER(lot)));
    VEC_EACH (sums, journal->daily_sums)
        save_tally(batch, sums);
    VEC_EACH (h, journal->events)
        batch_add_task(batch, chain_append,
                       DATA(INTEGER(h->time), TEXT(h->type), TEXT(h->resource), TEXT(h->actor),
                            TEXT(h->text), OPTIONAL(h->alarm)));
}

/* A row that is there already stays in its own lot. */
static void save_import(struct batch *batch, const struct journal *journal, int64_t lot,
                        int64_t now)
{
    batch->stage = arena_strdup(&batch->texts, journal->stage);
    VEC_EACH (placement, journal->staged_placements)
        batch_add(batch, "REPLACE INTO stage.stays VALUES (?,?)",
                  DATA(INTEGER(placement->placement), INTEGER(placement->unit)));
    batch_add(
        batch,
        "INSERT INTO spans SELECT unit, source, start, finish, state, sleep_time, 0, cycles, ?1 "
        "FROM stage.new_spans CROSS JOIN stage.stays USING (stay) WHERE true "
        "ON CONFLICT (unit, source, start, finish) DO UPDATE SET (state, sleep_time, cycles, lot) "
        "= "
        "(excluded.state, excluded.sleep_time, excluded.cycles, ?1) "
        "WHERE (state, sleep_time, cycles) IS NOT (excluded.state, excluded.sleep_time, "
        "excluded.cycles)",
        DATA(INTEGER(lot)));
    batch_add(
        batch,
        "INSERT INTO imported_readings SELECT unit, laser, time, current, temperature, power, ?1 "
        "FROM stage.new_readings CROSS JOIN stage.stays USING (stay) WHERE NOT resting "
        "ON CONFLICT (unit, laser, time) DO UPDATE SET (current, temperature, power, lot) = "
        "(excluded.current, excluded.temperature, excluded.power, ?1) "
        "WHERE (current, temperature, power) IS NOT (excluded.current, excluded.temperature, "
        "excluded.power)",
        DATA(INTEGER(lot)));
    batch_add_task(batch, seals_close_lot, DATA(INTEGER(now), INTEGER(lot)));
}

static void save_replacement(struct batch *batch, size_t at, const struct replacement *r)
{
    batch_add(batch, "REPLACE INTO replacements VALUES (?,?,?,?,?,?,?,?,?)",
              DATA(INTEGER((int64_t)at + 1), INTEGER(r->time), INTEGER(r->device->key),
                   INTEGER(r->old->key), INTEGER(r->fresh->key), INTEGER(r->failed), TEXT(r->actor),
                   TEXT(r->reason), TEXT(r->model)));
}

static void save_alarm(struct batch *batch, struct alarm *a)
{
    batch_add(batch, "REPLACE INTO alarms VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)",
              DATA(INTEGER(a->id), TEXT(a->resource), TEXT(alarm_type_names[a->type]),
                   TEXT(severity_names[a->severity]), INTEGER(a->cleared), INTEGER(a->raised),
                   INTEGER(a->changed), TEXT(a->cause), TEXT(a->text), TEXT(a->figures),
                   INTEGER(a->worded), TEXT(operator_state_names[a->handling]), TEXT(a->handled_by),
                   TEXT(a->handling_reason), OPTIONAL(a->handled_at),
                   OPTIONAL(a->shelf ? a->shelf->id : 0)));
    a->dirty = false;
}

static void save_shelf(struct batch *batch, struct shelf *s)
{
    batch_add(batch, "REPLACE INTO shelves VALUES (?,?,?,?,?,?,?,?,?,?,?)",
              DATA(INTEGER(s->id), TEXT(s->device), TEXT(s->agent), TEXT(s->type),
                   TEXT(s->label.key), TEXT(s->label.value), INTEGER(s->from), INTEGER(s->until),
                   TEXT(s->actor), TEXT(s->reason), TEXT(s->ended_by)));
    s->dirty = false;
}

static void save_outbox(struct batch *batch, struct outbox *o)
{
    for (const struct message *m = outbox_message(o, o->saved + 1); m;
         m = outbox_message(o, m->sequence + 1)) {
        const struct told *told = o->config ? outbox_told(o, m->alarm) : NULL;

        batch_add(batch, "REPLACE INTO outbox VALUES (?,?,?,?)",
                  DATA(INTEGER(o->key), INTEGER(m->sequence), INTEGER(m->alarm), TEXT(m->json)));
        if (told)
            batch_add(batch, "REPLACE INTO told VALUES (?,?,?,?,?)",
                      DATA(INTEGER(o->key), INTEGER(m->alarm), TEXT(told->cause),
                           TEXT(told->labels), TEXT(severity_names[told->severity])));
    }
    batch_add(batch, "REPLACE INTO destinations VALUES (?,?,?)",
              DATA(INTEGER(o->key), TEXT(o->identity), INTEGER(o->delivered)));
    batch_add(batch, "DELETE FROM outbox WHERE destination = ? AND sequence <= ?",
              DATA(INTEGER(o->key), INTEGER(o->delivered)));
    if (!o->config)
        batch_add(batch, "DELETE FROM told WHERE destination = ?", DATA(INTEGER(o->key)));
    outbox_saved(o);
}

/* Waiting saves a write only if more readings come meanwhile. */
static bool may_wait(const struct deferred_unit *entry, int64_t now, int64_t overdue)
{
    const struct device *device = entry->unit->device;
    const struct agent_config *config = device && device->agent ? device->agent->config : NULL;

    return entry->since > overdue &&
           (entry->unit->counting || (config && config->poll.current_interval < now - overdue));
}

/* True if more are due than one batch should hold. */
static bool take_unhurried(struct fleet *fleet, int64_t now, int64_t overdue)
{
    struct journal *journal = &fleet->journal;
    size_t n = 0;

    for (; n < MOST_AT_ONCE && journal->outdated; n++)
        fleet_touch_unit(fleet, fleet->units.at[--journal->outdated]);
    for (; n < MOST_AT_ONCE && journal->deferred_taken < journal->deferred.n;
         n++, journal->deferred_taken++) {
        const struct deferred_unit *next = &journal->deferred.at[journal->deferred_taken];

        if (n >= FEWEST_AT_ONCE && may_wait(next, now, overdue) &&
            journal->deferred.n - journal->deferred_taken <= MOST_WAITING)
            break;
        next->unit->waiting = false;
        fleet_touch_unit(fleet, next->unit);
    }
    return n == MOST_AT_ONCE;
}

static int compare_units(const void *a, const void *b)
{
    const struct unit *const *x = a, *const *y = b;

    return ((*x)->key > (*y)->key) - ((*x)->key < (*y)->key);
}

bool rows_save(struct alarms *alarms, struct keeping *keeping, int64_t now, int64_t overdue,
               struct batch *batch)
{
    struct fleet *fleet = alarms->fleet;
    bool more = take_unhurried(fleet, now, overdue);

    VEC_SORT(fleet->journal.units, compare_units);
    VEC_EACH (agent, fleet->journal.agents)
        ((*agent)->dirty_full ? save_agent : save_clocks)(batch, *agent);
    VEC_EACH (device, fleet->journal.devices)
        save_device(batch, *device);
    VEC_EACH (unit, fleet->journal.units)
        if ((*unit)->dirty_full || (*unit)->counting)
            save_unit(batch, fleet, *unit);
        else
            save_books(batch, *unit);
    VEC_EACH (parameter, fleet->parameters) {
        if ((*parameter)->dirty)
            batch_add(batch, "REPLACE INTO parameters VALUES (?,?)",
                      DATA(TEXT((*parameter)->name), TEXT((*parameter)->value)));
        (*parameter)->dirty = false;
    }
    save_history(batch, &fleet->journal, keeping->lot);
    if (fleet->journal.stage)
        save_import(batch, &fleet->journal, keeping_begin_import(keeping, batch), now);
    VEC_EACH (at, fleet->journal.replacements)
        save_replacement(batch, *at, &fleet->replacements.at[*at]);
    VEC_EACH (alarm, alarms->dirty)
        save_alarm(batch, *alarm);
    alarms->dirty.n = 0;
    VEC_EACH (shelf, alarms->shelves)
        if ((*shelf)->dirty)
            save_shelf(batch, *shelf);
    VEC_EACH (outbox, alarms->outboxes)
        if ((*outbox)->dirty)
            save_outbox(batch, *outbox);
    fleet_clear_journal(fleet);
    return more;
}
