/* The signs of trouble that need no limit: a fast rise, a loss of output and an unexplained step.
 */
#include "check.h"

#include "model/output_loss.h"
#include "model/signs.h"
#include "simulated_laser.h"

enum { DAYS = 200, LAST_DAY = DAYS - 1, EVENT_DAY = 170 };

static struct simulated_laser laser;

static double sign_of(double (*find)(const struct ageing *, bool), bool standing)
{
    struct ageing ageing = laser_estimate(&laser);
    double size = find(&ageing, standing);

    ageing_free(&ageing);
    return size;
}

static double output_loss(const struct ageing *ageing, bool standing)
{
    return output_loss_find(laser.samples, laser.n, ageing, standing);
}

/* Makes the current grow by that fraction a week, over the last two weeks. */
static void plant_rise(double per_week)
{
    for (size_t day = laser.n - 14; day < laser.n; day++)
        laser_step(&laser, day, pow(1 + per_week, 1 / 7.0));
}

/* Starts a pump whose output falls by so many dB on EVENT_DAY, at the same current. */
static void start_pump_losing(double loss)
{
    laser_start_pump(&laser, DAYS);
    for (size_t day = 0; day < DAYS; day++)
        laser.samples[day].output_power = PUMP_DBM - (day < EVENT_DAY ? 0 : loss);
}

/* Returns the day of the latest large step that nothing explains, or NAN. */
static double unexplained_step_day(void)
{
    struct ageing ageing = laser_estimate(&laser);
    const struct ageing_point *step = signs_unexplained_step(&ageing);
    double day = step ? day_of_hour(step->hours) : NAN;

    ageing_free(&ageing);
    return day;
}

TEST(ordinary_wear_shows_no_sign_on_any_day)
{
    laser_start_pump(&laser, DAYS);
    laser_wear(&laser, 0, 0.05 / 365);
    laser_change_output(&laser, 0, PUMP_DBM);
    for (laser.n = 0; laser.n <= DAYS; laser.n++) {
        assert_near(sign_of(signs_fast_rise, false), 0, 0);
        assert_near(sign_of(output_loss, false), 0, 0);
        assert_near(unexplained_step_day(), NAN, 0);
    }
}

TEST(a_fast_rise_is_found_with_its_weekly_pace)
{
    static const double paces[] = { 0.03, 0.1, 0.3 };

    for (size_t i = 0; i < COUNT(paces); i++) {
        laser_start_pump(&laser, DAYS);
        plant_rise(paces[i]);
        assert_near(sign_of(signs_fast_rise, false), paces[i], 0.006);
    }
}

/* The current goes from 6 to 9 mA, so it moves on only three of the fourteen days. */
TEST(a_fast_rise_is_found_in_whole_milliamperes)
{
    laser_start(&laser, KIND_ONU, 6, 0.002, DAYS, 1);
    laser_add_seasons(&laser, 0, 0);
    plant_rise(sqrt(1.5) - 1);
    for (size_t day = 0; day < DAYS; day++)
        laser.samples[day].current = round(laser.samples[day].current);

    struct ageing ageing = laser_estimate(&laser);

    assert_near(signs_fast_rise(&ageing, false), 0.22, 0.03);
    assert_near(ageing.ratio, 1.5, 0.15);
    ageing_free(&ageing);
}

/* Without its two largest days, a week has five sevenths of its rise. So 1% needs 1.4% a week. */
TEST(a_fast_rise_needs_one_percent_to_begin_and_less_to_stay)
{
    static const struct {
        double per_week;
        bool begins, stays;
    } rows[] = { { 0.015, true, true }, { 0.013, false, true }, { 0.005, false, false } };

    for (size_t i = 0; i < COUNT(rows); i++) {
        laser_start(&laser, KIND_EDFA, 550.123, 1e-5, DAYS, 1);
        laser_add_seasons(&laser, 0, 0);
        plant_rise(rows[i].per_week);
        assert_int_equal(sign_of(signs_fast_rise, false) > 0, rows[i].begins);
        assert_int_equal(sign_of(signs_fast_rise, true) > 0, rows[i].stays);
    }
}

TEST(a_rise_within_the_noise_is_not_a_fast_rise)
{
    laser_start(&laser, KIND_EDFA, PUMP_MA, 0.02, DAYS, 1);
    laser_add_seasons(&laser, 0, 0);
    plant_rise(0.03);
    assert_near(sign_of(signs_fast_rise, false), 0, 0);
}

