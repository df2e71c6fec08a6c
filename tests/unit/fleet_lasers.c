/* Which readings are wear, where the limits come from, and when a laser has failed. */
#include "fixture.h"

static void draw(double current, int polls)
{
    poll_hourly("ila", amplifier("1", "A", current), polls);
}

/* An amplifier that has no state object. */
static struct observation stateless(double current, enum answer input_lit)
{
    struct observation observation = amplifier("1", "A", current);

    observation.evidence = EVIDENCE_CURRENT;
    observation.input_lit = input_lit;
    return observation;
}

static struct observation reporting_limits(double current, double threshold, double max)
{
    struct observation observation = amplifier("1", "A", current);

    observation.lasers.at[0].limit[LIMIT_THRESHOLD] = threshold;
    observation.lasers.at[0].limit[LIMIT_MAX] = max;
    return observation;
}

TEST(three_readings_in_a_row_reach_a_limit)
{
    configure(PLAIN_CONFIG);
    draw(620, 2);
    draw(619, 1);
    draw(620, 2);
    assert_int_equal(laser_of("ila:1", 0).level, WEAR_FINE);
    draw(620, 1);
    assert_int_equal(laser_of("ila:1", 0).level, WEAR_AT_THRESHOLD);
    draw(670, 3);
    assert_int_equal(laser_of("ila:1", 0).level, WEAR_AT_MAX);
    assert_near(laser_of("ila:1", 0).reached_limit, 670, 0);
}

TEST(readings_at_rest_are_shown_but_are_not_wear)
{
    struct observation at_rest[] = { amplifier("1", "A", 700), amplifier("1", "A", 701),
                                     amplifier("1", "A", 702), amplifier("1", "A", 100) };

    at_rest[0].state = STATE_SLEEP;
    at_rest[1].state = STATE_OFF;
    at_rest[2].reduced = true;
    at_rest[3].input_lit = ANSWER_NO;
    configure(PLAIN_CONFIG);
    draw(550, 1);
    for (size_t i = 0; i < COUNT(at_rest); i++) {
        poll_hourly("ila", at_rest[i], 3);
        assert_near(laser_of("ila:1", 0).current, at_rest[i].lasers.at[0].current, 0);
        assert_near(laser_of("ila:1", 0).lit_current, 550, 0);
    }
}

TEST(the_reading_of_an_onu_that_its_olt_cannot_reach_is_not_wear)
{
    configure(PLAIN_CONFIG);
    poll_hourly("olt", with_laser(onu("1", "A", STATE_ON), "1", 12), 1);
    poll_hourly("olt", with_laser(onu("1", "A", STATE_UNKNOWN), "1", 99), 1);
    assert_near(laser_of("olt:1", 0).lit_current, 12, 0);
}

TEST(an_override_outranks_the_model_and_the_model_outranks_the_device)
{
    configure(
        "models: {m: {laser: {bol: 500, threshold: 620}}}\nagents:\n" AGENT("ila", "model: m"));
    POLL("ila", reporting_limits(550, 700, 800));
    override("ila:1", "{\"laser\":{\"bol\":540}}");

    struct laser_status laser = laser_of("ila:1", 0);

    assert_near(laser.limits.value[LIMIT_BOL], 540, 0);
    assert_near(laser.limits.value[LIMIT_THRESHOLD], 620, 0);
    assert_near(laser.limits.value[LIMIT_MAX], 800, 0);
    assert_int_equal(laser.limits.origin[LIMIT_BOL], ORIGIN_OVERRIDE);
    assert_int_equal(laser.limits.origin[LIMIT_THRESHOLD], ORIGIN_MODEL);
    assert_int_equal(laser.limits.origin[LIMIT_MAX], ORIGIN_DEVICE);
    assert_near(laser.unoverridden[LIMIT_BOL], 500, 0);
}

TEST(reported_limits_that_are_zero_or_out_of_order_are_ignored)
{
    configure(PLAIN_CONFIG);
    poll_hourly("olt", reporting_limits(550, 0, 0), 1);
    poll_hourly("olt", reporting_limits(550, 800, 700), 1);
    assert_near(laser_of("olt:1", 0).stated[LIMIT_THRESHOLD], NAN, 0);
    assert_near(laser_of("olt:1", 0).stated[LIMIT_MAX], NAN, 0);
}

TEST(limits_are_learned_from_the_median_of_the_first_readings)
{
    configure(PLAIN_CONFIG);
    poll_hourly("olt", amplifier("1", "A", 275), 1);
    poll_hourly("olt", amplifier("1", "A", 900), 1);
    assert_int_equal(laser_of("olt:1", 0).limits.origin[LIMIT_THRESHOLD], ORIGIN_NONE);
    poll_hourly("olt", amplifier("1", "A", 270), 1);

    struct limits limits = laser_of("olt:1", 0).limits;

    /* These are half of Merkle's 550, 620 and 670 mA. */
    assert_near(limits.value[LIMIT_BOL], 275, 1e-6);
    assert_near(limits.value[LIMIT_THRESHOLD], 310, 1e-6);
    assert_near(limits.value[LIMIT_MAX], 335, 1e-6);
    assert_int_equal(limits.origin[LIMIT_THRESHOLD], ORIGIN_LEARNED);
}

