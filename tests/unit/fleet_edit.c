/* What an operator decides: the config, overrides and replacements. */
#include "fixture.h"

#define ONLY_OLT "agents:\n" AGENT("olt", "")

static const char *refusal(const char *json)
{
    struct diag err = { 0 };

    assert_int_equal(edit_check_overrides(rig.fleet, device_named("ila:1"), json, &err), -1);
    return arena_strdup(&rig.arena, err.text);
}

TEST(a_reload_records_only_what_has_changed)
{
    configure(PLAIN_CONFIG);
    assert_int_equal(fleet_agent_count(rig.fleet), 3);
    save();
    configure(PLAIN_CONFIG);
    assert_int_equal(pending()->events.n, 0);
    configure("alarms: {af_limit: 1.5}\n" PLAIN_CONFIG);
    assert_int_equal(pending()->events.n, 1);
    assert_contains(pending_event("parameters")->text, "1.5");
}

TEST(a_reload_judges_the_readings_by_the_new_limits)
{
    configure(PLAIN_CONFIG);
    poll_hourly("ila", amplifier("1", "A", 610), 3);
    configure("models: {m: {laser: {threshold: 600}}}\nagents:\n" AGENT("ila", "model: m"));
    assert_int_equal(laser_of("ila:1", 0).level, WEAR_AT_THRESHOLD);
}

TEST(an_agent_that_leaves_the_config_keeps_its_model_and_its_devices_retire)
{
    configure(PLAIN_CONFIG);
    poll_hourly("ila", amplifier("1", "A", 630), 3);
    configure("models: {merkle: {fit: 10000}}\n" ONLY_OLT);
    assert_null(agent_config(agent_named("ila")));
    assert_int_equal(status_of("ila:1").state, STATE_UNKNOWN);
    assert_string_equal(status_of("ila:1").model->name, "merkle");
    assert_int_equal(laser_of("ila:1", 0).level, WEAR_AT_THRESHOLD);
    assert_true(device_is_retired(device_named("ila:1")));
}

TEST(the_devices_of_an_agent_that_another_shard_takes_retire_at_once)
{
    configure(ONLY_OLT);
    POLL("olt", onu("1", "A", STATE_ON));

    /* One of the two shards must give the agent up. */
    configure("shard: {index: 0, count: 2}\n" ONLY_OLT);
    if (!agent_status(agent_named("olt")).elsewhere)
        configure("shard: {index: 1, count: 2}\n" ONLY_OLT);
    assert_true(device_is_retired(device_named("olt:1")));
    assert_null(pending_event("retired"));
}

TEST(overrides_belong_to_one_position_and_outlive_a_replacement)
{
    configure(PLAIN_CONFIG);
    POLL("olt", onu("1", "A", STATE_ON), onu("2", "B", STATE_ON));
    assert_true(status_of("olt:1").unit.params.fit_assumed);
    override("olt:1", "{\"fit\":500}");
    assert_string_equal(pending_event("overrides")->actor, "ann");
    replace("olt:1", false);
    configure(PLAIN_CONFIG);
    assert_near(status_of("olt:1").unit.params.fit, 500, 0);
    assert_false(status_of("olt:1").unit.params.fit_assumed);
    assert_near(status_of("olt:2").unit.params.fit, 1e9 / 236842, 1e-6);
    override("olt:1", NULL);
    assert_null(device_overrides(device_named("olt:1")));
    assert_near(status_of("olt:1").unit.params.fit, 1e9 / 236842, 1e-6);
}

TEST(overrides_are_refused_if_they_do_not_fit_the_device)
{
    configure(PLAIN_CONFIG);
    POLL("ila", amplifier("1", "A", NAN));
    assert_contains(refusal("{\"laser\":{\"threshold\":700}}"),
                    "bol 550, threshold 700 and max 670");
    POLL("ila", amplifier("1", "A", 550));
    assert_contains(refusal("{\"laser\":{\"threshold\":500}}"), "threshold 500");
    assert_contains(refusal("{\"lasers\":{\"9\":{\"threshold\":600}}}"), "no laser \"9\"");
    assert_contains(refusal("{\"colour\":1}"), "colour");
}

TEST(a_replacement_starts_a_new_history_even_if_the_serial_stays)
{
    configure(PLAIN_CONFIG);
    poll_hourly("ila", amplifier("1", "CARD", 630), 3);

    const struct replacement *replacement = replace("ila:1", true);

    assert_string_equal(replacement->actor, "ann");
    assert_string_equal(pending_event("replaced")->text,
                        "unit CARD (merkle) was replaced after failing: ticket 4711");
    poll_hourly("ila", amplifier("1", "CARD", 550), 2);
    assert_ptr_equal(status_of("ila:1").unit_handle, replacement->new_unit);
    assert_string_equal(device_serial(device_named("ila:1")), "CARD");
    assert_int_equal(laser_of("ila:1", 0).level, WEAR_FINE);
    assert_ledger_of("ila:1", .on = HOUR);
}

TEST(an_operators_report_joins_a_swap_that_a_poll_saw_within_a_week)
{
    configure(PLAIN_CONFIG);
    POLL("olt", onu("1", "A", STATE_ON), onu("2", "B", STATE_ON));
    advance(HOUR);
    POLL("olt", onu("1", "C", STATE_ON), onu("2", "D", STATE_ON));
    advance(7 * DAY - 1);

    const struct replacement *joined = replace("olt:1", true);

    assert_int_equal(joined->id, 1);
    assert_true(joined->failed);
    assert_string_equal(joined->reason, "ticket 4711");
    assert_string_equal(device_serial(device_named("olt:1")), "C");
    advance(1);
    assert_int_equal(replace("olt:2", true)->id, 3);
}

SUITE(fleet_edit_suite, FLEET_CASE(a_reload_records_only_what_has_changed),
      FLEET_CASE(a_reload_judges_the_readings_by_the_new_limits),
      FLEET_CASE(an_agent_that_leaves_the_config_keeps_its_model_and_its_devices_retire),
      FLEET_CASE(the_devices_of_an_agent_that_another_shard_takes_retire_at_once),
      FLEET_CASE(overrides_belong_to_one_position_and_outlive_a_replacement),
      FLEET_CASE(overrides_are_refused_if_they_do_not_fit_the_device),
      FLEET_CASE(a_replacement_starts_a_new_history_even_if_the_serial_stays),
      FLEET_CASE(an_operators_report_joins_a_swap_that_a_poll_saw_within_a_week))
