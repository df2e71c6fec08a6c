#include "snmp/schedule.h"

#include "base/units.h"
#include "fleet/status.h"

#define START_SPACING 10 /* ms between first polls, unless the interval needs them closer */
#define DEVICES_A_MS 16  /* that first polls may read, which the store must keep up with */
#define FINE_TICK INT64_C(50)
#define COARSE_TICK INT64_C(500)
#define LONGEST_BACK_OFF (10 * MINUTE)

enum { MOST_DOUBLINGS = 3, POLLS_BEFORE_RETRYING_CURRENTS = 10 };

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
    int64_t spread = (int64_t)MAX(count * START_SPACING, devices / DEVICES_A_MS);
    int64_t delay = part_of(MIN(schedule_period(poll), spread), phase);

    return (struct schedule){ now + delay, now + delay, phase, delay, false };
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

/* First polls may come close together. The second is at the agent's own place in the interval. */
static int64_t step(const struct schedule *schedule, int64_t interval)
{
    int64_t early = part_of(interval, schedule->phase) - schedule->delay;

    return !schedule->started && early > 0 ? early : interval;
}

void schedule_currents_read(struct schedule *schedule, const struct poll_settings *poll, bool whole)
{
    int64_t wait = step(schedule, poll->current_interval);

    if (!whole)
        wait = MIN(wait, POLLS_BEFORE_RETRYING_CURRENTS * poll->state_interval);
    schedule->currents_due = schedule->due + wait;
}

int64_t schedule_advance(struct schedule *schedule, const struct poll_settings *poll,
                         unsigned misses, int64_t now)
{
    int64_t period = schedule_period(poll), turns = 1, skipped = 0;

    if (misses > MISSES_UNTIL_UNREACHABLE)
        turns = MIN(1 << MIN(misses - MISSES_UNTIL_UNREACHABLE, MOST_DOUBLINGS),
                    MAX(LONGEST_BACK_OFF / period, 1));
    schedule->due += turns * step(schedule, period);
    if (schedule->due < now) {
        skipped = (now - schedule->due) / period + 1;
        schedule->due += skipped * period;
    }
    /* The shortened first interval is not the agent's fault. */
    skipped -= skipped && !schedule->started;
    schedule->started = true;
    return skipped;
}
