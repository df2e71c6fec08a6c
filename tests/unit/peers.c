/* What a laser's peers teach about its response, its slope and its wear-out. */
#include "check.h"

#include "simulated_laser.h"

enum { PEERS = 9, DAYS = 200 };

/* The peers' ratios climb by 80 to 120% of this. */
#define NORMAL_PER_DAY (0.02 / 365)

#define PUMP_LIMIT_RISE (70.0 / 550)

static struct simulated_laser laser;
static struct peers peers;

static void add_laser_to_peers(void)
{
    struct laser_record record = laser_record_of(&laser);

    peers_add(&peers, &record);
}

static void add_steady_peers(size_t n)
{
    for (size_t i = 0; i < n; i++) {
        laser_start(&laser, KIND_EDFA, PUMP_MA, 0.001, DAYS, 100 + i);
        laser_wear(&laser, 0, NORMAL_PER_DAY * (0.8 + 0.05 * (double)(i % PEERS)));
        add_laser_to_peers();
    }
}

/* Starts a pump that reaches its assumed limit on the day `life`. Steady wear gives half of that
 * rise, and wear-out in the last 30% of the life gives the rest. */
static void start_pump_with_wear_out(double life, size_t days, uint64_t seed)
{
    laser_start(&laser, KIND_EDFA, PUMP_MA, 0.001, days, seed);
    for (size_t day = 0; day < days; day++) {
        double age = (double)day / life;

        laser.samples[day].current *=
            1 + PUMP_LIMIT_RISE * (age + pow(fmax(age - 0.7, 0) / 0.3, 2)) / 2;
    }
}

/* Learns from peers that wear out. The first `worn` have passed the limit, and the others are at
 * 60% of their lives. */
static void learn_wear_out(size_t worn)
{
    peers_clear(&peers);
    for (size_t i = 0; i < PEERS; i++) {
        double life = 700 + 35 * (double)i;

        start_pump_with_wear_out(life, (size_t)(life * (i < worn ? 1.03 : 0.6)), 100 + i);
        add_laser_to_peers();
    }
    peers_learn(&peers, KIND_EDFA, DESIGN_LIFE);
}

TEST(a_laser_without_a_history_or_with_a_sudden_failure_is_no_peer)
{
    peers_clear(&peers);
    for (size_t days = 0; days < 2; days++) {
        laser_start_pump(&laser, days);
        add_laser_to_peers();
    }
    laser_start_pump(&laser, DAYS);
    laser_wear(&laser, DAYS - 14, 0.01);
    add_laser_to_peers();
    assert_int_equal(peers.n_sampled, 0);
    assert_int_equal(peers.n_curves, 0);
}

TEST(peers_beyond_the_sample_add_only_their_curves_until_there_is_no_room)
{
    peers_clear(&peers);
    add_steady_peers(MAX_SAMPLED_PEERS + 1);
    assert_int_equal(peers.n_sampled, MAX_SAMPLED_PEERS);
    assert_int_equal(peers.n_curves, MAX_SAMPLED_PEERS + 1);
    add_steady_peers(MAX_CURVES - MAX_SAMPLED_PEERS);
    assert_int_equal(peers.n_curves, MAX_CURVES);
    peers_clear(&peers);
    assert_int_equal(peers.n_sampled + peers.n_curves, 0);
}

/* The laser to be assessed may be in the sample, so the sample needs one more than the prior. */
TEST(the_priors_are_learned_only_from_enough_peers)
{
    peers_clear(&peers);
    for (size_t n = 1; n <= PRIOR_MIN_PEERS + 1; n++) {
        bool enough = n > PRIOR_MIN_PEERS;

        laser_start(&laser, KIND_ONU, 20, 0.001, DAYS, n);
        laser_add_seasons(&laser, 10, 2);
        add_laser_to_peers();
        peers_learn(&peers, KIND_ONU, DESIGN_LIFE);
        assert_int_equal(peers.prior.learned, enough);

        /* Without peers, an uncooled laser is taken to have a T0 of 50 K. */
        assert_near(peers.response.mean[TERM_TEMPERATURE], enough ? UNCOOLED_PER_KELVIN : 1 / 50.0,
                    0.0003);
        assert_true(peers.response.sd[TERM_TEMPERATURE] > 0.001);
    }
}

