/* Doubted readings and limits, and changes of an agent's current_scale. */
#include "fixture.h"

static void draw(double current, int polls)
{
    poll_hourly("ila", amplifier("1", "A", current), polls);
}

/* The agent "olt" has no stated limits. */
static void draw_with_max(double current, double reported_max, int polls)
{
    struct observation observation = amplifier("1", "A", current);

    observation.lasers.at[0].limit[LIMIT_MAX] = reported_max;
    poll_hourly("olt", observation, polls);
}

TEST(three_doubted_readings_raise_the_doubt_and_three_sound_ones_clear_it)
{
    static const struct {
        double current;
        enum doubt doubt;
        int64_t interval;
    } rows[] = {
        { 64, DOUBT_NONE, 0 },      { 64, DOUBT_NONE, 0 },      { 640, DOUBT_NONE, HOUR },
        { 64, DOUBT_NONE, 0 },      { 64, DOUBT_NONE, 0 },      { 64, DOUBT_JUMP, HOUR },
        { 640, DOUBT_JUMP, 0 },     { 640, DOUBT_JUMP, 0 },     { -5, DOUBT_NEGATIVE, HOUR },
        { 640, DOUBT_NEGATIVE, 0 }, { 640, DOUBT_NEGATIVE, 0 }, { 640, DOUBT_NONE, HOUR },
    };

    configure("poll: {current_interval: 1h}\n" PLAIN_CONFIG);
    draw(640, 3);
    for (size_t i = 0; i < COUNT(rows); i++) {
        draw(rows[i].current, 1);

        struct laser_status laser = laser_of("ila:1", 0);

        assert_int_equal(laser.doubt, rows[i].doubt);
        assert_int_equal(status_of("ila:1").has_doubt, rows[i].doubt != DOUBT_NONE);
        assert_int_equal(observe_read_interval(device_named("ila:1")), rows[i].interval);
        assert_int_equal(laser.level, WEAR_AT_THRESHOLD);
        assert_near(laser.current, rows[i].current, 0);
        assert_near(laser.lit_current, 640, 0);
        assert_near(laser.usual_current, 640, 0);
    }
}

TEST(markers_do_not_repair_a_failed_laser)
{
    configure(PLAIN_CONFIG);
    draw(560, 3);
    draw(0, 3);
    draw(65535, 4);
    assert_true(status_of("ila:1").laser_failed);
}

TEST(limits_far_below_the_current_are_doubted_until_the_current_fits_them)
{
    configure("poll: {current_interval: 1h}\n" PLAIN_CONFIG);
    draw(5600, 3);
    assert_int_equal(laser_of("ila:1", 0).doubt, DOUBT_STATED_LIMITS);
    assert_true(laser_of("ila:1", 0).limits_doubted);
    assert_int_equal(laser_of("ila:1", 0).level, WEAR_FINE);
    assert_int_equal(observe_read_interval(device_named("ila:1")), HOUR);
    draw(640, 3);
    assert_int_equal(laser_of("ila:1", 0).doubt, DOUBT_NONE);
    assert_int_equal(laser_of("ila:1", 0).level, WEAR_AT_THRESHOLD);
}

TEST(real_wear_never_brings_a_reported_limit_into_doubt)
{
    configure(PLAIN_CONFIG);
    draw_with_max(10, 15, 3);
    draw_with_max(29, 15, 3);
    assert_int_equal(laser_of("olt:1", 0).doubt, DOUBT_NONE);
    draw_with_max(40, 15, 3);
    assert_int_equal(laser_of("olt:1", 0).level, WEAR_AT_MAX);
    assert_near(laser_of("olt:1", 0).stated[LIMIT_MAX], 15, 0);
}

TEST(a_doubted_limit_does_not_clear_a_standing_alarm)
{
    configure(PLAIN_CONFIG);
    draw_with_max(700, 670, 3);
    draw_with_max(700, 65535, 3);
    assert_int_equal(laser_of("olt:1", 0).level, WEAR_AT_MAX);
    draw_with_max(560, 65535, 4);
    assert_int_equal(laser_of("olt:1", 0).doubt, DOUBT_REPORTED_LIMIT);
    assert_near(laser_of("olt:1", 0).stated[LIMIT_MAX], NAN, 0);
}

TEST(the_text_names_a_scale_only_if_a_power_of_ten_fits)
{
    static const struct {
        double current;
        const char *advice;
    } rows[] = {
        { 5700, "`current_scale: 0.1`" },
        { 1500, "check the current on the equipment" },
        { 65535, "`invalid`" },
        { -5, "no laser can draw" },
        { 560000, "`current_scale: 0.001`" },
    };

    configure(PLAIN_CONFIG);
    draw(560, 3);
    for (size_t i = 0; i < COUNT(rows); i++) {
        draw(rows[i].current, 3);
        review();
        assert_contains(alarms_active(&rig.alarms, "ila:1", ALARM_SUSPECT_READING)->text,
                        rows[i].advice);
    }
}