TEST(the_current_scale_applies_to_currents_and_to_reported_limits)
{
    configure("agents:\n" AGENT("ila", "current_scale: 0.1"));
    POLL("ila", reporting_limits(5500, 6200, 6700));
    assert_near(laser_of("ila:1", 0).current, 550, 1e-3);
    assert_near(laser_of("ila:1", 0).stated[LIMIT_THRESHOLD], 620, 1e-3);
}

TEST(a_laser_fails_after_three_dark_readings_and_its_replacement_says_so)
{
    configure(PLAIN_CONFIG);
    draw(550, 1);
    draw(0, 2);
    assert_false(status_of("ila:1").laser_failed);
    draw(0, 1);
    assert_true(status_of("ila:1").laser_failed);
    poll_hourly("ila", amplifier("1", "B", 550), 1);
    assert_true(fleet_replacements(rig.fleet).at[0]->failed);
    assert_false(status_of("ila:1").laser_failed);
}

TEST(without_a_state_object_the_currents_and_the_input_give_the_state)
{
    static const struct {
        double current;
        enum answer input_lit;
        enum state state;
        bool failed;
    } rows[] = {
        { 550, ANSWER_NONE, STATE_ON, false },  { NAN, ANSWER_NONE, STATE_UNKNOWN, false },
        { 0, ANSWER_NO, STATE_OFF, false },     { 0, ANSWER_NONE, STATE_UNKNOWN, false },
        { 0, ANSWER_YES, STATE_UNKNOWN, true },
    };

    configure(PLAIN_CONFIG);
    for (size_t i = 0; i < COUNT(rows); i++) {
        struct observation observation = stateless(rows[i].current, rows[i].input_lit);

        observation.serial = NULL;
        poll_hourly("ila", observation, 3);
        assert_int_equal(status_of("ila:1").state, rows[i].state);
        assert_int_equal(status_of("ila:1").laser_failed, rows[i].failed);
    }
}

TEST(dark_pumps_are_asleep_if_the_model_sleeps)
{
    configure("models: {m: {sleeps: true}}\nagents:\n" AGENT("ila", "model: m"));
    poll_hourly("ila", stateless(550, ANSWER_YES), 1);
    poll_hourly("ila", stateless(0, ANSWER_YES), 4);
    assert_false(status_of("ila:1").laser_failed);
    assert_ledger_of("ila:1", .on = HOUR, .sleep = 3 * HOUR, .cycles = 1);
}

TEST(an_optional_laser_is_not_fitted_until_it_is_seen_lit)
{
    struct observation observation = with_laser(amplifier("1", "A", 550), "2", 0);

    observation.lasers.at[1].optional = true;
    configure(PLAIN_CONFIG);
    POLL("ila", observation);
    assert_int_equal(status_of("ila:1").laser_count, 1);
    observation.lasers.at[1].current = 580;
    poll_hourly("ila", observation, 1);
    assert_int_equal(status_of("ila:1").laser_count, 2);
    assert_near(status_of("ila:1").highest_current, 580, 0);
}

TEST(a_unit_keeps_64_lasers_in_natural_order)
{
    struct observation observation = onu("1", "A", STATE_ON);

    for (int number = 70; number > 0; number--)
        observation = with_laser(observation, arena_printf(&rig.arena, "%d", number), number);
    configure(PLAIN_CONFIG);
    POLL("olt", observation);
    assert_int_equal(status_of("olt:1").laser_count, 64);
    for (size_t i = 0; i < 64; i++)
        assert_near(laser_of("olt:1", i).current, 7 + (double)i, 0);
}

TEST(a_laser_is_read_more_often_as_it_nears_its_threshold)
{
    static const struct {
        double current;
        int64_t interval;
    } rows[] = { { 550, HOUR }, { 595, HOUR / 2 }, { 619, HOUR / 12 },
                 { 625, 0 },    { 625, 0 },        { 625, HOUR } };

    configure("poll: {current_interval: 1h}\n" PLAIN_CONFIG);
    for (size_t i = 0; i < COUNT(rows); i++) {
        draw(rows[i].current, 1);
        assert_int_equal(observe_read_interval(device_named("ila:1")), rows[i].interval);
    }
}

SUITE(fleet_lasers_suite, FLEET_CASE(three_readings_in_a_row_reach_a_limit),
      FLEET_CASE(readings_at_rest_are_shown_but_are_not_wear),
      FLEET_CASE(the_reading_of_an_onu_that_its_olt_cannot_reach_is_not_wear),
      FLEET_CASE(an_override_outranks_the_model_and_the_model_outranks_the_device),
      FLEET_CASE(reported_limits_that_are_zero_or_out_of_order_are_ignored),
      FLEET_CASE(limits_are_learned_from_the_median_of_the_first_readings),
      FLEET_CASE(the_current_scale_applies_to_currents_and_to_reported_limits),
      FLEET_CASE(a_laser_fails_after_three_dark_readings_and_its_replacement_says_so),
      FLEET_CASE(without_a_state_object_the_currents_and_the_input_give_the_state),
      FLEET_CASE(dark_pumps_are_asleep_if_the_model_sleeps),
      FLEET_CASE(an_optional_laser_is_not_fitted_until_it_is_seen_lit),
      FLEET_CASE(a_unit_keeps_64_lasers_in_natural_order),
      FLEET_CASE(a_laser_is_read_more_often_as_it_nears_its_threshold))