TEST(the_normal_slope_is_the_median_of_at_least_eight_peers)
{
    peers_clear(&peers);
    add_steady_peers(7);
    assert_near(peers_slope(&peers, 0, 24 * DAYS).median, NAN, 0);
    peers_clear(&peers);
    add_steady_peers(PEERS);

    struct spread slope = peers_slope(&peers, 0, 24 * DAYS);

    /* The planted slopes have a median absolute deviation of a tenth of their median. */
    assert_near(24 * slope.median / NORMAL_PER_DAY, 1, 0.05);
    assert_near(24 * slope.sd / NORMAL_PER_DAY, 0.148, 0.06);

    /* Peers that are younger than the ages in question give their latest slopes. */
    assert_near(24 * peers_slope(&peers, 24 * 1000, 24 * 1150).median / NORMAL_PER_DAY, 1, 0.1);
}

TEST(a_slope_far_above_the_peers_is_steep_and_a_high_level_is_not)
{
    const double per_day = 0.0006;

    peers_clear(&peers);
    add_steady_peers(PEERS);
    peers_learn(&peers, KIND_EDFA, DESIGN_LIFE);
    laser_start_pump(&laser, DAYS);
    laser_add_seasons(&laser, 0, 0);
    laser_wear(&laser, DAYS - 90, per_day);

    struct laser_signs signs = laser_assess(&laser, &peers, NULL).signs;

    assert_near(signs.value[SIGN_STEEP_SLOPE], 30 * per_day, 0.001);
    assert_near(signs.value[SIGN_PEER_SLOPE], 30 * NORMAL_PER_DAY, 0.0005);
    assert_near(laser_assess(&laser, NULL, NULL).signs.value[SIGN_STEEP_SLOPE], 0, 0);

    laser_start(&laser, KIND_EDFA, 1.5 * PUMP_MA, 0.001, DAYS, 1);
    laser_wear(&laser, 0, NORMAL_PER_DAY);
    assert_near(laser_assess(&laser, &peers, NULL).signs.value[SIGN_STEEP_SLOPE], 0, 0);
}

TEST(peers_that_wear_do_not_make_a_flat_laser_rise)
{
    learn_wear_out(PEERS);
    laser_start_pump(&laser, DAYS);
    assert_false(laser_assess(&laser, &peers, NULL).forecast.rising);
}

/* At 60% of its life the laser shows only steady wear, which would take two lives to the limit. */
TEST(worn_peers_foresee_a_wear_out_that_has_not_begun)
{
    const double life = 900;

    learn_wear_out(PEERS);
    start_pump_with_wear_out(life, 540, 1);

    struct laser_forecast got = laser_assess(&laser, &peers, NULL).forecast;

    assert_near(day_of_hour(got.crossing[0][QUANTILE_50]), life, 0.09 * life);
    assert_true(day_of_hour(got.crossing[0][QUANTILE_05]) < life);
    assert_true(day_of_hour(got.crossing[0][QUANTILE_95]) > life);

    got = laser_assess(&laser, NULL, NULL).forecast;
    assert_near(day_of_hour(got.crossing[0][QUANTILE_50]), 2 * life, 0.3 * life);
}

TEST(two_worn_peers_are_too_few_to_foresee_a_wear_out)
{
    const double life = 900;

    learn_wear_out(2);
    start_pump_with_wear_out(life, 540, 1);

    struct laser_forecast got = laser_assess(&laser, &peers, NULL).forecast;

    assert_true(day_of_hour(got.crossing[0][QUANTILE_50]) > 1.25 * life);
}

SUITE(peers_suite, CASE(a_laser_without_a_history_or_with_a_sudden_failure_is_no_peer),
      CASE(peers_beyond_the_sample_add_only_their_curves_until_there_is_no_room),
      CASE(the_priors_are_learned_only_from_enough_peers),
      CASE(the_normal_slope_is_the_median_of_at_least_eight_peers),
      CASE(a_slope_far_above_the_peers_is_steep_and_a_high_level_is_not),
      CASE(peers_that_wear_do_not_make_a_flat_laser_rise),
      CASE(worn_peers_foresee_a_wear_out_that_has_not_begun),
      CASE(two_worn_peers_are_too_few_to_foresee_a_wear_out))
