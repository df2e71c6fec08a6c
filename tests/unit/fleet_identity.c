/* Which unit is in which position, and which positions are there. See docs/units.md. */
#include "fixture.h"

static size_t replacements(void)
{
    return fleet_replacements(rig.fleet).n;
}

TEST(a_device_is_named_after_its_agent_and_its_row)
{
    struct observation port = amplifier("7", NULL, 30);

    port.kind = KIND_OLT;
    port.description = "PON 7";
    configure(PLAIN_CONFIG);
    POLL("ila", amplifier("", "A", 550));
    POLL("olt", onu("7", "B", STATE_ON), port);
    assert_int_equal(fleet_device_count(rig.fleet), 3);
    assert_int_equal(device_kind(device_named("ila")), KIND_EDFA);
    assert_int_equal(device_kind(device_named("olt:7")), KIND_ONU);
    assert_string_equal(device_description(device_named("olt:olt.7")), "PON 7");
}

TEST(a_new_serial_is_a_replacement)
{
    configure(PLAIN_CONFIG);
    poll_hourly("olt", onu("1", "A", STATE_ON), 3);
    poll_hourly("olt", onu("1", "B", STATE_ON), 2);
    assert_int_equal(replacements(), 1);

    const struct replacement *replacement = fleet_replacements(rig.fleet).at[0];
    struct unit_status old_unit = unit_status(rig.fleet, replacement->old_unit);

    assert_int_equal(replacement->time, START + 4 * HOUR);
    assert_null(replacement->actor);
    assert_false(replacement->failed);
    assert_string_equal(old_unit.serial, "A");
    assert_int_equal(old_unit.lifetime.ledger.on, 3 * HOUR);
    assert_int_equal(status_of("olt:1").installed, START + 4 * HOUR);
    assert_ledger_of("olt:1", .on = HOUR);
}

TEST(a_serial_that_is_missing_for_a_while_changes_nothing)
{
    configure(PLAIN_CONFIG);
    poll_hourly("olt", onu("1", NULL, STATE_ON), 1);
    poll_hourly("olt", onu("1", "A", STATE_ON), 1);
    poll_hourly("olt", onu("1", NULL, STATE_ON), 1);
    poll_hourly("olt", onu("1", "A", STATE_ON), 1);
    assert_int_equal(fleet_unit_count(rig.fleet), 1);
    assert_ledger_of("olt:1", .on = 3 * HOUR);
}

TEST(a_unit_that_appears_without_a_serial_asks_for_the_serials)
{
    struct observation state_only = onu("1", NULL, STATE_ON);

    state_only.identified = false;
    configure(PLAIN_CONFIG);
    assert_true(POLL("olt", state_only));
    assert_false(POLL("olt", state_only));
}

TEST(two_units_that_trade_positions_keep_their_histories)
{
    configure(PLAIN_CONFIG);
    POLL("olt", onu("1", "A", STATE_ON), onu("2", "B", STATE_SLEEP));
    advance(HOUR);
    POLL("olt", onu("1", "B", STATE_SLEEP), onu("2", "A", STATE_ON));
    assert_int_equal(replacements(), 0);
    assert_ledger_of("olt:1", .sleep = HOUR);
    assert_ledger_of("olt:2", .on = HOUR);
}

TEST(history_follows_a_unit_to_another_agent)
{
    configure(PLAIN_CONFIG);
    poll_hourly("olt", onu("1", "A", STATE_ON), 2);
    poll_hourly("olt", onu("1", "A", STATE_UNKNOWN), 1);
    poll_hourly("olt2", onu("9", "A", STATE_ON), 2);
    assert_contains(pending_event("moved")->text, "from olt:1");
    assert_ledger_of("olt2:9", .on = 3 * HOUR);
    assert_ledger_of("olt:1", .on = 0);
    assert_int_equal(replacements(), 0);
}

TEST(history_follows_a_unit_whose_new_agent_is_polled_first)
{
    configure(PLAIN_CONFIG);
    poll_hourly("olt", onu("1", "A", STATE_ON), 2);

    int64_t unit = unit_in("olt:1");

    poll_hourly("olt2", onu("9", "A", STATE_ON), 1);
    assert_int_not_equal(unit_in("olt2:9"), unit);
    advance(MINUTE);
    poll_agent("olt", NULL, 0);
    assert_int_equal(unit_in("olt2:9"), unit);
}

