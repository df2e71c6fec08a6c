/* Forecasts from the curves of peers that have worn out. */
#include "check.h"

#include "model/peer_curves.h"

#define LIMIT 0.2
#define LIFE 50000.0

enum { POINTS = 400, PEERS = 8 };

/* Makes the curve of a laser that rises by LIMIT in `life`, as its age to that power. The laser has
 * been seen for the share `seen` of its life. */
static struct curve power_curve(double life, double exponent, double seen)
{
    struct trend_point points[POINTS];
    struct trend trend;
    struct curve curve;

    for (int i = 0; i < POINTS; i++) {
        double age = seen * i / (POINTS - 1);

        points[i] = (struct trend_point){ age * life, LIMIT * pow(age, exponent) };
    }
    trend_build(points, POINTS, &trend);
    curve_make(&trend, &curve);
    return curve;
}

/* Makes peers whose lives run from 0.7 to 1.4 times LIFE. */
static void make_peers(struct curve *peers, double exponent, double seen)
{
    for (int i = 0; i < PEERS; i++)
        peers[i] = power_curve(LIFE * (0.7 + 0.1 * i), exponent, seen);
}

TEST(a_curve_pools_the_buckets_that_fall)
{
    struct trend trend = { .buckets = { { .n = 1, .hours = 10, .rise = -0.01 },
                                        { .n = 1, .hours = 20, .rise = 0.05 },
                                        { .n = 3, .hours = 40, .rise = 0.01 },
                                        { .n = 1, .hours = 50, .rise = 0.06 } },
                           .n = 4,
                           .last = 55 };
    struct curve curve;

    curve_make(&trend, &curve);
    assert_int_equal(curve.n, 3);
    assert_near(curve.points[0].rise, 0, 0);
    assert_near(curve.points[1].hours, (20 + 3 * 40) / 4.0, 1e-12);
    assert_near(curve.points[1].rise, (0.05 + 3 * 0.01) / 4, 1e-12);
    assert_near(curve.points[2].rise, 0.06, 0);
    assert_near(curve.observed, 55, 0);
}

TEST(the_peers_curves_are_scaled_to_the_lasers_own_pace_whatever_their_shape)
{
    static const double exponents[] = { 0.5, 1, 3 };
    static const double lives[] = { 0.5 * LIFE, LIFE, 2 * LIFE };

    for (size_t e = 0; e < COUNT(exponents); e++) {
        struct curve peers[PEERS];

        make_peers(peers, exponents[e], 1.05);
        for (size_t i = 0; i < COUNT(lives); i++) {
            struct curve laser = power_curve(lives[i], exponents[e], 0.5);
            struct curve_forecast got;

            assert_true(peer_curves_forecast(peers, PEERS, &laser, LIMIT, &got));
            assert_near(got.times[QUANTILE_50], lives[i], 0.02 * lives[i]);
            assert_true(got.times[QUANTILE_05] < lives[i] && lives[i] < got.times[QUANTILE_95]);
            assert_int_equal(got.speed_up > 1.05, exponents[e] > 1);
        }
    }
}

TEST(peers_that_were_replaced_just_short_of_the_limit_still_count)
{
    struct curve peers[PEERS];
    struct curve laser = power_curve(LIFE, 1, 0.4);
    struct curve_forecast got;

    make_peers(peers, 1, 0.92);
    assert_true(peer_curves_forecast(peers, PEERS, &laser, LIMIT, &got));
    assert_near(got.times[QUANTILE_50], LIFE, 0.02 * LIFE);
}

TEST(curves_are_not_used_until_five_peers_have_gone_far_enough)
{
    struct curve peers[PEERS];
    struct curve laser = power_curve(LIFE, 1, 0.4);
    struct curve_forecast got;

    make_peers(peers, 1, 0.7);
    assert_false(peer_curves_forecast(peers, 0, &laser, LIMIT, &got));
    for (size_t worn = 0; worn < PEERS; worn++) {
        assert_int_equal(peer_curves_forecast(peers, PEERS, &laser, LIMIT, &got), worn >= 5);
        peers[worn] = power_curve(LIFE, 1, 1.05);
    }
}

