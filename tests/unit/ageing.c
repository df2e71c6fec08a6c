/* These tests plant wear among changes of load, temperature and steps, and check that the ageing
 * ratio holds the wear alone. */
#include "check.h"

#include "base/random.h"
#include "simulated_laser.h"

/* A year of samples has 364 days between its ends. The planted wear adds 5% in that time. */
enum { DAYS = 365 };
#define WEAR_PER_DAY (0.05 / (DAYS - 1))
#define WORN_RATIO 1.05

/* This is a tenth of the planted wear, and five times a pump's noise. */
#define TOLERANCE 0.005

static struct simulated_laser laser;

static void start_wearing_pump(void)
{
    laser_start_pump(&laser, DAYS);
    laser_wear(&laser, 0, WEAR_PER_DAY);
}

static double estimated_ratio(void)
{
    struct ageing ageing = laser_estimate(&laser);
    double ratio = ageing.ratio;

    ageing_free(&ageing);
    return ratio;
}

static size_t count_steps(const struct ageing *ageing)
{
    size_t steps = 0;

    for (size_t i = 0; i < ageing->n; i++)
        if (ageing->points[i].step != 0)
            steps++;
    return steps;
}

static void round_to_whole_milliamperes(void)
{
    for (size_t i = 0; i < laser.n; i++)
        laser.samples[i].current = round(laser.samples[i].current);
}

TEST(the_ratio_starts_at_one_and_follows_the_wear)
{
    start_wearing_pump();

    struct ageing ageing = laser_estimate(&laser);

    assert_true(ageing_is_known(&ageing));
    assert_int_equal(ageing.n, DAYS);
    for (size_t day = 0; day < DAYS; day++)
        assert_near(exp(ageing.points[day].log_ratio), 1 + WEAR_PER_DAY * (double)day, 0.007);
    assert_near(ageing.ratio, WORN_RATIO, TOLERANCE);
    assert_near(ageing.baseline, PUMP_MA, TOLERANCE * PUMP_MA);
    assert_near(ageing.noise, 0.001, 0.0003);
    ageing_free(&ageing);
}

TEST(fewer_than_two_samples_give_no_ratio)
{
    for (size_t days = 0; days <= 2; days++) {
        laser_start(&laser, KIND_EDFA, PUMP_MA, 0, days, 1);

        struct ageing ageing = laser_estimate(&laser);

        assert_int_equal(ageing_is_known(&ageing), days == 2);
        ageing_free(&ageing);
    }
}

TEST(wear_is_recovered_while_channels_are_added_and_dropped)
{
    static const double dbm[] = { 14, 17, 12, 18, 20 };

    start_wearing_pump();
    for (size_t day = 0; day < DAYS; day++)
        laser_set_output(&laser, day, dbm[day * COUNT(dbm) / DAYS]);

    struct ageing ageing = laser_estimate(&laser);

    /* A new pump needs 550 (0.4 + 0.6 P / 50.12 mW), which is 385.4 mA at 14 dBm and 878.4 mA at
     * 20 dBm. */
    assert_near(ageing.ratio, WORN_RATIO, TOLERANCE);
    assert_near(ageing.first_current, 385.4, TOLERANCE * 385.4);
    assert_near(ageing.baseline, 878.4, TOLERANCE * 878.4);
    assert_near(ageing.latest_current, 878.4, TOLERANCE * 878.4);
    ageing_free(&ageing);
}

/* The load has no steps here, so only the right form of the response can take it out. */
TEST(the_load_is_fitted_as_a_line_in_milliwatts)
{
    start_wearing_pump();
    for (size_t day = 0; day < DAYS; day++)
        laser_set_output(&laser, day, PUMP_DBM + 4 * sin(2 * M_PI * (double)day / 73));

    struct ageing ageing = laser_estimate(&laser);

    assert_near(ageing.response.mean[TERM_OUTPUT], PUMP_LOAD_SHARE, 0.01);
    for (const struct ageing_point *point = ageing.points; point < ageing.points + ageing.n;
         point++)
        assert_near(exp(point->log_ratio), 1 + WEAR_PER_DAY * day_of_hour(point->hours), 0.01);
    ageing_free(&ageing);
}

