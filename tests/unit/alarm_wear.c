/* The alarms that follow from a laser's assessment. Each must say what was seen, why that points to
 * wear, and what to do by when. */
#include "fixture.h"

#define LEAD_TIME_CONFIG "alarms: {lead_time: 100d}\n" PLAIN_CONFIG
#define WITH_LIMITS(limits) "models: {m: {laser: {" limits "}}}\nagents:\n" AGENT("ila", "model: m")

static void start(double current)
{
    configure(LEAD_TIME_CONFIG);
    poll_hourly("ila", amplifier("1", "A", current), 3);
}

static void assert_lacks(const char *text, const char *part)
{
    if (strstr(text, part))
        fail_msg("\"%s\" is in \"%s\"", part, text);
}

/* Returns a forecast for a pump that needed 300 mA at its light load, and now needs 15% more. */
static struct laser_forecast worn_at_light_load(void)
{
    struct laser_forecast forecast = forecast_in(-YEAR);

    forecast.baseline = 300;
    forecast.level = 345;
    forecast.worn = true;
    return forecast;
}

TEST(the_data_sheets_ratio_is_major_at_any_load)
{
    start(345);
    deliver_forecast("ila:1", "1", worn_at_light_load());

    const char *text = wear_text("ila:1", SEVERITY_MAJOR);

    assert_contains(text, "draws 345 mA, which is 15.0% more than it first needed");
    assert_contains(text, "at any load");
    assert_contains(text, "Replace the unit (serial A) at the next maintenance window.");
}

/* The new limit is 800 / 550, or 45%. A reload reviews the alarms before any forecast is made. */
TEST(a_reload_that_states_a_wider_ratio_does_not_escalate_the_old_warning)
{
    struct laser_forecast worn = worn_at_light_load();

    worn.threshold = 800;
    worn.limit_stated = false;
    configure(WITH_LIMITS("threshold: 800"));
    poll_hourly("ila", amplifier("1", "A", 345), 3);
    deliver_forecast("ila:1", "1", worn);
    assert_contains(wear_text("ila:1", SEVERITY_WARNING), "assumed limit is 12.7%");
    configure(WITH_LIMITS("bol: 550, threshold: 800"));
    assert_contains(wear_text("ila:1", SEVERITY_WARNING), "assumed limit is 12.7%");
}

TEST(wear_from_before_a_fall_may_be_that_of_an_unrecorded_swap)
{
    start(345);
    DELIVER_SIGNS("ila:1", "1", worn_at_light_load(), [SIGN_STEP] = -0.1F,
                  [SIGN_STEP_TIME] = (float)in_hours(START - 31 * DAY));
    assert_contains(wear_text("ila:1", SEVERITY_MAJOR), "fell by 10% on 2023-12-01");
    assert_contains(wear_text("ila:1", SEVERITY_MAJOR), "`lifetimectl replace` clears the alarm");
}

TEST(a_fast_rise_is_minor_until_a_stated_limit_is_a_month_away)
{
    start(580);
    DELIVER_SIGNS("ila:1", "1", forecast_in(YEAR), [SIGN_FAST_RISE] = 0.02F);
    assert_contains(wear_text("ila:1", SEVERITY_MINOR), "risen by 2.0% in a week");
    assert_contains(wear_text("ila:1", SEVERITY_MINOR), "how a laser begins to fail");
    assert_contains(wear_text("ila:1", SEVERITY_MINOR), "Check the unit today");
    DELIVER_SIGNS("ila:1", "1", forecast_in(31 * DAY), [SIGN_FAST_RISE] = 0.02F);
    assert_contains(wear_text("ila:1", SEVERITY_MINOR), "replace the unit by 2024-01-22");
    DELIVER_SIGNS("ila:1", "1", forecast_in(29 * DAY), [SIGN_FAST_RISE] = 0.02F);
    assert_contains(wear_text("ila:1", SEVERITY_MAJOR), "Replace the unit (serial A) now");
}

TEST(a_fast_rise_stays_urgent_once_it_has_passed_a_limit)
{
    start(345);
    DELIVER_SIGNS("ila:1", "1", worn_at_light_load(), [SIGN_FAST_RISE] = 0.08F);
    assert_contains(wear_text("ila:1", SEVERITY_MAJOR), "risen by 8.0% in a week");
    assert_contains(wear_text("ila:1", SEVERITY_MAJOR), "Replace the unit (serial A) now");
    poll_hourly("ila", amplifier("1", "A", 625), 3);
    assert_contains(wear_text("ila:1", SEVERITY_MAJOR), "threshold of 620 mA");
    assert_contains(wear_text("ila:1", SEVERITY_MAJOR), "Replace the unit (serial A) now");
}