TEST(two_present_positions_with_one_serial_stay_two_units)
{
    configure(PLAIN_CONFIG);
    for (int i = 0; i < 3; i++) {
        POLL("ila", amplifier("1", "CARD", 550), amplifier("2", "CARD", 560));
        advance(HOUR);
    }
    assert_int_equal(fleet_unit_count(rig.fleet), 2);
    assert_string_equal(device_serial(device_named("ila:2")), "CARD");
    assert_ledger_of("ila:1", .on = 2 * HOUR);
    assert_ledger_of("ila:2", .on = 2 * HOUR);
}

TEST(a_row_that_is_only_provisioned_does_not_claim_a_working_unit)
{
    configure(PLAIN_CONFIG);
    POLL("olt", onu("1", "A", STATE_ON));
    POLL("olt2", onu("1", "A", STATE_UNKNOWN));
    assert_string_equal(device_serial(device_named("olt:1")), "A");
    assert_null(device_serial(device_named("olt2:1")));
}

TEST(a_unit_that_comes_back_resumes_its_history)
{
    configure(PLAIN_CONFIG);
    poll_hourly("olt", onu("1", "A", STATE_ON), 2);
    poll_hourly("olt", onu("1", "B", STATE_ON), 5);
    poll_hourly("olt", onu("1", "A", STATE_ON), 2);
    assert_int_equal(fleet_unit_count(rig.fleet), 2);
    assert_int_equal(ledger_of("olt:1").on, 3 * HOUR);
}

TEST(a_position_that_vanishes_is_retired_and_may_return)
{
    configure("poll: {retire_after: 2d}\n" PLAIN_CONFIG);
    POLL("olt", onu("1", "A", STATE_ON), onu("2", "B", STATE_ON));
    poll_hourly("olt", onu("1", "A", STATE_ON), 1);
    assert_int_equal(device_state(device_named("olt:2")), STATE_UNKNOWN);
    assert_int_equal(status_of("olt:2").last_seen, START);
    advance(2 * DAY - 1);
    sweep();
    assert_int_equal(agent_active_devices(agent_named("olt")), 2);
    advance(1);
    sweep();
    assert_true(device_is_retired(device_named("olt:2")));
    assert_int_equal(agent_active_devices(agent_named("olt")), 1);
    assert_string_equal(pending_event("retired")->resource, "olt:2");
    POLL("olt", onu("2", "B", STATE_ON));
    assert_false(device_is_retired(device_named("olt:2")));
}

TEST(a_trap_about_one_device_leaves_the_others_listed)
{
    configure(PLAIN_CONFIG);
    POLL("olt", onu("1", "A", STATE_ON), onu("2", "B", STATE_ON));
    advance(MINUTE);
    trap("olt", onu("1", NULL, STATE_SLEEP));
    assert_int_equal(device_state(device_named("olt:2")), STATE_ON);
}

SUITE(fleet_identity_suite, FLEET_CASE(a_device_is_named_after_its_agent_and_its_row),
      FLEET_CASE(a_new_serial_is_a_replacement),
      FLEET_CASE(a_serial_that_is_missing_for_a_while_changes_nothing),
      FLEET_CASE(a_unit_that_appears_without_a_serial_asks_for_the_serials),
      FLEET_CASE(two_units_that_trade_positions_keep_their_histories),
      FLEET_CASE(history_follows_a_unit_to_another_agent),
      FLEET_CASE(history_follows_a_unit_whose_new_agent_is_polled_first),
      FLEET_CASE(two_present_positions_with_one_serial_stay_two_units),
      FLEET_CASE(a_row_that_is_only_provisioned_does_not_claim_a_working_unit),
      FLEET_CASE(a_unit_that_comes_back_resumes_its_history),
      FLEET_CASE(a_position_that_vanishes_is_retired_and_may_return),
      FLEET_CASE(a_trap_about_one_device_leaves_the_others_listed))