TEST(wear_is_recovered_while_the_input_fades)
{
    start_wearing_pump();
    for (size_t day = 0; day < DAYS; day++) {
        double fade = 2 * (double)day / DAYS + 0.5 * sin(2 * M_PI * (double)day / 60);

        laser_set_input(&laser, day, PUMP_INPUT_DBM - fade);
    }

    struct ageing ageing = laser_estimate(&laser);

    assert_near(ageing.response.mean[TERM_INPUT], -PUMP_PER_DB, 0.003);
    assert_near(ageing.ratio, WORN_RATIO, TOLERANCE);
    ageing_free(&ageing);
}

TEST(wear_is_recovered_through_the_seasons_of_a_year)
{
    static const struct {
        enum kind kind;
        double current, per_kelvin;
    } rows[] = { { KIND_EDFA, PUMP_MA, PUMP_PER_KELVIN },
                 { KIND_ONU, 20, UNCOOLED_PER_KELVIN },
                 { KIND_OTHER, 20, UNCOOLED_PER_KELVIN } };

    for (size_t i = 0; i < COUNT(rows); i++) {
        laser_start(&laser, rows[i].kind, rows[i].current, 0.001, DAYS, 1);
        laser_wear(&laser, 0, WEAR_PER_DAY);
        laser_add_seasons(&laser, 10, 2);

        struct ageing ageing = laser_estimate(&laser);

        assert_near(ageing.response.mean[TERM_TEMPERATURE], rows[i].per_kelvin, 0.0003);
        assert_near(ageing.ratio, WORN_RATIO, TOLERANCE);
        assert_near(ageing.baseline, rows[i].current, 2 * TOLERANCE * rows[i].current);
        assert_false(ageing.meters.season_unknown);
        ageing_free(&ageing);
    }
}

/* From winter to summer, the temperature rises along with the wear. */
static void check_wear_until_summer(enum kind kind, double current)
{
    laser_start(&laser, kind, current, 0.001, 183, 1);
    laser_wear(&laser, 0, 0.05 / 182);
    laser_add_seasons(&laser, 10, 2);

    /* The wear and the season rise together, so the fit may put some wear down to the season. */
    assert_true(estimated_ratio() > 1 && estimated_ratio() < WORN_RATIO + 2 * TOLERANCE);
}

TEST(a_pumps_first_summer_never_overstates_its_wear)
{
    check_wear_until_summer(KIND_EDFA, PUMP_MA);
}

TEST(an_uncooled_lasers_first_summer_never_overstates_its_wear)
{
    check_wear_until_summer(KIND_ONU, 20);
}

TEST(one_impossible_power_reading_does_not_hide_the_wear)
{
    static const struct {
        double output, input;
    } rows[] = { { -200, PUMP_INPUT_DBM }, { 6553.5, PUMP_INPUT_DBM }, { PUMP_DBM, 6553.5 } };

    for (size_t i = 0; i < COUNT(rows); i++) {
        start_wearing_pump();
        laser_add_seasons(&laser, 5, 1);
        laser_change_output(&laser, 0, PUMP_DBM);
        for (size_t day = 0; day < DAYS; day++)
            laser_set_input(&laser, day, PUMP_INPUT_DBM);
        laser.samples[100].output_power = rows[i].output;
        laser.samples[100].input_power = rows[i].input;

        struct laser_forecast got = laser_assess(&laser, NULL, NULL).forecast;

        assert_near(got.baseline, PUMP_MA, TOLERANCE * PUMP_MA);
        assert_true(got.rising);
    }
}

TEST(wear_is_recovered_when_all_conditions_change_and_the_meters_round)
{
    start_wearing_pump();
    laser_add_seasons(&laser, 8, 2);
    for (size_t day = 0; day < DAYS; day++) {
        struct sample *sample = &laser.samples[day];

        laser_set_output(&laser, day, day < 100 ? 15.03 : day < 250 ? 16.48 : 18.26);
        laser_set_input(&laser, day, day < 170 ? -10.02 : -11.57);
        sample->temperature = round(sample->temperature);
        sample->output_power = round(10 * sample->output_power + random_normal(&laser.seed)) / 10;
        sample->input_power = round(10 * sample->input_power + random_normal(&laser.seed)) / 10;
    }
    assert_near(estimated_ratio(), WORN_RATIO, 2 * TOLERANCE);
}

