/* How states and a device's own counters become a unit's ledger. */
#include "fixture.h"

static void poll_after(int64_t duration, enum state state)
{
    advance(duration);
    POLL("olt", onu("1", "A", state));
}

static void count_after(int64_t duration, enum state state, int64_t sleep, double cycles)
{
    advance(duration);
    POLL("olt", with_counters(onu("1", "A", state), sleep, cycles));
}

TEST(a_state_lasts_until_the_poll_that_shows_another)
{
    configure(PLAIN_CONFIG);
    poll_after(0, STATE_ON);
    poll_after(5 * HOUR, STATE_SLEEP);
    poll_after(2 * HOUR, STATE_OFF);
    poll_after(3 * HOUR, STATE_ON);
    poll_after(HOUR, STATE_ON);
    assert_ledger_of("olt:1", .on = 6 * HOUR, .sleep = 2 * HOUR, .off = 3 * HOUR, .cycles = 1);
}

TEST(a_silence_is_unknown_time_and_not_sleep)
{
    configure(PLAIN_CONFIG);
    poll_after(0, STATE_SLEEP);
    poll_after(HOUR, STATE_SLEEP);
    miss_polls("olt", 1);
    assert_int_equal(device_state(device_named("olt:1")), STATE_UNKNOWN);
    poll_after(10 * HOUR, STATE_SLEEP);
    assert_int_equal(device_state(device_named("olt:1")), STATE_SLEEP);
    poll_after(HOUR, STATE_SLEEP);
    assert_ledger_of("olt:1", .sleep = 2 * HOUR);
}

TEST(the_daemons_own_standstill_is_unknown_time)
{
    configure(PLAIN_CONFIG);
    poll_after(0, STATE_ON);
    observe_gap(agent_named("olt"));
    poll_after(DAY, STATE_ON);
    poll_after(HOUR, STATE_ON);
    assert_ledger_of("olt:1", .on = HOUR);
}

TEST(a_cycle_counts_across_unknown_time)
{
    configure(PLAIN_CONFIG);
    poll_after(0, STATE_ON);
    poll_after(HOUR, STATE_UNKNOWN);
    poll_after(HOUR, STATE_SLEEP);
    poll_after(HOUR, STATE_UNKNOWN);
    poll_after(HOUR, STATE_SLEEP);
    assert_ledger_of("olt:1", .on = HOUR, .sleep = HOUR, .cycles = 1);
}

TEST(a_dying_gasp_outranks_a_later_down_without_a_cause)
{
    struct observation down = onu("1", "A", STATE_UNKNOWN);

    down.cause_unknown = true;
    configure(PLAIN_CONFIG);
    poll_after(0, STATE_ON);
    advance(MINUTE);
    trap("olt", onu("1", NULL, STATE_OFF));
    poll_hourly("olt", down, 2);
    assert_ledger_of("olt:1", .on = MINUTE, .off = 2 * HOUR, .cycles = 1);
}

TEST(a_restart_is_a_cycle_only_where_the_profile_says_so)
{
    struct observation standalone = amplifier("1", "A", 550);

    standalone.restart_is_cycle = true;
    configure(PLAIN_CONFIG);
    assert_false(observe_uptime(rig.fleet, agent_named("ila"), 9e6, rig.now));
    POLL("ila", standalone, onu("2", "B", STATE_ON));
    advance(HOUR);
    assert_true(observe_uptime(rig.fleet, agent_named("ila"), 500, rig.now));
    assert_non_null(pending_event("restart"));
    for (int i = 0; i < 2; i++) {
        POLL("ila", standalone, onu("2", "B", STATE_ON));
        advance(HOUR);
    }
    assert_ledger_of("ila:1", .on = HOUR, .cycles = 1);
    assert_ledger_of("ila:2", .on = HOUR);
    assert_int_equal(agent_status(agent_named("ila")).restarts, 1);
}

TEST(a_later_transition_in_the_same_millisecond_replaces_the_earlier)
{
    configure(PLAIN_CONFIG);
    poll_after(0, STATE_ON);
    poll_after(HOUR, STATE_SLEEP);
    poll_after(0, STATE_ON);
    poll_after(HOUR, STATE_ON);
    assert_ledger_of("olt:1", .on = 2 * HOUR);
}

