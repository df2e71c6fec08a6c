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

TEST(agents_start_soon_and_then_spread_over_both_intervals)
{
    int states[6] = { 0 }, currents[6] = { 0 };

    for (size_t i = 0; i < 60; i++) {
        struct schedule schedule = schedule_new(&poll, i, 60, 60, 0);

        assert_true(schedule.due < SECOND && schedule_wants_currents(&schedule));
        schedule_currents_read(&schedule, &poll, true);
        schedule_advance(&schedule, &poll, 0, schedule.due);
        states[schedule.due % MINUTE * 6 / MINUTE]++;
        currents[schedule.currents_due % HOUR * 6 / HOUR]++;
    }
    for (size_t i = 0; i < 6; i++)
        assert_true(states[i] == 10 && currents[i] == 10);
}

TEST(a_large_fleet_takes_the_whole_interval_to_start)
{
    assert_int_equal(schedule_new(&poll, 250, 500, 1000000, 0).due, MINUTE / 2);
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
      CASE(a_large_fleet_takes_the_whole_interval_to_start),
      CASE(a_dead_agent_is_asked_less_and_less))
