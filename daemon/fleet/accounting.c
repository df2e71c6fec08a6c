#include "fleet/accounting.h"

#include <math.h>

#include "base/units.h"
#include "model/counter.h"

static int64_t heard_total(const struct unit *unit)
{
    return unit->device && unit->device->agent ? unit->device->agent->heard_total
                                               : unit->agent_clock_at_update;
}

struct ledger books_ledger(const struct unit *unit)
{
    struct ledger ledger = unit->ledger;

    ledger_spend(&ledger, unit->state, heard_total(unit) - unit->agent_clock_at_update);
    return ledger;
}

static void settle(struct unit *unit)
{
    unit->ledger = books_ledger(unit);
    unit->agent_clock_at_update = heard_total(unit);
}

void books_set_state(struct fleet *fleet, struct unit *unit, enum state state, int64_t now)
{
    enum state last_known = unit->last_known;

    if (state == unit->state)
        return;
    settle(unit);
    unit->ledger.cycles += ledger_is_cycle(&last_known, state);
    unit->last_known = (uint8_t)last_known;
    unit->state = (uint8_t)state;
    if (unit->counting)
        unit->counting->state_changed = true;
    VEC_PUSH(fleet->journal.transitions, (struct transition){ unit->key, now, state });
    fleet_touch_books(fleet, unit);
}

bool books_are_stored(const struct fleet *fleet, const struct unit *unit)
{
    VEC_EACH (transition, fleet->journal.transitions)
        if (transition->unit == unit->key)
            return false;
    VEC_EACH (silence, fleet->journal.silences)
        if (unit->device && unit->device->agent && silence->agent == unit->device->agent->key)
            return false;
    return !fleet->journal.stage;
}

void books_restate(struct fleet *fleet, struct unit *unit, struct ledger ledger)
{
    unit->ledger = ledger;
    unit->agent_clock_at_update = heard_total(unit);
    unit->expired = (struct ledger){ 0 };
    unit->expired_until = NEVER;
    unit->needs_rebuild = false;
    if (unit->counting)
        unit->counting->read_at = NEVER;
    fleet_touch_unit(fleet, unit);
}

/* Counters move in steps and may be cached, so one reading can show more time than has passed.
 * The excess is owed to the next. */
static int64_t pay(int64_t *owed, double rise, int64_t room)
{
    int64_t due = *owed + llround(rise), paid = MAX(MIN(due, room), 0);

    *owed = MIN(due - paid, 5 * MINUTE);
    return paid;
}

/* Going from a light sleep to a deeper one is an entry, but no cycle. There cannot be more cycles
 * than wakes, give or take the state at each end. */
static double bounded_cycles(double entries, double wakes, bool was_resting, bool resting)
{
    double most = wakes + resting - was_resting;

    return most > 0 || (most == 0 && was_resting) ? MIN(entries, most) : entries;
}

/* What the counters say of the time since they were last read. False if they cannot be trusted. */
static bool counted_span(struct counting *counting, const struct counters *now,
                         const struct ledger *sampled, bool resting, struct span *span)
{
    const struct counters *last = &counting->last;
    int64_t elapsed = span->end - span->start;
    double most = 1.1 * (double)elapsed + (double)(5 * MINUTE);
    double sleep = counter_rise(last->sleep, now->sleep, now->time_wrap,
                                most - (double)MIN(counting->owed_sleep, 0));
    double off = isnan(now->off) ? (double)sampled->off
                                 : counter_rise(last->off, now->off, now->time_wrap, most);
    double cycles = isnan(now->cycles)
                        ? NOT_COUNTED
                        : counter_rise(last->cycles, now->cycles, COUNTER32_WRAP, most);

    if (isnan(sleep + off + cycles))
        return false;
    span->off = pay(&counting->owed_off, off, elapsed);
    span->sleep = pay(&counting->owed_sleep, sleep, elapsed - span->off);
    /* Some count a sleep only when it ends. Until then the state is believed, on account. */
    if (sleep == 0 && span->sleep < sampled->sleep) {
        int64_t advance = MIN(sampled->sleep, elapsed - span->off) - span->sleep;

        span->sleep += advance;
        counting->owed_sleep -= advance;
    }
    span->cycles =
        (int64_t)bounded_cycles(cycles, counter_rise(last->wakes, now->wakes, COUNTER32_WRAP, most),
                                counting->was_resting, resting);
    return true;
}

/* A window that cuts a span takes its share evenly, which is fair only while the state holds. */
static void keep_span(struct fleet *fleet, struct unit *unit, struct span span)
{
    struct counting *counting = unit->counting;
    struct span *open = &counting->open;

    if (open->end == span.start && open->start / DAY == span.end / DAY &&
        !counting->state_changed && !counting->open_has_change &&
        (open->cycles == NOT_COUNTED) == (span.cycles == NOT_COUNTED)) {
        open->end = span.end;
        open->sleep += span.sleep;
        open->off += span.off;
        open->cycles += MAX(span.cycles, 0);
        return;
    }
    if (open->end)
        VEC_PUSH(fleet->journal.spans, (struct unit_span){ unit->key, *open });
    *open = span;
    counting->open_has_change = counting->state_changed;
    fleet_touch_unit(fleet, unit);
}

void books_count(struct fleet *fleet, struct unit *unit, const struct observation *observation,
                 int64_t now)
{
    if (!unit->counting)
        unit->counting = xcalloc(1, sizeof *unit->counting);
    settle(unit);

    struct counting *counting = unit->counting;
    struct ledger sampled = ledger_minus(unit->ledger, counting->ledger);
    struct span span = { .start = counting->read_at, .end = now };
    int64_t elapsed = now - counting->read_at;
    bool resting = unit->state == STATE_SLEEP || unit->state == STATE_OFF;
    bool watched =
        counting->read_at >= MAX(unit->device->agent->heard_since, unit->moved) &&
        (ledger_observed(&sampled) == elapsed || observation->evidence == EVIDENCE_SILENT);

    if (watched && counted_span(counting, &observation->counters, &sampled, resting, &span)) {
        bool exact = span.cycles != NOT_COUNTED;

        unit->ledger = ledger_plus(counting->ledger,
                                   (struct ledger){ .on = elapsed - span.sleep - span.off,
                                                    .sleep = span.sleep,
                                                    .off = span.off,
                                                    .cycles = exact ? span.cycles : sampled.cycles,
                                                    .counted = exact ? elapsed : 0 });
        keep_span(fleet, unit, span);
        if (span.cycles > 0)
            fleet_touch_unit(fleet, unit);
        fleet_touch_readings(fleet, unit, now);
    } else {
        counting->owed_sleep = counting->owed_off = 0;
    }
    counting->last = observation->counters;
    counting->was_resting = resting;
    counting->read_at = now;
    counting->ledger = unit->ledger;
    counting->state_changed = false;
}
