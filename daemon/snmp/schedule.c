#include "snmp/schedule.h"

#include "base/units.h"
#include "fleet/status.h"

/* First polls start this many ms apart, unless they would then not fit into one period. */
#define START_SPACING 10

/* First polls read at most this many devices in a millisecond, so that the store keeps up. */
#define DEVICES_PER_MS 16

/* In ms. The fine tick is for first polls, and for periods that a coarse tick would distort. */
#define FINE_TICK INT64_C(50)
#define COARSE_TICK INT64_C(500)

/* The back-off stops at whichever of these two limits comes first. */
#define MAX_BACK_OFF (10 * MINUTE)
enum { MAX_DOUBLINGS = 3 };

enum { POLLS_BEFORE_RETRYING_CURRENTS = 10 };

int64_t schedule_period(const struct poll_settings *poll)
{
    return MIN(poll->state_interval, poll->current_interval);
}

static int64_t part_of(int64_t duration, double share)
{
    return (int64_t)((double)duration * share);
}

struct schedule schedule_new(const struct poll_settings *poll, size_t position, size_t count,
                             size_t devices, int64_t now)
{
    double phase = (double)position / (double)count;
    int64_t spread = (int64_t)MAX(count * START_SPACING, devices / DEVICES_PER_MS);
    int64_t delay = part_of(MIN(schedule_period(poll), spread), phase);

    return (struct schedule){
        .due = now + delay, .currents_due = now + delay, .phase = phase, .delay = delay
    };
}

void schedule_fit(struct schedule *schedule, const struct poll_settings *poll, int64_t now)
{
    if (schedule->due > now + schedule_period(poll))
        schedule->due = now + part_of(schedule_period(poll), schedule->phase);
    if (schedule->currents_due > now + poll->current_interval)
        schedule->currents_due = now + part_of(poll->current_interval, schedule->phase);
}

int64_t schedule_start(const struct schedule *schedule, const struct poll_settings *poll)
{
    int64_t tick =
        schedule->started && schedule_period(poll) > 2 * COARSE_TICK ? COARSE_TICK : FINE_TICK;

    return (schedule->due + tick - 1) / tick * tick;
}

bool schedule_wants_currents(const struct schedule *schedule)
{
    return schedule->due >= schedule->currents_due;
}

/* Returns the time to the next poll. First polls may be close together, so the first interval is
 * shortened to put the second poll at the agent's own phase. */
static int64_t next_interval(const struct schedule *schedule, int64_t interval)
{
    int64_t early = part_of(interval, schedule->phase) - schedule->delay;

    return !schedule->started && early > 0 ? early : interval;
}

void schedule_currents_read(struct schedule *schedule, const struct poll_settings *poll, bool whole)
{
    int64_t wait = next_interval(schedule, poll->current_interval);

    if (!whole)
        wait = MIN(wait, POLLS_BEFORE_RETRYING_CURRENTS * poll->state_interval);
    schedule->currents_due = schedule->due + wait;
}

int64_t schedule_back_off(const struct poll_settings *poll, unsigned misses)
{
    if (misses <= MISSES_UNTIL_UNREACHABLE)
        return 1;

    unsigned doublings = MIN(misses - MISSES_UNTIL_UNREACHABLE, MAX_DOUBLINGS);
    int64_t max_periods = MAX(MAX_BACK_OFF / schedule_period(poll), 1);

    return MIN(INT64_C(1) << doublings, max_periods);
}

int64_t schedule_advance(struct schedule *schedule, const struct poll_settings *poll,
                         unsigned misses, int64_t now)
{
    int64_t period = schedule_period(poll);
    int64_t skipped = 0;

    schedule->due += schedule_back_off(poll, misses) * next_interval(schedule, period);
    if (schedule->due < now) {
        skipped = (now - schedule->due) / period + 1;
        schedule->due += skipped * period;
    }
    /* The first interval was shortened, so missing its end is no overrun. */
    if (skipped > 0 && !schedule->started)
        skipped--;
    schedule->started = true;
    return skipped;
}
