/* How a laser's readings become the buckets that the forecast works on. */
#include "check.h"

#include <stdlib.h>

#include "base/random.h"
#include "model/laser_history.h"

enum { DAYS = 100 };

/* Fills in daily readings of a steady 600 mA, with 1 mA of noise and no measured conditions. */
static void steady_readings(struct sample samples[DAYS])
{
    uint64_t seed = 1;

    for (int day = 0; day < DAYS; day++)
        samples[day] = (struct sample){ 24.0 * day, 600 + random_normal(&seed), NAN, NAN, NAN };
}

/* Returns the trend of a pump that is always lit. */
static struct trend trend_of(const struct sample *samples, size_t n)
{
    static const struct lit_clock always_lit;
    struct laser_history history = { 0 };
    struct laser_record record = { .samples = samples,
                                   .n = n,
                                   .clock = &always_lit,
                                   .kind = KIND_EDFA,
                                   .installed = NAN,
                                   .stated = { NAN, NAN, NAN } };

    laser_history_make(&record, NULL, &history);

    struct trend trend = history.trend;

    laser_history_free(&history);
    return trend;
}

static double points_in(const struct trend *trend)
{
    double n = 0;

    for (size_t i = 0; i < trend->n; i++)
        n += trend->buckets[i].n;
    return n;
}

/* Builds the trend of daily points whose rise grows by 0.001 a day. */
static struct trend daily_trend(size_t days)
{
    struct trend_point *points = xcalloc(days, sizeof *points);
    struct trend trend;

    for (size_t day = 0; day < days; day++)
        points[day] = (struct trend_point){ 24 * (double)day, 0.001 * (double)day };
    trend_build(points, days, &trend);
    free(points);
    return trend;
}

/* 100 days do not fit in 64 buckets of one day, so a bucket holds two days. */
TEST(buckets_hold_the_means_of_their_points)
{
    struct trend trend = daily_trend(DAYS);

    assert_near(points_in(&trend), DAYS, 0);
    assert_near(trend.first, 0, 0);
    assert_near(trend.last, 99 * 24, 0);
    assert_near(trend.buckets[10].n, 2, 0);
    assert_near(trend.buckets[10].hours, 20.5 * 24, 1e-9);
    assert_near(trend.buckets[10].hours_sd, 12, 1e-9);
    assert_near(trend.buckets[10].rise, 0.0205, 1e-12);
    assert_int_equal(daily_trend(0).n, 0);
}

/* Three years need buckets of 32 days. The last 32 days make four buckets of 8 days, and the last
 * of those also holds the point on its edge. */
TEST(the_end_of_a_long_history_is_divided_more_finely)
{
    struct trend trend = daily_trend(1095);

    assert_near(trend.buckets[0].n, 32, 0);
    for (size_t i = trend.n - TREND_RECENT_BUCKETS; i < trend.n - 1; i++)
        assert_near(trend.buckets[i].n, 8, 0);
    assert_near(trend.buckets[trend.n - 1].n, 9, 0);
    assert_near(trend.buckets[trend.n - 1].rise, 1.090, 1e-12);
}

TEST(a_history_of_any_length_keeps_every_point_in_order)
{
    for (size_t days = 1; days < 600; days++) {
        struct trend trend = daily_trend(days);

        assert_in_range(trend.n, 1, TREND_BUCKETS);
        assert_near(points_in(&trend), (double)days, 0);
        for (size_t i = 1; i < trend.n; i++)
            assert_true(trend.buckets[i].hours > trend.buckets[i - 1].hours);
    }
}

/* A wrong first reading has no neighbour before it, so it may be joined as a step instead. */
TEST(outliers_do_not_reach_the_buckets)
{
    struct sample samples[DAYS];

    steady_readings(samples);
    samples[0].current = 6000;
    samples[40].current = 60;
    samples[DAYS - 1].current = 650;

    struct trend trend = trend_of(samples, DAYS);

    assert_in_range(points_in(&trend), DAYS - 3, DAYS - 2);
    for (size_t i = 0; i < trend.n; i++)
        assert_near(trend.buckets[i].rise, 0, 4 / 600.0);
}

TEST(one_step_of_a_coarse_reading_is_no_outlier)
{
    struct sample samples[DAYS];

    steady_readings(samples);
    for (int day = 0; day < DAYS; day++)
        samples[day].current = day % 10 == 5 ? 11 : 10;

    struct trend trend = trend_of(samples, DAYS);

    assert_near(points_in(&trend), DAYS, 0);
}

/* What is left of a step must be under 1%, the least rise that is taken for wear. */
TEST(a_lasting_step_is_neither_wear_nor_a_swap)
{
    static const struct {
        const char *name;
        double current, temperature, load; /* The changes on day 60. */
    } rows[] = {
        { "a drop of 10%", -60, 0, 0 },
        { "a drop of 5%", -30, 0, 0 },
        { "a rise", 60, 0, 0 },
        { "a drop with less load", -60, 0, -1 },
        { "a drop with more load", -60, 0, 1 },
        { "a drop in the cold", -60, -10, 0 },
    };

    for (size_t i = 0; i < COUNT(rows); i++) {
        struct sample samples[DAYS];

        steady_readings(samples);
        for (int day = 0; day < DAYS; day++) {
            double changed = day >= 60 ? 1 : 0;

            samples[day].current += changed * rows[i].current;
            samples[day].temperature = 35 + changed * rows[i].temperature;
            samples[day].output_power = 17 + changed * rows[i].load;
        }

        struct trend trend = trend_of(samples, DAYS);

        check_near(rows[i].name, points_in(&trend), DAYS, 0);
        for (size_t b = 0; b < trend.n; b++)
            check_near(rows[i].name, trend.buckets[b].rise, 0, 0.01);
    }
}

/* The current gains 0.1% per kelvin. The temperature is missing on every third day, and the output
 * on every other day. */
TEST(gaps_in_a_pumps_conditions_lose_no_reading)
{
    struct sample samples[DAYS];

    steady_readings(samples);
    for (int day = 0; day < DAYS; day++) {
        samples[day].current *= exp(0.001 * 0.2 * day);
        samples[day].temperature = day % 3 == 0 ? NAN : 25 + 0.2 * day;
        samples[day].output_power = day % 2 == 0 ? NAN : 17;
    }

    struct trend trend = trend_of(samples, DAYS);

    assert_near(points_in(&trend), DAYS, 0);
    for (size_t i = 0; i < trend.n; i++)
        assert_near(trend.buckets[i].rise, 0, 4 / 600.0);
}

SUITE(trend_suite, CASE(buckets_hold_the_means_of_their_points),
      CASE(the_end_of_a_long_history_is_divided_more_finely),
      CASE(a_history_of_any_length_keeps_every_point_in_order),
      CASE(outliers_do_not_reach_the_buckets), CASE(one_step_of_a_coarse_reading_is_no_outlier),
      CASE(a_lasting_step_is_neither_wear_nor_a_swap),
      CASE(gaps_in_a_pumps_conditions_lose_no_reading))