TEST(peers_that_have_gone_no_further_than_the_laser_are_no_guide)
{
    struct curve peers[PEERS];
    struct curve laser = power_curve(LIFE, 1, 0.92);
    struct curve_forecast got;

    make_peers(peers, 1, 0.92);
    assert_false(peer_curves_forecast(peers, PEERS, &laser, LIMIT, &got));
}

TEST(worn_peers_are_no_guide_if_more_have_lived_as_long_with_little_wear)
{
    struct curve peers[2 * PEERS + 1];
    struct curve laser = power_curve(LIFE, 1, 0.4);
    struct curve_forecast got;

    make_peers(peers, 1, 1.05);
    for (size_t i = PEERS; i < COUNT(peers); i++)
        peers[i] = power_curve(10 * LIFE, 1, 0.12);
    assert_true(peer_curves_forecast(peers, COUNT(peers) - 1, &laser, LIMIT, &got));
    assert_false(peer_curves_forecast(peers, COUNT(peers), &laser, LIMIT, &got));

    /* Young peers have little wear too, but they prove nothing. */
    for (size_t i = PEERS; i < COUNT(peers); i++)
        peers[i] = power_curve(LIFE, 1, 0.12);
    assert_true(peer_curves_forecast(peers, COUNT(peers), &laser, LIMIT, &got));
}

TEST(a_laser_without_wear_or_past_the_limit_gets_no_forecast_from_curves)
{
    struct curve peers[PEERS];
    struct curve flat = { .n = 1, .observed = LIFE };
    struct curve worn = power_curve(LIFE, 1, 1.02);
    struct curve_forecast got;

    make_peers(peers, 1, 1.2);
    assert_false(peer_curves_forecast(peers, PEERS, &flat, LIMIT, &got));
    assert_false(peer_curves_forecast(peers, PEERS, &worn, LIMIT, &got));
}

TEST(the_blend_weighs_the_curves_and_the_filters_by_their_precision)
{
    /* The curves leave 100, 200 and 400 h. Every time below counts from 1,000 h. */
    static const struct {
        double speed_up, filters[QUANTILES], want[QUANTILES];
    } rows[] = {
        /* Intervals of the same relative width give the geometric mean. */
        { 1, { 400, 800, 1600 }, { 200, 400, 800 } },

        /* Twice the width in logarithms has a fifth of the weight, and 32^(1/5) is 2. */
        { 1, { 1600, 6400, 25600 }, { 174.11, 400, 918.96 } },

        /* The curves stand alone if they foresee wear-out, or if the filters see no end. */
        { 2, { 400, 800, 1600 }, { 100, 200, 400 } },
        { 1, { 400, 800, INFINITY }, { 100, 200, 400 } },

        /* A limit that has been reached stays reached. */
        { 2, { 0, 0, 0 }, { 0, 0, 0 } },
    };
    const double now = 1000;

    for (size_t i = 0; i < COUNT(rows); i++) {
        struct curve_forecast curves = { { now + 100, now + 200, now + 400 }, rows[i].speed_up };
        double times[QUANTILES];

        for (enum quantile q = 0; q < QUANTILES; q++)
            times[q] = now + rows[i].filters[q];
        peer_curves_blend(&curves, now, times);
        for (enum quantile q = 0; q < QUANTILES; q++)
            assert_near(times[q] - now, rows[i].want[q], 0.01);
    }
}

SUITE(peer_curves_suite, CASE(a_curve_pools_the_buckets_that_fall),
      CASE(the_peers_curves_are_scaled_to_the_lasers_own_pace_whatever_their_shape),
      CASE(peers_that_were_replaced_just_short_of_the_limit_still_count),
      CASE(curves_are_not_used_until_five_peers_have_gone_far_enough),
      CASE(peers_that_have_gone_no_further_than_the_laser_are_no_guide),
      CASE(worn_peers_are_no_guide_if_more_have_lived_as_long_with_little_wear),
      CASE(a_laser_without_wear_or_past_the_limit_gets_no_forecast_from_curves),
      CASE(the_blend_weighs_the_curves_and_the_filters_by_their_precision))