#define SCALED_CONFIG(scale) "agents:\n" AGENT("ila", "current_scale: " scale)

TEST(a_new_scale_rescales_what_was_learned_unless_the_device_changed_its_unit)
{
    static const struct {
        const char *name;
        double raw_before;
        const char *config;
        double raw_dark, raw_after;
        double factor; /* 0 if nothing is rescaled. */
    } rows[] = {
        { "always 100 times too high", 56000, SCALED_CONFIG("0.01"), 30, 56000, 0.01 },
        { "always 100 times too low", 5.6, SCALED_CONFIG("100"), 0.01, 5.6, 100 },
        { "now in microamperes", 560, SCALED_CONFIG("0.001"), 0, 560000, 0 },
        { "now 100 times too low", 560, SCALED_CONFIG("100"), 0.01, 5.6, 0 },
    };

    for (size_t i = 0; i < COUNT(rows); i++) {
        const char *serial = rows[i].name; /* Each row has a new unit. */

        configure(SCALED_CONFIG("1"));
        poll_hourly("ila", amplifier("1", serial, rows[i].raw_before), 3);
        save();
        configure(rows[i].config);
        poll_hourly("ila", amplifier("1", serial, rows[i].raw_dark), 1);
        poll_hourly("ila", amplifier("1", serial, rows[i].raw_after), 1);

        struct laser_status laser = laser_of("ila:1", 0);

        check_near(serial, laser.usual_current, 560, 1e-3);
        check_near(serial, laser.limits.value[LIMIT_BOL], 560, 1e-3);
        assert_int_equal(pending()->rescalings.n, rows[i].factor != 0);
        if (rows[i].factor != 0)
            check_near(serial, pending()->rescalings.at[0].factor, rows[i].factor, 0);
    }
}

TEST(a_wrong_attempt_at_a_scale_changes_nothing)
{
    configure(SCALED_CONFIG("1"));
    draw(560, 3);
    draw(5600, 3);
    configure(SCALED_CONFIG("0.01"));
    draw(5600, 3);
    assert_int_equal(laser_of("ila:1", 0).doubt, DOUBT_JUMP);
    configure(SCALED_CONFIG("0.1"));
    draw(5600, 3);
    assert_int_equal(laser_of("ila:1", 0).doubt, DOUBT_NONE);
    assert_near(laser_of("ila:1", 0).usual_current, 560, 1e-3);
    assert_null(pending_event("rescaled"));
}

TEST(a_reading_that_is_dark_only_under_the_old_scale_is_no_failure)
{
    configure(SCALED_CONFIG("1"));
    draw(560, 3);
    configure(SCALED_CONFIG("100"));
    draw(2, 4);
    assert_false(status_of("ila:1").laser_failed);
    assert_int_equal(laser_of("ila:1", 0).doubt, DOUBT_JUMP);
}

TEST(a_new_scale_does_not_make_an_amplifier_look_dark)
{
    struct observation observation = amplifier("1", "A", 56000);

    observation.evidence = EVIDENCE_CURRENT;
    configure(SCALED_CONFIG("1"));
    poll_hourly("ila", observation, 3);
    configure(SCALED_CONFIG("0.01"));
    poll_hourly("ila", observation, 3);
    assert_ledger_of("ila:1", .on = 5 * HOUR);
}

SUITE(fleet_doubt_suite,
      FLEET_CASE(a_new_scale_rescales_what_was_learned_unless_the_device_changed_its_unit),
      FLEET_CASE(a_wrong_attempt_at_a_scale_changes_nothing),
      FLEET_CASE(a_reading_that_is_dark_only_under_the_old_scale_is_no_failure),
      FLEET_CASE(a_new_scale_does_not_make_an_amplifier_look_dark),
      FLEET_CASE(three_doubted_readings_raise_the_doubt_and_three_sound_ones_clear_it),
      FLEET_CASE(markers_do_not_repair_a_failed_laser),
      FLEET_CASE(limits_far_below_the_current_are_doubted_until_the_current_fits_them),
      FLEET_CASE(real_wear_never_brings_a_reported_limit_into_doubt),
      FLEET_CASE(a_doubted_limit_does_not_clear_a_standing_alarm),
      FLEET_CASE(the_text_names_a_scale_only_if_a_power_of_ten_fits))
