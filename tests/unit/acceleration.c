#include "check.h"

#include "model/acceleration.h"

TEST(six_hours_asleep_once_a_day)
{
    struct hardware hardware = hardware_blank("m");
    struct ageing_params params = acceleration_params(&hardware, 10000, NAN, NAN);
    double af = acceleration_factor(&params, 0.25, 1.0 / 24);

    assert_true(params.af_sleep_assumed && params.chi_assumed && params.fit_assumed);
    assert_near(af, 0.958333, 1e-6);
    assert_near(acceleration_break_even_chi(0.5, 0.25, 1.0 / 24), 3, 1e-9);
    assert_near(acceleration_lifetime(af * 10000), 104348, 1);
    assert_near(acceleration_failure_probability(2850, 8760), 0.0247, 5e-5); /* Merkle 2010 */
}

/* The cases are from Table 2 of Chiaraviglio et al. 2015, which prints each area 0.01 lower. */
TEST(efficient_areas)
{
    assert_near(acceleration_efficient_area(23.0 / 24, 1.0 / 24), 11.5, 1e-9);
    assert_near(acceleration_efficient_area(20.0 / 24, 1.0 / 24), 10, 1e-9);
    assert_near(acceleration_efficient_area(2.0 / 24, 1.0 / 24), 1, 1e-9);
    assert_near(acceleration_efficient_area(0.5, 0), NAN, 0);
}

/* By hand: 0.7 / 8.617333e-5 * (1/298.15 - 1/328.15) = 2.49080, and exp(-2.49080) = 0.082843. */
TEST(arrhenius_takes_stated_temperatures_before_measured_ones)
{
    struct hardware hardware = hardware_blank("m");

    hardware.param[PARAM_ACTIVATION_ENERGY] = 0.7;
    assert_true(acceleration_params(&hardware, 1, 55, NAN).af_sleep_assumed);
    assert_near(acceleration_params(&hardware, 1, 55, 25).af_sleep, 0.082843, 1e-5);
    hardware.param[PARAM_TEMPERATURE_ON] = 55;
    hardware.param[PARAM_TEMPERATURE_SLEEP] = 25;
    assert_near(acceleration_params(&hardware, 1, 90, 10).af_sleep, 0.082843, 1e-5);
}

/* 10,000 FIT is a mean life of 100,000 h. With C0 = 1e7, q = 2 and a plastic swing of 20 K, the
 * hardware lasts 25,000 cycles. */
TEST(chi_from_cycles_to_failure)
{
    struct hardware hardware = hardware_blank("m");

    hardware.param[PARAM_C0] = 1e7;
    hardware.param[PARAM_Q] = 2;
    hardware.param[PARAM_DELTA_T0] = 10;
    assert_near(acceleration_params(&hardware, 10000, 55, 25).chi, 4, 1e-9);
    assert_near(acceleration_params(&hardware, 10000, 35, 25).chi, 0, 0);
    assert_true(acceleration_params(&hardware, 10000, NAN, 25).chi_assumed);
    hardware.param[PARAM_CYCLES_TO_FAILURE] = 50000;
    assert_near(acceleration_params(&hardware, 10000, 55, 25).chi, 2, 1e-9);
}

TEST(an_override_clears_the_parameter_that_would_hide_it)
{
    struct hardware hardware = hardware_blank("m");
    struct hardware given = hardware_blank("override");

    hardware.param[PARAM_CHI] = 7;
    hardware.param[PARAM_AF_SLEEP] = 0.3;
    given.param[PARAM_CYCLES_TO_FAILURE] = 50000;
    hardware_override(&hardware, &given);
    assert_near(acceleration_params(&hardware, 10000, NAN, NAN).chi, 2, 1e-9);
    assert_near(acceleration_params(&hardware, 10000, NAN, NAN).af_sleep, 0.3, 0);
}

SUITE(acceleration_suite, CASE(six_hours_asleep_once_a_day), CASE(efficient_areas),
      CASE(arrhenius_takes_stated_temperatures_before_measured_ones),
      CASE(chi_from_cycles_to_failure), CASE(an_override_clears_the_parameter_that_would_hide_it))