TEST(a_step_on_any_recent_day_is_not_a_fast_rise)
{
    for (size_t day = LAST_DAY - 10; day <= LAST_DAY; day++) {
        laser_start_pump(&laser, DAYS);
        laser_step(&laser, day, 1.1);
        assert_near(sign_of(signs_fast_rise, false), 0, 0);

        /* A step in the middle of a day shows in the means of two days. */
        laser_step(&laser, day + 1, 1.1);
        assert_near(sign_of(signs_fast_rise, false), 0, 0);
    }
}

TEST(a_load_that_grows_each_day_is_not_a_fast_rise)
{
    laser_start_pump(&laser, DAYS);
    for (size_t day = 0; day < DAYS; day++)
        laser_set_output(&laser, day, PUMP_DBM + 0.1 * fmax((double)day - (LAST_DAY - 10), 0));
    assert_near(sign_of(signs_fast_rise, false), 0, 0);
}

TEST(a_heat_wave_is_not_a_fast_rise)
{
    laser_start(&laser, KIND_ONU, 20, 0.001, DAYS, 1);
    for (size_t day = 0; day < DAYS; day++)
        laser_set_temperature(&laser, day, ROOM_CELSIUS + fmax((double)day - (LAST_DAY - 10), 0));
    assert_near(sign_of(signs_fast_rise, false), 0, 0);
}

TEST(output_loss_needs_half_a_decibel_to_begin_and_less_to_stay)
{
    static const struct {
        double loss, begins, stays;
    } rows[] = { { 2, 2, 2 }, { 0.5, 0.5, 0.5 }, { 0.4, 0, 0.4 }, { 0.1, 0, 0 }, { -1, 0, 0 } };

    for (size_t i = 0; i < COUNT(rows); i++) {
        start_pump_losing(rows[i].loss);
        assert_near(sign_of(output_loss, false), rows[i].begins, 0.01);
        assert_near(sign_of(output_loss, true), rows[i].stays, 0.01);
    }
}

TEST(a_pump_at_its_clamp_shows_its_wear_as_output_loss)
{
    laser_start_pump(&laser, DAYS);
    for (size_t day = 0; day < DAYS; day++)
        laser.samples[day].output_power = PUMP_DBM - 0.01 * fmax((double)day - (LAST_DAY - 100), 0);
    assert_near(sign_of(output_loss, false), 1, 0.05);
}

TEST(a_lowered_set_point_is_not_output_loss)
{
    laser_start_pump(&laser, DAYS);
    laser_change_output(&laser, EVENT_DAY, PUMP_DBM - 1);
    assert_near(sign_of(output_loss, false), 0, 0);
}

/* The set point falls by 0.6 dB, which takes 7.7% off the current. Wear then adds 12%. */
TEST(a_lowered_set_point_is_not_output_loss_once_wear_has_restored_the_current)
{
    laser_start_pump(&laser, DAYS);
    laser_change_output(&laser, 50, PUMP_DBM - 0.6);
    laser_wear(&laser, 50, 0.12 / 150);
    assert_near(sign_of(output_loss, false), 0, 0);
}

TEST(an_output_that_falls_with_the_input_is_not_output_loss)
{
    start_pump_losing(1);
    for (size_t day = 0; day < DAYS; day++)
        laser.samples[day].input_power = PUMP_INPUT_DBM - (day < EVENT_DAY ? 0 : 1);
    assert_near(sign_of(output_loss, false), 0, 0);
}

/* A current that is 3% lower has fallen by 2.7% beyond its noise. If only a tenth of the current
 * follows the output, that explains a fall of the output by 27%, which is 1.37 dB. */
TEST(a_small_fall_of_the_input_or_the_current_excuses_only_what_it_can_explain)
{
    static const struct {
        size_t from;
        double input_fall, current_factor, loss;
    } rows[] = { { EVENT_DAY, 0.3, 1, 4.7 },
                 { EVENT_DAY, 0, 0.97, 3.63 },
                 { EVENT_DAY + 15, 6, 1, 5 },
                 { EVENT_DAY, 0, 0.8, 0 } };

    for (size_t i = 0; i < COUNT(rows); i++) {
        start_pump_losing(5);
        laser_step(&laser, rows[i].from, rows[i].current_factor);
        for (size_t day = 0; day < DAYS; day++)
            laser.samples[day].input_power =
                PUMP_INPUT_DBM - (day < rows[i].from ? 0 : rows[i].input_fall);
        assert_near(sign_of(output_loss, false), rows[i].loss, 0.15);
    }
}