TEST(a_fast_rise_towards_an_assumed_limit_stays_minor)
{
    configure(LEAD_TIME_CONFIG);
    POLL("olt", amplifier("1", "A", 600));
    DELIVER_SIGNS("olt:1", "1", forecast_assumed(forecast_in(5 * DAY)), [SIGN_FAST_RISE] = 0.05F);
    assert_lacks(wear_text("olt:1", SEVERITY_MINOR), "eplace");
}

TEST(lost_output_is_minor_unless_another_pump_was_turned_down)
{
    configure(LEAD_TIME_CONFIG);
    POLL("ila", with_laser(amplifier("1", "A", 550), "2", 550));
    DELIVER_SIGNS("ila:1", "1", forecast_flat(), [SIGN_OUTPUT_LOSS] = 0.7F);
    deliver_forecast("ila:1", "2", forecast_flat());
    assert_true(is_clear("ila:1", ALARM_LASER_WEAR));
    DELIVER_SIGNS("ila:1", "2", forecast_flat(), [SIGN_OUTPUT_LOSS] = 0.7F);
    assert_contains(wear_text("ila:1", SEVERITY_MINOR), "output has fallen by 0.7 dB");
    assert_contains(wear_text("ila:1", SEVERITY_MINOR), "power meter within a month");
    DELIVER_SIGNS("ila:1", "1", forecast_flat(), [SIGN_OUTPUT_LOSS] = 3);
    assert_contains(wear_text("ila:1", SEVERITY_MINOR), "power meter today");
}

TEST(a_slope_unlike_the_peers_is_a_warning)
{
    start(570);
    DELIVER_SIGNS("ila:1", "1",
                  forecast_in(YEAR), [SIGN_STEEP_SLOPE] = 0.01F, [SIGN_PEER_SLOPE] = -0.0001F);
    assert_contains(wear_text("ila:1", SEVERITY_WARNING), "against 0.0% for similar lasers");
    assert_contains(wear_text("ila:1", SEVERITY_WARNING), "often defective");
    assert_contains(wear_text("ila:1", SEVERITY_WARNING), "Check the unit within a month");
}

TEST(a_threshold_that_load_has_reached_orders_no_new_unit)
{
    struct laser_forecast loaded = forecast_flat();

    loaded.baseline = 630;
    loaded.level = 630 * 1.01F;
    start(636);
    DELIVER_SIGNS("ila:1", "1", loaded, [SIGN_LOADED_CURRENT] = 630);

    const char *text = wear_text("ila:1", SEVERITY_MAJOR);

    assert_contains(text, "a new unit will not help");
    assert_contains(text, "A new laser would draw about 630 mA");
    assert_contains(text, "Lower the output");
    assert_lacks(text, "Replace");

    /* The load that was assessed does not explain this current. */
    poll_hourly("ila", amplifier("1", "A", 700), 3);
    assert_contains(wear_text("ila:1", SEVERITY_CRITICAL), "Replace the unit (serial A) now");
}

TEST(a_threshold_says_whether_it_was_reached_by_a_jump_or_by_wear)
{
    struct laser_forecast worn = forecast_in(0);

    start(625);
    deliver_forecast("ila:1", "1", forecast_flat());
    assert_contains(wear_text("ila:1", SEVERITY_MAJOR), "It drew about 550 mA until lately");
    worn.level = 625;
    deliver_forecast("ila:1", "1", worn);
    advance(DAY);
    sweep();
    assert_contains(wear_text("ila:1", SEVERITY_MAJOR), "Wear has added 13.6%");
}

TEST(a_threshold_without_wear_says_whether_the_current_stepped_or_was_always_high)
{
    struct laser_forecast flat = forecast_flat();

    flat.baseline = 650;
    flat.level = 650;
    configure(LEAD_TIME_CONFIG);
    for (int i = 0; i < 3; i++)
        POLL("ila", amplifier("1", "A", 500), amplifier("2", "B", 650));
    for (int i = 0; i < 3; i++)
        POLL("ila", amplifier("1", "A", 650), amplifier("2", "B", 650));
    advance(DAY);
    DELIVER_SIGNS("ila:1", "1",
                  flat, [SIGN_STEP] = 0.3F, [SIGN_STEP_TIME] = (float)in_hours(START));
    deliver_forecast("ila:2", "1", flat);
    assert_contains(wear_text("ila:1", SEVERITY_MAJOR), "rose by 30% on 2024-01-01");
    assert_contains(wear_text("ila:1", SEVERITY_MAJOR), "may be damaged");
    assert_contains(wear_text("ila:2", SEVERITY_MAJOR), "about as much when it was first seen");
}