/* Trap i comes at millisecond 9 * (i / 10), so that ten traps share each millisecond that has any.
 * They put two ONUs through the states, and the third ONU only stands by. */
TEST(a_flood_of_traps_gives_no_unit_more_time_than_has_passed)
{
    static const char *const ids[] = { "olt:1", "olt:2", "olt:3" };

    configure(PLAIN_CONFIG);
    POLL("olt", onu("1", "A", STATE_ON), onu("2", "B", STATE_ON), onu("3", "C", STATE_ON));
    for (int i = 0; i < 10000; i++) {
        if (i % 10 == 0)
            advance(9);
        trap("olt", onu(i % 2 ? "1" : "2", NULL, (enum state)(STATE_ON + i % 3)));
        for (size_t k = 0; k < COUNT(ids); k++) {
            struct ledger ledger = ledger_of(ids[k]);

            assert_int_equal(ledger_observed(&ledger), rig.now - START);
        }
        if (i % 777 == 0)
            save();
    }
    assert_int_equal(rig.now - START, 9 * SECOND);
    assert_ledger_of("olt:3", .on = 9 * SECOND);

    /* The last trap of burst b leaves ONU 1 on, asleep or off as b mod 3 is 0, 1 or 2. The bursts
     * 0 to 998 each begin 9 ms, and the first 9 ms were on. */
    assert_ledger_of("olt:1", .on = INT64_C(334) * 9, .sleep = INT64_C(333) * 9,
                     .off = INT64_C(333) * 9, .cycles = 333);
    check_ledger("olt:2", ledger_of("olt:2"));
}

TEST(a_clock_that_is_set_back_adds_no_time_twice)
{
    configure(PLAIN_CONFIG);
    poll_after(0, STATE_ON);
    poll_after(2 * HOUR, STATE_ON);
    poll_after(-HOUR, STATE_ON);
    poll_after(2 * HOUR, STATE_ON);
    assert_ledger_of("olt:1", .on = 3 * HOUR);
}

/* A silence lasts at least 3 ms, so this one ends after the time of the replacement. */
TEST(a_replacement_just_after_a_short_silence_adds_no_time_to_the_history)
{
    configure(PLAIN_CONFIG);
    poll_after(0, STATE_ON);
    miss_polls("olt", 1);
    poll_after(0, STATE_SLEEP);

    struct unit *old_unit = replace("olt:1", false)->old_unit;

    save();

    struct ledger stored = stored_ledger(old_unit);

    assert_in_range(ledger_observed(&stored), 0, 1);
}

TEST(counters_show_the_sleeps_that_polls_miss)
{
    configure(PLAIN_CONFIG);
    count_after(0, STATE_ON, 5 * HOUR, 70);
    count_after(HOUR, STATE_ON, 5 * HOUR + 10 * MINUTE, 74);
    count_after(HOUR, STATE_ON, 5 * HOUR + 30 * MINUTE, 75);
    assert_ledger_of("olt:1", .on = 90 * MINUTE, .sleep = 30 * MINUTE, .cycles = 5,
                     .counted = 2 * HOUR);
}

TEST(polls_count_the_cycles_if_the_device_counts_only_time)
{
    configure(PLAIN_CONFIG);
    count_after(0, STATE_ON, 0, NAN);
    count_after(HOUR, STATE_SLEEP, 10 * MINUTE, NAN);
    count_after(HOUR, STATE_ON, 40 * MINUTE, NAN);
    assert_ledger_of("olt:1", .on = 80 * MINUTE, .sleep = 40 * MINUTE, .cycles = 1);
}

TEST(a_counter_may_wrap)
{
    struct observation after = with_counters(onu("1", "A", STATE_ON), 5 * MINUTE, 1);

    after.counters.time_wrap = DAY;
    configure(PLAIN_CONFIG);
    count_after(0, STATE_ON, DAY - 10 * MINUTE, UINT32_MAX);
    poll_hourly("olt", after, 1);
    assert_ledger_of("olt:1", .on = 45 * MINUTE, .sleep = 15 * MINUTE, .cycles = 2,
                     .counted = HOUR);
}

TEST(polled_states_stand_where_a_counter_was_reset_or_unread)
{
    configure(PLAIN_CONFIG);
    count_after(0, STATE_SLEEP, 9 * HOUR, 50);
    count_after(HOUR, STATE_ON, 0, 0);
    miss_polls("olt", 1);
    count_after(HOUR, STATE_ON, 30 * MINUTE, 3);
    assert_ledger_of("olt:1", .sleep = HOUR);
}