TEST(an_unexplained_step_is_joined_and_moves_the_baseline)
{
    static const double factors[] = { 1.02, 1.2, 0.98, 0.7 };

    for (size_t i = 0; i < COUNT(factors); i++) {
        start_wearing_pump();
        laser_step(&laser, 200, factors[i]);

        struct ageing ageing = laser_estimate(&laser);

        assert_int_equal(count_steps(&ageing), 1);
        assert_near(exp(ageing.points[200].unexplained), factors[i], 0.002);
        assert_near(ageing.ratio, WORN_RATIO, TOLERANCE);
        assert_near(ageing.first_current, PUMP_MA, TOLERANCE * PUMP_MA);
        assert_near(ageing.baseline, factors[i] * PUMP_MA, TOLERANCE * PUMP_MA);
        ageing_free(&ageing);
    }
}

TEST(a_staircase_of_added_channels_is_not_wear)
{
    laser_start_pump(&laser, DAYS);
    for (size_t day = 30; day < DAYS; day += 40)
        laser_step(&laser, day, 1.03);
    assert_near(estimated_ratio(), 1, TOLERANCE);
}

/* The step comes at noon, so the mean of that day lies half-way. */
TEST(a_step_that_shows_in_two_daily_means_is_not_wear)
{
    laser_start_pump(&laser, DAYS);
    laser_step(&laser, 200, 1.05);
    laser_step(&laser, 201, 1.1 / 1.05);
    assert_near(estimated_ratio(), 1, TOLERANCE);
}

static void plant_ramp(size_t from, size_t days, double factor)
{
    for (size_t day = 0; day < days; day++)
        laser_step(&laser, from + day, pow(factor, 1 / (double)days));
}

static void report_steady_load(void)
{
    for (size_t day = 0; day < laser.n; day++) {
        laser_set_output(&laser, day, PUMP_DBM);
        laser_set_input(&laser, day, PUMP_INPUT_DBM);
    }
}

TEST(a_ramp_is_wear_if_it_goes_on_or_if_the_load_is_known_to_be_steady)
{
    static const size_t lengths[] = { 7, 14, 60 };

    for (size_t i = 0; i < 2 * COUNT(lengths); i++) {
        size_t days = lengths[i / 2];
        bool goes_on = i % 2;

        laser_start_pump(&laser, DAYS);
        plant_ramp(goes_on ? DAYS - days : 200, days, 1.2);
        if (!goes_on)
            report_steady_load();

        struct ageing ageing = laser_estimate(&laser);

        assert_int_equal(count_steps(&ageing), 0);
        assert_near(ageing.ratio, 1.2, TOLERANCE);
        ageing_free(&ageing);
    }
}

/* Channels are turned up or taken down over several nights, and no power is reported. */
TEST(a_ramp_that_has_ended_is_not_wear_if_the_load_is_not_measured)
{
    static const struct {
        size_t from, days;
        double factor;
    } rows[] = { { 200, 4, 1.1 }, { 200, 25, 1.3 }, { 200, 10, 0.8 }, { 1, 10, 1.2 } };

    for (size_t i = 0; i < COUNT(rows); i++) {
        start_wearing_pump();
        plant_ramp(rows[i].from, rows[i].days, rows[i].factor);
        assert_near(estimated_ratio(), WORN_RATIO, TOLERANCE);
    }
}

TEST(one_stray_row_long_before_the_others_does_not_set_the_baseline)
{
    laser_start_pump(&laser, MAX_SIMULATED_DAYS);
    laser.samples[0].current *= 0.87;
    laser_remove_days(&laser, 1, DAYS);
    assert_near(estimated_ratio(), 1, TOLERANCE);
}