TEST(an_alarm_says_if_the_load_was_not_measured)
{
    struct laser_forecast worn = worn_at_light_load();

    start(345);
    deliver_forecast("ila:1", "1", worn);
    assert_lacks(wear_text("ila:1", SEVERITY_MAJOR), "Check first");
    worn.load_unmeasured = true;
    advance(DAY);
    deliver_forecast("ila:1", "1", worn);
    assert_contains(wear_text("ila:1", SEVERITY_MAJOR), "at the same reported load");
    assert_contains(wear_text("ila:1", SEVERITY_MAJOR), "Check first for added channels");
}

TEST(a_major_alarm_leaves_out_the_lesser_rules_of_other_lasers)
{
    configure(LEAD_TIME_CONFIG);
    poll_hourly("ila", with_laser(amplifier("1", "A", 600), "2", 600), 3);
    deliver_forecast("ila:1", "1", forecast_in(90 * DAY));
    deliver_forecast("ila:1", "2", forecast_in(50 * DAY));
    assert_contains(wear_text("ila:1", SEVERITY_WARNING), "about 2024-03-31. Laser 2 draws");
    assert_contains(wear_text("ila:1", SEVERITY_WARNING), "replace the unit by 2024-02-10");
    poll_hourly("ila", with_laser(amplifier("1", "A", 600), "2", 625), 3);
    assert_lacks(wear_text("ila:1", SEVERITY_MAJOR), "Laser 1");
}

TEST(a_step_is_suspect_for_a_week_and_is_not_wear)
{
    start(600);
    DELIVER_SIGNS(
        "ila:1", "1",
        forecast_flat(), [SIGN_STEP] = 0.09F, [SIGN_STEP_TIME] = (float)in_hours(rig.now));

    const char *text = raised("ila:1", ALARM_SUSPECT_READING, SEVERITY_WARNING)->text;

    assert_contains(text, "rose by 9% on 2024-01-01");
    assert_contains(text, "added channels");
    assert_true(is_clear("ila:1", ALARM_LASER_WEAR));
    advance(7 * DAY - HOUR);
    sweep();
    assert_false(is_clear("ila:1", ALARM_SUSPECT_READING));
    advance(HOUR);
    sweep();
    assert_true(is_clear("ila:1", ALARM_SUSPECT_READING));
    DELIVER_SIGNS(
        "ila:1", "1",
        forecast_flat(), [SIGN_STEP] = -0.09F, [SIGN_STEP_TIME] = (float)in_hours(rig.now));
    assert_contains(raised("ila:1", ALARM_SUSPECT_READING, SEVERITY_WARNING)->text, "or a swap");
}

SUITE(alarm_wear_suite, FLEET_CASE(the_data_sheets_ratio_is_major_at_any_load),
      FLEET_CASE(a_reload_that_states_a_wider_ratio_does_not_escalate_the_old_warning),
      FLEET_CASE(wear_from_before_a_fall_may_be_that_of_an_unrecorded_swap),
      FLEET_CASE(a_fast_rise_is_minor_until_a_stated_limit_is_a_month_away),
      FLEET_CASE(a_fast_rise_stays_urgent_once_it_has_passed_a_limit),
      FLEET_CASE(a_fast_rise_towards_an_assumed_limit_stays_minor),
      FLEET_CASE(lost_output_is_minor_unless_another_pump_was_turned_down),
      FLEET_CASE(a_slope_unlike_the_peers_is_a_warning),
      FLEET_CASE(a_threshold_that_load_has_reached_orders_no_new_unit),
      FLEET_CASE(a_threshold_says_whether_it_was_reached_by_a_jump_or_by_wear),
      FLEET_CASE(a_threshold_without_wear_says_whether_the_current_stepped_or_was_always_high),
      FLEET_CASE(an_alarm_says_if_the_load_was_not_measured),
      FLEET_CASE(a_major_alarm_leaves_out_the_lesser_rules_of_other_lasers),
      FLEET_CASE(a_step_is_suspect_for_a_week_and_is_not_wear))