/* A repair adds 10% to the current. Later, fewer channels take that 10% off again. */
TEST(an_output_that_falls_with_the_current_is_not_lost_although_the_current_was_once_as_low)
{
    start_pump_losing(1);
    laser_step(&laser, 50, 1.1);
    laser_step(&laser, EVENT_DAY, 1 / 1.1);
    assert_near(sign_of(output_loss, false), 0, 0);
}

/* The correction for the temperature leaves the current with small falls. */
TEST(an_uncooled_laser_shows_its_output_loss_through_the_seasons)
{
    laser_start(&laser, KIND_ONU, 20, 0.007, MAX_SIMULATED_DAYS, 1);
    laser_add_seasons(&laser, 10, 2);
    for (size_t day = 0; day < laser.n; day++)
        laser.samples[day].output_power = 2 - 1.2 * pow((double)day / (double)laser.n, 2);
    assert_near(sign_of(output_loss, false), 1.2, 0.3);
}

TEST(an_output_that_goes_dark_is_lost_unless_it_never_showed_light)
{
    start_pump_losing(PUMP_DBM + 40);
    assert_near(sign_of(output_loss, false), PUMP_DBM + 40, 0.01);
    for (size_t day = 0; day < DAYS; day++)
        laser.samples[day].output_power = day < EVENT_DAY ? -36 : -40;
    assert_near(sign_of(output_loss, false), 0, 0);
}

TEST(a_laser_of_a_few_days_needs_a_larger_rise)
{
    static const double per_day[] = { 0.004, 0.02 };

    for (size_t i = 0; i < COUNT(per_day); i++) {
        laser_start_pump(&laser, 10);
        laser_wear(&laser, 0, per_day[i]);
        assert_int_equal(sign_of(signs_fast_rise, false) > 0, i);
    }
}

TEST(one_low_reading_of_the_output_is_not_output_loss)
{
    start_pump_losing(0);
    laser.samples[LAST_DAY].output_power -= 3;
    assert_near(sign_of(output_loss, false), 0, 0);
}

TEST(the_latest_large_step_is_reported_whether_up_or_down)
{
    laser_start_pump(&laser, DAYS);
    laser_step(&laser, 50, 1.15);
    assert_near(unexplained_step_day(), 50, 0);
    laser_step(&laser, 100, 0.85);
    assert_near(unexplained_step_day(), 100, 0);
    laser_step(&laser, 150, 1.03);
    assert_near(unexplained_step_day(), 100, 0);
}

TEST(a_step_that_the_load_explains_is_not_reported)
{
    laser_start_pump(&laser, DAYS);
    laser_change_output(&laser, EVENT_DAY, PUMP_DBM + 3);
    assert_near(unexplained_step_day(), NAN, 0);
}

SUITE(signs_suite, CASE(ordinary_wear_shows_no_sign_on_any_day),
      CASE(a_fast_rise_is_found_with_its_weekly_pace),
      CASE(a_fast_rise_needs_one_percent_to_begin_and_less_to_stay),
      CASE(a_rise_within_the_noise_is_not_a_fast_rise),
      CASE(a_step_on_any_recent_day_is_not_a_fast_rise),
      CASE(a_load_that_grows_each_day_is_not_a_fast_rise), CASE(a_heat_wave_is_not_a_fast_rise),
      CASE(output_loss_needs_half_a_decibel_to_begin_and_less_to_stay),
      CASE(a_fast_rise_is_found_in_whole_milliamperes),
      CASE(a_pump_at_its_clamp_shows_its_wear_as_output_loss),
      CASE(a_lowered_set_point_is_not_output_loss),
      CASE(a_lowered_set_point_is_not_output_loss_once_wear_has_restored_the_current),
      CASE(an_output_that_falls_with_the_input_is_not_output_loss),
      CASE(a_small_fall_of_the_input_or_the_current_excuses_only_what_it_can_explain),
      CASE(an_output_that_falls_with_the_current_is_not_lost_although_the_current_was_once_as_low),
      CASE(an_uncooled_laser_shows_its_output_loss_through_the_seasons),
      CASE(an_output_that_goes_dark_is_lost_unless_it_never_showed_light),
      CASE(a_laser_of_a_few_days_needs_a_larger_rise),
      CASE(one_low_reading_of_the_output_is_not_output_loss),
      CASE(the_latest_large_step_is_reported_whether_up_or_down),
      CASE(a_step_that_the_load_explains_is_not_reported))
