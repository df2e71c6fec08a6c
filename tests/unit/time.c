/* Clocks, counters and schedules. */
#include "check.h"

#include "model/counter.h"
#include "model/steady.h"
#include "snmp/schedule.h"

TEST(restarts)
{
    static const struct {
        const char *name;
        double before, after;
        int64_t elapsed;
        bool restart;
    } rows[] = {
        { "running", 100000, 106000, MINUTE, false },
        { "wrapped", 4294964296, 3000, MINUTE, false },
        { "a poll lost", 100000, 112000, 2 * MINUTE, false },
        { "missing", 100000, NAN, MINUTE, false },
        { "frozen", 100, 100, DAY, false },
        { "restarted", 100000, 3000, MINUTE, true },
        { "restarted in a long silence", 100000, 360000, DAY, true },
    };

    for (size_t i = 0; i < COUNT(rows); i++)
        if (counter_shows_restart(rows[i].before, rows[i].after, rows[i].elapsed) !=
            rows[i].restart)
            fail_msg("%s", rows[i].name);
}

TEST(history_ignores_steps_of_the_clock_unless_they_last)
{
    const int64_t start = 50 * YEAR;
    struct steady steady = steady_start(0, start, NEVER);

    assert_int_equal(steady_read(&steady, MINUTE, start + MINUTE + YEAR), start + MINUTE);
    assert_int_equal(steady_read(&steady, 2 * MINUTE, start + 2 * MINUTE), start + 2 * MINUTE);
    assert_int_equal(steady_read(&steady, 3 * MINUTE, start + 3 * MINUTE - HOUR),
                     start + 3 * MINUTE - 600);
    assert_int_equal(steady_read(&steady, 4 * MINUTE, start + YEAR), start + 4 * MINUTE - 600);
    assert_int_equal(steady_read(&steady, 64 * MINUTE, start + YEAR + HOUR), start + YEAR + HOUR);
}

static const struct poll_settings poll = { .state_interval = MINUTE, .current_interval = HOUR };

/* Gives the time of the last of the first polls. */
static int64_t check_spread(size_t agents, size_t devices)
{
    size_t states[6] = { 0 }, currents[6] = { 0 };
    int64_t first = 0;

    for (size_t i = 0; i < agents; i++) {
        struct schedule schedule = schedule_new(&poll, i, agents, devices, 0);

        first = schedule.due;
        assert_true(schedule_wants_currents(&schedule));
        schedule_currents_read(&schedule, &poll, true);
        schedule_advance(&schedule, &poll, 0, first);
        assert_in_range(schedule.due - first, 1, MINUTE);
        assert_in_range(schedule.currents_due - first, 1, HOUR);
        states[schedule.due % MINUTE * 6 / MINUTE]++;
        currents[schedule.currents_due % HOUR * 6 / HOUR]++;
    }
    for (size_t i = 0; i < 6; i++) {
        assert_in_range(states[i], agents / 6 - 1, agents / 6 + 1);
        assert_in_range(currents[i], agents / 6 - 1, agents / 6 + 1);
    }
    return first;
}

TEST(agents_start_soon_and_then_spread_over_both_intervals)
{
    assert_true(check_spread(60, 60) < SECOND);
}

TEST(a_large_fleet_starts_slowly_and_is_spread_all_the_same)
{
    assert_in_range(check_spread(3000, 3000), 29 * SECOND, 30 * SECOND);
    assert_in_range(check_spread(18000, 18000), 59 * SECOND, MINUTE);
    assert_in_range(check_spread(600, 1000000), 59 * SECOND, MINUTE);
}

TEST(a_dead_agent_is_asked_less_and_less)
{
    static const int64_t minutes[] = { 1, 1, 1, 2, 4, 8, 8 };
    struct schedule schedule = schedule_new(&poll, 0, 1, 1, 0);

    for (unsigned misses = 1; misses <= COUNT(minutes); misses++) {
        int64_t before = schedule.due;

        schedule_advance(&schedule, &poll, misses, before);
        assert_int_equal(schedule.due - before, minutes[misses - 1] * MINUTE);
    }
}

SUITE(time_suite, CASE(restarts), CASE(history_ignores_steps_of_the_clock_unless_they_last),
      CASE(agents_start_soon_and_then_spread_over_both_intervals),
      CASE(a_large_fleet_starts_slowly_and_is_spread_all_the_same),
      CASE(a_dead_agent_is_asked_less_and_less))