TEST(a_counter_that_jumps_at_wake_up_is_not_counted_twice)
{
    configure(PLAIN_CONFIG);
    count_after(0, STATE_SLEEP, 0, 0);
    count_after(HOUR, STATE_SLEEP, 0, 0);
    count_after(HOUR, STATE_SLEEP, 0, 0);
    assert_int_equal(ledger_of("olt:1").sleep, 2 * HOUR);
    count_after(HOUR, STATE_ON, 150 * MINUTE, 0);
    assert_ledger_of("olt:1", .on = 30 * MINUTE, .sleep = 150 * MINUTE, .counted = 3 * HOUR);
}

TEST(a_counter_that_runs_ahead_is_carried_to_the_next_reading)
{
    configure(PLAIN_CONFIG);
    count_after(0, STATE_ON, 0, 0);
    count_after(MINUTE, STATE_ON, 90 * SECOND, 1);
    assert_int_equal(ledger_of("olt:1").sleep, MINUTE);
    count_after(MINUTE, STATE_ON, 90 * SECOND, 1);
    assert_ledger_of("olt:1", .on = 30 * SECOND, .sleep = 90 * SECOND, .cycles = 1,
                     .counted = 2 * MINUTE);
}

TEST(a_step_from_light_to_deep_sleep_is_no_cycle)
{
    struct observation before = with_counters(onu("1", "A", STATE_ON), 0, 0);
    struct observation after = with_counters(onu("1", "A", STATE_SLEEP), 20 * MINUTE, 6);

    before.counters.wakes = 0;
    before.counters.off = 0;
    after.counters.wakes = 2; /* Two sleeps have ended, and a third is under way. */
    after.counters.off = 10 * MINUTE;
    configure(PLAIN_CONFIG);
    POLL("olt", before);
    poll_hourly("olt", after, 1);
    assert_ledger_of("olt:1", .on = 30 * MINUTE, .sleep = 20 * MINUTE, .off = 10 * MINUTE,
                     .cycles = 3, .counted = HOUR);
}

TEST(a_device_with_counters_and_no_state_is_still_observed)
{
    struct observation observation = onu("1", "A", STATE_UNKNOWN);

    observation.evidence = EVIDENCE_UNAVAILABLE;
    configure(PLAIN_CONFIG);
    POLL("olt", with_counters(observation, 0, 0));
    poll_hourly("olt", with_counters(observation, 15 * MINUTE, 2), 1);
    assert_ledger_of("olt:1", .on = 45 * MINUTE, .sleep = 15 * MINUTE, .cycles = 2,
                     .counted = HOUR);
}

SUITE(fleet_ledger_suite, FLEET_CASE(a_state_lasts_until_the_poll_that_shows_another),
      FLEET_CASE(a_silence_is_unknown_time_and_not_sleep),
      FLEET_CASE(the_daemons_own_standstill_is_unknown_time),
      FLEET_CASE(a_cycle_counts_across_unknown_time),
      FLEET_CASE(a_dying_gasp_outranks_a_later_down_without_a_cause),
      FLEET_CASE(a_restart_is_a_cycle_only_where_the_profile_says_so),
      FLEET_CASE(a_later_transition_in_the_same_millisecond_replaces_the_earlier),
      FLEET_CASE(a_flood_of_traps_gives_no_unit_more_time_than_has_passed),
      FLEET_CASE(a_clock_that_is_set_back_adds_no_time_twice),
      FLEET_CASE(a_replacement_just_after_a_short_silence_adds_no_time_to_the_history),
      FLEET_CASE(counters_show_the_sleeps_that_polls_miss),
      FLEET_CASE(polls_count_the_cycles_if_the_device_counts_only_time),
      FLEET_CASE(a_counter_may_wrap),
      FLEET_CASE(polled_states_stand_where_a_counter_was_reset_or_unread),
      FLEET_CASE(a_counter_that_jumps_at_wake_up_is_not_counted_twice),
      FLEET_CASE(a_counter_that_runs_ahead_is_carried_to_the_next_reading),
      FLEET_CASE(a_step_from_light_to_deep_sleep_is_no_cycle),
      FLEET_CASE(a_device_with_counters_and_no_state_is_still_observed))
