/* The conversion between the calendar and the hours for which a laser has been lit. */
#include "check.h"

#include "model/lit_clock.h"

#define START 2400.0

static struct ledger day_of(int64_t on, int64_t sleep, int64_t off)
{
    return (struct ledger){ .on = on * HOUR, .sleep = sleep * HOUR, .off = off * HOUR };
}

/* Returns the hours lit between two times, which are in days since START. */
static double lit_between(const struct lit_clock *clock, double from, double to)
{
    return lit_clock_read(clock, START + 24 * to) - lit_clock_read(clock, START + 24 * from);
}

/* Sets the clock of a laser that was always lit for 60 days, and then slept 18 h a day for 30. */
static void set_changed_sleep(struct lit_clock *clock)
{
    struct ledger days[90];

    for (size_t i = 0; i < COUNT(days); i++)
        days[i] = i < 60 ? day_of(24, 0, 0) : day_of(6, 18, 0);
    lit_clock_set(clock, START, days, COUNT(days));
}

TEST(a_clock_without_observed_days_follows_the_calendar)
{
    struct lit_clock clock = { 0 };

    assert_near(lit_between(&clock, -200, 10), 210 * 24, 1e-9);
    set_changed_sleep(&clock);
    lit_clock_set(&clock, START, (struct ledger[2]){ 0 }, 2);
    assert_near(lit_between(&clock, -200, 100), 300 * 24, 1e-9);
    VEC_FREE(clock.rest);
}

TEST(time_asleep_and_time_off_are_not_hours_lit)
{
    struct ledger days[] = { day_of(24, 0, 0), day_of(18, 6, 0), day_of(8, 4, 12) };
    struct lit_clock clock = { 0 };

    lit_clock_set(&clock, START, days, COUNT(days));
    assert_near(lit_between(&clock, 0, 3), 24 + 18 + 8, 1e-9);
    assert_near(lit_between(&clock, 1.5, 2.25), 18 / 2.0 + 8 / 4.0, 1e-9);
    VEC_FREE(clock.rest);
}

TEST(unobserved_time_is_taken_to_be_like_the_observed_time)
{
    /* The laser was lit for 27 of the 36 hours observed. */
    struct ledger days[] = { day_of(15, 9, 0), day_of(0, 0, 0), day_of(12, 0, 0) };
    struct lit_clock clock = { 0 };

    lit_clock_set(&clock, START, days, COUNT(days));
    assert_near(lit_between(&clock, 1, 2), 0.75 * 24, 1e-9);
    assert_near(lit_between(&clock, 2, 3), 12 + 0.75 * 12, 1e-9);
    VEC_FREE(clock.rest);
}

TEST(the_future_has_the_recent_sleep_and_the_unknown_past_has_the_mean)
{
    struct lit_clock clock = { 0 };

    set_changed_sleep(&clock);
    assert_near(lit_between(&clock, 90, 190), 100 * 6, 1e-9);
    assert_near(lit_between(&clock, -100, 0), 100 * (60 * 24 + 30 * 6) / 90.0, 1e-9);
    VEC_FREE(clock.rest);
}

TEST(a_reading_converts_back_to_its_time)
{
    struct lit_clock clock = { 0 };

    set_changed_sleep(&clock);
    for (int hour = 0; hour < 200 * 24; hour += 7)
        assert_near(lit_clock_when(&clock, lit_clock_read(&clock, START + hour)), START + hour,
                    1e-6);
    assert_true(lit_clock_when(&clock, INFINITY) == INFINITY);
    VEC_FREE(clock.rest);
}

TEST(a_reading_from_before_the_first_day_converts_back_to_its_time)
{
    struct lit_clock clock = { 0 };

    set_changed_sleep(&clock);
    assert_near(lit_clock_when(&clock, lit_clock_read(&clock, START - 240)), START - 240, 1e-6);
    VEC_FREE(clock.rest);
}

TEST(the_clock_of_a_laser_that_always_sleeps_still_advances)
{
    struct ledger days[] = { day_of(0, 24, 0), day_of(0, 0, 24) };
    struct lit_clock clock = { 0 };

    lit_clock_set(&clock, START, days, COUNT(days));
    assert_true(lit_between(&clock, 0, 2) > 0);
    assert_true(lit_between(&clock, 0, 2) < 1);
    assert_true(isfinite(lit_clock_when(&clock, 1000)));
    VEC_FREE(clock.rest);
}

SUITE(lit_clock_suite, CASE(a_clock_without_observed_days_follows_the_calendar),
      CASE(time_asleep_and_time_off_are_not_hours_lit),
      CASE(unobserved_time_is_taken_to_be_like_the_observed_time),
      CASE(the_future_has_the_recent_sleep_and_the_unknown_past_has_the_mean),
      CASE(a_reading_converts_back_to_its_time),
      CASE(a_reading_from_before_the_first_day_converts_back_to_its_time),
      CASE(the_clock_of_a_laser_that_always_sleeps_still_advances))