/* From winter to summer, the current rises by half while the thermometer stands still. */
TEST(a_stuck_thermometer_counts_as_none)
{
    static const size_t stuck_from[] = { 0, 30 };

    for (size_t i = 0; i < COUNT(stuck_from); i++) {
        laser_start(&laser, KIND_ONU, 20, 0.001, 183, 1);
        laser_add_seasons(&laser, 12, 2);
        for (size_t day = stuck_from[i]; day < laser.n; day++)
            laser.samples[day].temperature = 13;

        struct laser_forecast got = laser_assess(&laser, NULL, NULL).forecast;

        assert_true(got.season_unknown);
        assert_false(got.rising);
    }
}

/* The load grows by half each year, and its meter rounds to a tenth of a dB. */
TEST(a_load_that_creeps_is_not_wear)
{
    for (uint64_t seed = 1; seed <= 20; seed++) {
        laser_start(&laser, KIND_EDFA, PUMP_MA, 0.003, MAX_SIMULATED_DAYS, seed);
        for (size_t day = 0; day < laser.n; day++) {
            struct sample *sample = &laser.samples[day];

            laser_set_output(&laser, day, 13 + 10 * log10(1 + 1.5 * (double)day / (double)laser.n));
            sample->output_power =
                round(10 * sample->output_power + 0.3 * random_normal(&laser.seed)) / 10;
        }
        assert_false(laser_assess(&laser, NULL, NULL).forecast.rising);
    }
}

/* The input and the output rise together, so only the sum of their effects can be measured. */
TEST(wear_counts_although_channels_were_added_over_weeks)
{
    laser_start_pump(&laser, DAYS);
    laser_wear(&laser, 0, 0.1 / (DAYS - 1));
    for (size_t day = 0; day < DAYS; day++) {
        double added = 2 * fmin(fmax((double)day - 150, 0) / 20, 1);

        laser_set_output(&laser, day, PUMP_DBM + added);
        laser.samples[day].input_power = PUMP_INPUT_DBM + added;
    }
    assert_near(estimated_ratio(), 1.1, 2 * TOLERANCE);
    assert_true(laser_assess(&laser, NULL, NULL).forecast.rising);
}

TEST(a_falling_output_does_not_excuse_a_rising_current)
{
    laser_start_pump(&laser, DAYS);
    laser_wear(&laser, 165, 0.1 / 200);
    report_steady_load();
    for (size_t day = 165; day < DAYS; day++)
        laser.samples[day].output_power -= 0.01 * (double)(day - 165);
    assert_true(laser_assess(&laser, NULL, NULL).forecast.rising);
}

TEST(a_step_is_put_down_to_the_load_only_if_a_meter_shows_that)
{
    for (int is_measured = 0; is_measured <= 1; is_measured++) {
        laser_start_pump(&laser, DAYS);
        laser_state_limits(&laser, 550, 620, 670);
        laser_change_output(&laser, 200, PUMP_DBM + (is_measured ? 1.2 : 0));
        if (!is_measured)
            laser_step(&laser, 200, pump_load_factor(PUMP_DBM + 1.2));
        assert_near(laser_assess(&laser, NULL, NULL).signs.value[SIGN_LOADED_CURRENT],
                    is_measured * PUMP_MA * pump_load_factor(PUMP_DBM + 1.2), 3);
    }
}

TEST(the_quick_early_wear_of_a_new_laser_is_not_a_step)
{
    laser_start_pump(&laser, DAYS);
    for (size_t day = 0; day < DAYS; day++)
        laser.samples[day].current *= 1 + 0.1 * sqrt((double)day / (DAYS - 1));

    struct ageing ageing = laser_estimate(&laser);

    assert_int_equal(count_steps(&ageing), 0);
    assert_near(ageing.ratio, 1.1, TOLERANCE);
    ageing_free(&ageing);
}

TEST(an_outlier_on_any_day_leaves_the_ratio_alone)
{
    static const size_t days[] = { 0, 1, 2, 180, DAYS - 3, DAYS - 2, DAYS - 1 };
    static const double factors[] = { 1.5, 0.5 };

    for (size_t i = 0; i < COUNT(days); i++) {
        for (size_t j = 0; j < COUNT(factors); j++) {
            start_wearing_pump();
            laser.samples[days[i]].current *= factors[j];

            struct ageing ageing = laser_estimate(&laser);

            if (!(fabs(ageing.ratio - WORN_RATIO) < TOLERANCE &&
                  fabs(ageing.baseline / PUMP_MA - 1) < TOLERANCE))
                fail_msg("factor %g on day %zu: got the ratio %g and the baseline %g", factors[j],
                         days[i], ageing.ratio, ageing.baseline);
            ageing_free(&ageing);
        }
    }
}

