#include "check.h"

#include "base/random.h"
#include "model/trend.h"

enum { DAYS = 100 };

/* Fills in daily readings of a steady 600 mA, with 1 mA of noise and no covariates. */
static void steady_readings(struct sample samples[DAYS])
{
    uint64_t seed = 1;

    for (int day = 0; day < DAYS; day++)
        samples[day] = (struct sample){ .hours = 24.0 * day,
                                        .current = 600 + random_normal(&seed),
                                        .covariate = { NAN, NAN } };
}

static double samples_in(const struct trend *trend)
{
    double n = 0;

    for (size_t i = 0; i < trend->n; i++)
        n += trend->buckets[i].n;
    return n;
}

/* 100 days do not fit in 64 buckets of one day, so each bucket holds two days. */
TEST(buckets_hold_the_means_of_their_samples)
{
    struct sample samples[DAYS];
    struct trend trend;

    steady_readings(samples);
    for (int day = 0; day < DAYS; day++)
        samples[day].current = 600 + day;
    trend_build(samples, DAYS, &trend);
    assert_int_equal(trend.n, 50);
    assert_near(trend.buckets[10].n, 2, 0);
    assert_near(trend.buckets[10].hours, 20.5 * 24, 1e-9);
    assert_near(trend.buckets[10].hours_sd, 12, 1e-9);
    assert_near(trend.buckets[10].current, 620.5, 1e-9);
    assert_near(trend.start.current, 601, 1e-9);

    trend_build(samples, 0, &trend);
    assert_int_equal(trend.n, 0);
}

TEST(outliers_are_dropped)
{
    struct sample samples[DAYS];
    struct trend trend;

    steady_readings(samples);
    samples[0].current = 6000;
    samples[40].current = 60;
    samples[DAYS - 1].current = 650;
    trend_build(samples, DAYS, &trend);
    assert_false(trend.swapped);
    assert_near(samples_in(&trend), DAYS - 3, 0);
    for (size_t i = 0; i < trend.n; i++)
        assert_near(trend.buckets[i].current, 600, 4);
}

TEST(one_step_of_a_coarse_reading_is_no_outlier)
{
    struct sample samples[DAYS];
    struct trend trend;

    steady_readings(samples);
    for (int day = 0; day < DAYS; day++)
        samples[day].current = day % 10 == 5 ? 11 : 10;
    trend_build(samples, DAYS, &trend);
    assert_near(samples_in(&trend), DAYS, 0);
}

TEST(only_a_lasting_unexplained_drop_is_a_swap)
{
    static const struct {
        const char *name;
        double current, temperature, load; /* The changes on day 60. */
        bool swapped;
    } rows[] = {
        { "a drop of 10%", -60, 0, 0, true },
        { "a drop of 5%", -30, 0, 0, false },
        { "a rise", 60, 0, 0, false },
        { "a drop with less load", -60, 0, -1, false },
        { "a drop with more load", -60, 0, 1, true },
        { "a drop in the cold", -60, -10, 0, false },
    };

    for (size_t i = 0; i < COUNT(rows); i++) {
        struct sample samples[DAYS];
        struct trend trend;

        steady_readings(samples);
        for (int day = 0; day < DAYS; day++) {
            double changed = day >= 60 ? 1 : 0;

            samples[day].current += changed * rows[i].current;
            samples[day].covariate[COVARIATE_TEMPERATURE] = 35 + changed * rows[i].temperature;
            samples[day].covariate[COVARIATE_LOAD] = 17 + changed * rows[i].load;
        }
        trend_build(samples, DAYS, &trend);
        if (trend.swapped != rows[i].swapped || trend.first != (rows[i].swapped ? 60 * 24 : 0))
            fail_msg("%s: got swapped %d, first at %g h", rows[i].name, trend.swapped, trend.first);
    }
}

TEST(covariates_are_centred_and_their_gaps_filled)
{
    struct sample samples[] = {
        { 0, 600, { NAN, 15 }, NAN },
        { 24, 600, { 30, NAN }, NAN },
        { 48, 600, { NAN, 17 }, NAN },
        { 72, 600, { 40, NAN }, NAN },
    };
    const double temperatures[] = { -5, -5, -5, 5 };
    const double loads[] = { -2, -2, 0, 0 };
    struct trend trend;

    trend_build(samples, COUNT(samples), &trend);
    assert_int_equal(trend.n, COUNT(samples));
    for (size_t i = 0; i < trend.n; i++) {
        assert_near(trend.buckets[i].covariate[COVARIATE_TEMPERATURE], temperatures[i], 1e-12);
        assert_near(trend.buckets[i].covariate[COVARIATE_LOAD], loads[i], 1e-12);
    }
}

SUITE(trend_suite, CASE(buckets_hold_the_means_of_their_samples), CASE(outliers_are_dropped),
      CASE(one_step_of_a_coarse_reading_is_no_outlier),
      CASE(only_a_lasting_unexplained_drop_is_a_swap),
      CASE(covariates_are_centred_and_their_gaps_filled))
