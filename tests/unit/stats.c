/* The robust statistics, the lines and the smoother that the ageing estimate is built from. */
#include "check.h"

#include "base/random.h"
#include "model/smooth.h"
#include "model/stats.h"

enum { VALUES = 200 };

TEST(the_median_is_the_middle_value_or_the_mean_of_the_middle_two)
{
    assert_near(stats_median(NULL, 0), NAN, 0);
    assert_near(stats_median((double[]){ 7 }, 1), 7, 0);
    assert_near(stats_median((double[]){ 9, 1, 5, 3, 7 }, 5), 5, 0);
    assert_near(stats_median((double[]){ 8, 2, 100, 4, -50, 6 }, 6), 5, 0);
    assert_near(stats_median((double[]){ 2, 1, 2, 2, 1, 2 }, 6), 2, 0);
}

TEST(the_median_does_not_depend_on_the_order_of_the_values)
{
    uint64_t seed = 1;

    for (size_t n = 1; n <= VALUES; n++) {
        double values[VALUES] = { 0 };

        /* This shuffles the numbers from 0 to n - 1. */
        for (size_t i = 0; i < n; i++) {
            size_t other = random_next(&seed) % (i + 1);

            values[i] = values[other];
            values[other] = (double)i;
        }
        assert_near(stats_median(values, n), (double)(n - 1) / 2, 0);
    }
}

TEST(an_outlier_does_not_widen_the_spread)
{
    /* The deviations from 3 are 2, 1, 0, 1 and 997. The normal's upper quartile is 0.67449. */
    struct spread spread = stats_spread((double[]){ 1, 2, 3, 4, 1000 }, 5);

    assert_near(spread.median, 3, 0);
    assert_near(spread.sd, 1 / 0.67449, 1e-4);
    assert_near(stats_spread(NULL, 0).sd, NAN, 0);
}

TEST(a_line_is_accurate_far_from_the_origin)
{
    /* These residuals have no mean and no slope. Their squares add up to 4, on 2 degrees of
     * freedom. */
    static const double residuals[] = { 1, -1, -1, 1 };
    struct line line = { 0 };

    for (int i = 0; i < 4; i++)
        line_add(&line, 1e9 + i, 10 + 3 * i + residuals[i]);
    assert_near(line_slope(&line), 3, 1e-6);
    assert_near(line_at(&line, 1e9 + 10), 40, 1e-5);
    assert_near(line_residual_sd(&line), sqrt(2), 1e-6);
}

TEST(a_line_through_points_of_one_time_is_level)
{
    struct line line = { 0 };

    line_add(&line, 5, 1);
    line_add(&line, 5, 3);
    assert_near(line_slope(&line), 0, 0);
    assert_near(line_at(&line, 100), 2, 0);
    assert_near(line_residual_sd(&line), 0, 0);
}

TEST(a_flickering_meter_is_smoothed_to_its_mean_on_each_side_of_a_step)
{
    double values[VALUES];
    bool step[VALUES] = { [VALUES / 2] = true };

    for (size_t i = 0; i < VALUES; i++)
        values[i] = (i < VALUES / 2 ? 17 : 19) + 0.1 * (double)(i % 2);
    smooth_between_steps(values, step, VALUES);
    for (size_t i = 0; i < VALUES; i++)
        assert_near(values[i], i < VALUES / 2 ? 17.05 : 19.05, 1e-9);
}

TEST(smoothing_keeps_a_drift_and_halves_the_noise)
{
    const double noise = 0.1;
    const double drift = 0.005;
    double values[VALUES];
    bool step[VALUES] = { false };
    double squares = 0;
    uint64_t seed = 1;

    for (int i = 0; i < VALUES; i++)
        values[i] = drift * i + noise * random_normal(&seed);
    smooth_between_steps(values, step, VALUES);
    for (int i = 0; i < VALUES; i++)
        squares += pow(values[i] - drift * i, 2);
    assert_near(sqrt(squares / VALUES), 0, noise / 2);
}

SUITE(stats_suite, CASE(the_median_is_the_middle_value_or_the_mean_of_the_middle_two),
      CASE(the_median_does_not_depend_on_the_order_of_the_values),
      CASE(an_outlier_does_not_widen_the_spread), CASE(a_line_is_accurate_far_from_the_origin),
      CASE(a_line_through_points_of_one_time_is_level),
      CASE(a_flickering_meter_is_smoothed_to_its_mean_on_each_side_of_a_step),
      CASE(smoothing_keeps_a_drift_and_halves_the_noise))