/* The readings are 10 or 11 mA. The first three are all 10, which is 5% too low. */
TEST(the_baseline_of_a_laser_read_in_whole_milliamperes_comes_from_a_fit)
{
    laser_start(&laser, KIND_TRANSCEIVER, 10.5, 0.02, DAYS, 1);
    laser_add_seasons(&laser, 0, 0);
    round_to_whole_milliamperes();
    for (size_t day = 0; day < 3; day++)
        laser.samples[day].current = 10;

    struct ageing ageing = laser_estimate(&laser);

    assert_near(ageing.baseline, 10.5, 0.25);
    assert_near(ageing.ratio, 1, 0.03);
    ageing_free(&ageing);
}

TEST(wear_that_shows_as_steps_of_one_milliampere_is_still_wear)
{
    laser_start(&laser, KIND_TRANSCEIVER, 10, 0.001, DAYS, 1);
    laser_add_seasons(&laser, 0, 0);
    laser_wear(&laser, 0, 0.4 / (DAYS - 1));
    round_to_whole_milliamperes();

    struct ageing ageing = laser_estimate(&laser);

    assert_int_equal(count_steps(&ageing), 0);
    assert_near(ageing.ratio, 1.4, 0.05);
    ageing_free(&ageing);
}

/* The true wear is 1%, but the readings go from 10 to 11 mA. */
static void start_laser_that_gains_one_milliampere(void)
{
    laser_start(&laser, KIND_TRANSCEIVER, 10.45, 0, DAYS, 1);
    laser_add_seasons(&laser, 0, 0);
    laser_wear(&laser, 0, 0.01 / (DAYS - 1));
    round_to_whole_milliamperes();
}

TEST(one_milliampere_more_on_a_coarse_meter_shows_no_wear_and_no_sign)
{
    start_laser_that_gains_one_milliampere();
    for (; laser.n > 160; laser.n -= 5) {
        struct assessment got = laser_assess(&laser, NULL, NULL);

        assert_false(got.forecast.rising || got.forecast.worn);
        for (enum sign sign = 0; sign < SIGNS; sign++)
            assert_near(got.signs.value[sign], 0, 0);
    }
}

TEST(the_wear_of_a_long_gap_counts_but_a_step_in_the_gap_does_not)
{
    static const double factors[] = { 1, 1.25, 0.8 };

    for (size_t i = 0; i < COUNT(factors); i++) {
        start_wearing_pump();
        laser_step(&laser, 200, factors[i]);
        laser_remove_days(&laser, 100, 280);
        assert_near(estimated_ratio(), WORN_RATIO, TOLERANCE);
    }
}

TEST(an_uncooled_lasers_samples_without_a_temperature_are_left_out)
{
    laser_start(&laser, KIND_ONU, 20, 0.001, DAYS, 1);
    laser_wear(&laser, 0, WEAR_PER_DAY);
    laser_add_seasons(&laser, 10, 2);
    for (size_t day = 120; day < 180; day++)
        laser.samples[day].temperature = NAN;

    struct ageing ageing = laser_estimate(&laser);

    assert_in_range(ageing.n, DAYS - 65, DAYS - 60);
    assert_near(ageing.ratio, WORN_RATIO, TOLERANCE);
    ageing_free(&ageing);
}

/* The summer is 24 K warmer than the winter, which raises the current by half. */
TEST(without_a_thermometer_the_first_summer_is_not_wear)
{
    static const double weathers[] = { 0.2, 2 };

    for (size_t i = 0; i < COUNT(weathers); i++) {
        for (size_t days = 30; days <= 240; days += 30) {
            laser_start(&laser, KIND_ONU, 20, 0.001, days, 1);
            laser_add_seasons(&laser, 12, weathers[i]);
            laser_remove_thermometer(&laser);

            struct assessment got = laser_assess(&laser, NULL, NULL);

            if (!got.forecast.season_unknown || got.forecast.rising || got.forecast.worn ||
                got.signs.value[SIGN_FAST_RISE] > 0 || got.signs.value[SIGN_STEEP_SLOPE] > 0)
                fail_msg("weather of %g K: the first %zu days look like wear", weathers[i], days);
        }
    }
}

/* Each heat wave adds 2 mA over ten days, and ends overnight. */
TEST(without_a_thermometer_heat_waves_that_end_suddenly_do_not_add_up)
{
    laser_start(&laser, KIND_ONU, 10, 0.001, MAX_SIMULATED_DAYS, 1);
    for (size_t start = 100; start + 10 < laser.n; start += 200)
        for (size_t day = 0; day < 10; day++)
            laser.samples[start + day].current += 0.2 * (double)(day + 1);
    round_to_whole_milliamperes();
    assert_near(estimated_ratio(), 1, 0.05);
}

TEST(without_a_thermometer_wear_is_told_from_the_seasons_in_the_third_summer)
{
    static const double rises[] = { 0, 0.3 };
    const size_t days = 2 * 365 + 183;

    for (size_t i = 0; i < COUNT(rises); i++) {
        laser_start(&laser, KIND_ONU, 20, 0.001, days, 1);
        laser_wear(&laser, 0, rises[i] / (double)(days - 1));
        laser_add_seasons(&laser, 12, 2);
        laser_remove_thermometer(&laser);

        struct ageing ageing = laser_estimate(&laser);

        assert_true(ageing_is_known(&ageing));
        assert_false(ageing.meters.season_unknown);
        assert_near(ageing.ratio, 1 + rises[i], 0.03);
        ageing_free(&ageing);
    }
}

SUITE(ageing_suite, CASE(the_ratio_starts_at_one_and_follows_the_wear),
      CASE(fewer_than_two_samples_give_no_ratio),
      CASE(wear_is_recovered_while_channels_are_added_and_dropped),
      CASE(the_load_is_fitted_as_a_line_in_milliwatts),
      CASE(wear_is_recovered_while_the_input_fades),
      CASE(wear_is_recovered_through_the_seasons_of_a_year),
      CASE(a_pumps_first_summer_never_overstates_its_wear),
      CASE(an_uncooled_lasers_first_summer_never_overstates_its_wear),
      CASE(one_impossible_power_reading_does_not_hide_the_wear),
      CASE(wear_is_recovered_when_all_conditions_change_and_the_meters_round),
      CASE(an_unexplained_step_is_joined_and_moves_the_baseline),
      CASE(a_staircase_of_added_channels_is_not_wear),
      CASE(a_step_that_shows_in_two_daily_means_is_not_wear),
      CASE(a_ramp_is_wear_if_it_goes_on_or_if_the_load_is_known_to_be_steady),
      CASE(a_ramp_that_has_ended_is_not_wear_if_the_load_is_not_measured),
      CASE(one_stray_row_long_before_the_others_does_not_set_the_baseline),
      CASE(a_stuck_thermometer_counts_as_none), CASE(a_load_that_creeps_is_not_wear),
      CASE(wear_counts_although_channels_were_added_over_weeks),
      CASE(a_falling_output_does_not_excuse_a_rising_current),
      CASE(a_step_is_put_down_to_the_load_only_if_a_meter_shows_that),
      CASE(the_quick_early_wear_of_a_new_laser_is_not_a_step),
      CASE(an_outlier_on_any_day_leaves_the_ratio_alone),
      CASE(the_baseline_of_a_laser_read_in_whole_milliamperes_comes_from_a_fit),
      CASE(wear_that_shows_as_steps_of_one_milliampere_is_still_wear),
      CASE(one_milliampere_more_on_a_coarse_meter_shows_no_wear_and_no_sign),
      CASE(the_wear_of_a_long_gap_counts_but_a_step_in_the_gap_does_not),
      CASE(an_uncooled_lasers_samples_without_a_temperature_are_left_out),
      CASE(without_a_thermometer_the_first_summer_is_not_wear),
      CASE(without_a_thermometer_heat_waves_that_end_suddenly_do_not_add_up),
      CASE(without_a_thermometer_wear_is_told_from_the_seasons_in_the_third_summer))
