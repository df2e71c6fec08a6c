/* These tests plant a known curve in simulated readings, and check that the forecast finds it. */
#include "check.h"

#include <stdlib.h>

#include "base/random.h"
#include "model/forecast.h"

/* A typical laser rises from BOL to BOL + SPAN mA in LIFE. */
#define BOL 550.0
#define SPAN 120.0
#define LIFE (10 * HOURS_PER_YEAR)

enum { PEERS = 8 };

/* The true current is BOL + rise (t / LIFE)^exponent + wear_out max(0, years - onset)^2. */
struct planted {
    double rise, exponent;
    double wear_out, onset;
    bool covariates; /* The current also follows the seasons, and a step in the load. */
    bool undated;    /* The forecast is not given the install date. */
};

static const struct planted typical = { .rise = SPAN, .exponent = 0.6 };
static const struct planted flat = { .rise = 0, .exponent = 1 };

static double true_current(const struct planted *laser, double hours)
{
    double since_onset = fmax(hours / HOURS_PER_YEAR - laser->onset, 0);

    return BOL + laser->rise * pow(hours / LIFE, laser->exponent) +
           laser->wear_out * since_onset * since_onset;
}

/* Builds the trend of daily readings with 1 mA of noise. With covariates, the current gains 0.6 mA
 * per kelvin and 15 mA per dB. The load rises by 2 dB half-way, to the value at which the current
 * is the true one. */
static void observe(const struct planted *laser, size_t days, uint64_t seed, struct trend *trend)
{
    struct sample *samples = xcalloc(days, sizeof *samples);

    for (size_t day = 0; day < days; day++) {
        struct sample *sample = &samples[day];
        double hours = 24 * (double)day;

        *sample = (struct sample){ .hours = hours,
                                   .current = true_current(laser, hours) + random_normal(&seed),
                                   .covariate = { NAN, NAN } };
        if (laser->covariates) {
            double temperature = 10 * cos(2 * M_PI * hours / HOURS_PER_YEAR);
            double load = day < days / 2 ? -2 : 0;

            sample->current += 0.6 * temperature + 15 * load;
            sample->covariate[COVARIATE_TEMPERATURE] = 35 + temperature;
            sample->covariate[COVARIATE_LOAD] = 17 + load;
        }
    }
    trend_build(samples, days, trend);
    free(samples);
}

static void run_bank(const struct planted *laser, const struct trend *trend, struct bank *bank)
{
    bank_run(trend, laser->undated ? NAN : 0, LIFE, SPAN, bank);
}

static struct prior vague_prior(void)
{
    struct prior prior;

    empirical_bayes_learn(NULL, 0, &prior);
    return prior;
}

/* Learns from n peers with eight years of readings. Their rises lie within 5% of the given one. */
static struct prior learned_prior(const struct planted *model, size_t n)
{
    struct bank *banks = xcalloc(n, sizeof *banks);
    const struct bank *peers[PEERS];
    struct prior prior;
    uint64_t seed = 99;

    for (size_t i = 0; i < n; i++) {
        struct planted peer = *model;
        struct trend trend;

        peer.rise *= random_between(&seed, 0.95, 1.05);
        observe(&peer, (size_t)8 * 365, random_next(&seed), &trend);
        run_bank(&peer, &trend, &banks[i]);
        peers[i] = &banks[i];
    }
    empirical_bayes_learn(peers, n, &prior);
    free(banks);
    return prior;
}

static struct forecast forecast_after(const struct planted *laser, size_t days, uint64_t seed,
                                      const struct prior *prior)
{
    struct bank *bank = xcalloc(1, sizeof *bank);
    struct forecast forecast;
    struct trend trend;

    observe(laser, days, seed, &trend);
    assert_true(forecast_possible(&trend, prior));
    run_bank(laser, &trend, bank);
    forecast_make(&trend, bank, prior, LIFE, SPAN, &forecast);
    free(bank);
    return forecast;
}

/* Checks the forecast for the current that the laser truly reaches after so many years. The 90%
 * interval must cover that time, and the median must be within the relative tolerance. Returns the
 * width of the interval. */
static double check_crossing(const struct forecast *forecast, const struct planted *laser,
                             double years, double tolerance)
{
    double truth = years * HOURS_PER_YEAR;
    double times[QUANTILES];

    forecast_crossing(forecast, true_current(laser, truth), times);
    if (!(times[QUANTILE_05] < truth && truth < times[QUANTILE_95]))
        fail_msg("%g h is not in [%g, %g]", truth, times[QUANTILE_05], times[QUANTILE_95]);
    assert_near(times[QUANTILE_50], truth, tolerance * truth);
    return times[QUANTILE_95] - times[QUANTILE_05];
}

/* With two buckets there is one innovation, the difference between them. Its variance is that of
 * both means plus the process noise, so the filter's sums can be written down directly. */
TEST(the_filter_matches_the_closed_form_for_two_buckets)
{
    enum { LINEAR = 8 };
    const struct trend trend = {
        .buckets = { { .n = 2, .hours = 0.1 * LIFE, .current = BOL },
                     { .n = 4, .hours = 0.4 * LIFE, .current = BOL + 0.5 * SPAN } },
        .n = 2,
        .first = 0.1 * LIFE,
        .last = 0.4 * LIFE,
    };
    struct bank *bank = xcalloc(1, sizeof *bank);

    assert_near(bank_exponent(LINEAR), 1, 1e-12);
    bank_run(&trend, 0, LIFE, SPAN, bank);
    for (size_t q = 0; q < RATIOS; q++) {
        const struct cell_fit *fit = &bank->cells[0][LINEAR][q];
        double predicted = 1.0 / 2 + 0.3 * bank_noise_ratio(q);
        double variance = predicted + 1.0 / 4;

        assert_near(fit->wear.dot_self, 0.3 * 0.3 / variance, 1e-12);
        assert_near(fit->wear.dot_current, 0.3 * 0.5 / variance, 1e-12);
        assert_near(fit->current.dot_self, 0.5 * 0.5 / variance, 1e-12);
        assert_near(fit->current.filtered, BOL / SPAN + 0.5 * predicted / variance, 1e-12);
        assert_near(fit->level_variance, 1 / (1 / predicted + 4), 1e-12);
    }

    /* The bank derives each shape from the one before, and must agree with the direct formula. */
    for (size_t shape = 0; shape < SHAPES; shape++)
        assert_near(bank->last_wear[0][shape], bank_wear(shape, 0.4), 1e-12);
    free(bank);
}

TEST(a_planted_drift_is_recovered)
{
    static const struct planted lasers[] = {
        { .rise = SPAN, .exponent = 0.6 },
        { .rise = SPAN, .exponent = 0.6, .undated = true },
        { .rise = SPAN, .exponent = 1 },
        { .rise = 2 * SPAN, .exponent = 0.4 },
    };
    struct prior prior = vague_prior();

    for (size_t i = 0; i < COUNT(lasers); i++) {
        struct forecast forecast = forecast_after(&lasers[i], 1461, i, &prior);

        check_crossing(&forecast, &lasers[i], 8, 0.1);
        assert_near(forecast.level, true_current(&lasers[i], 4 * HOURS_PER_YEAR), 1);
        assert_true(forecast.rising > 0.99);
        assert_true(forecast.accelerating < 0.1);
        assert_false(forecast.provisional);
    }
}

TEST(a_flat_laser_does_not_rise_even_if_its_peers_do)
{
    const struct prior priors[] = { vague_prior(), learned_prior(&typical, PEERS) };

    for (uint64_t seed = 0; seed < 10; seed++) {
        struct forecast forecast = forecast_after(&flat, 730, seed, &priors[seed % 2]);

        assert_true(forecast.rising < 0.1);
        assert_true(forecast.accelerating < 0.1);
        assert_near(forecast.level, BOL, 1);
    }
}

TEST(a_limit_may_be_reached_never_or_already)
{
    struct prior prior = vague_prior();
    struct forecast forecast = forecast_after(&flat, 1461, 1, &prior);
    double times[QUANTILES];

    forecast_crossing(&forecast, BOL + SPAN, times);
    assert_true(isinf(times[QUANTILE_50]) && isinf(times[QUANTILE_95]));
    forecast_crossing(&forecast, BOL - 10, times);
    for (enum quantile q = 0; q < QUANTILES; q++)
        assert_near(times[q], 1460 * 24, 1e-6);
}

TEST(peers_narrow_the_interval)
{
    struct prior vague = vague_prior();
    struct prior learned = learned_prior(&typical, PEERS);
    struct forecast alone = forecast_after(&typical, 60, 1, &vague);
    struct forecast helped = forecast_after(&typical, 60, 1, &learned);

    assert_true(check_crossing(&helped, &typical, 4, 0.1) <
                check_crossing(&alone, &typical, 4, INFINITY) / 2);
}

TEST(the_prior_recovers_the_shape_and_rate_of_the_peers)
{
    enum { EXPONENT_0_6 = 4 };
    struct prior prior = learned_prior(&typical, PEERS);
    double probability = 0;

    assert_true(prior.learned);
    assert_near(bank_exponent(EXPONENT_0_6), typical.exponent, 1e-12);
    for (size_t q = 0; q < RATIOS; q++)
        probability += prior.probability[0][EXPONENT_0_6][q];
    assert_true(probability > 0.5);
    assert_near(prior.rate_mean[0][EXPONENT_0_6][0], 1, 0.05);
    assert_near(SPAN * sqrt(prior.noise_variance[0]), 1, 0.2);
    assert_true(prior.wear_out_probability < 0.1);
    assert_false(learned_prior(&typical, PRIOR_MIN_PEERS - 1).learned);
}

TEST(wear_out_is_seen_as_accelerating)
{
    const struct planted laser = { .rise = SPAN / 2, .exponent = 0.6, .wear_out = 12, .onset = 3 };
    struct prior prior = vague_prior();
    struct forecast before = forecast_after(&laser, 1095, 1, &prior);
    struct forecast after = forecast_after(&laser, 1825, 1, &prior);

    assert_true(before.accelerating < 0.1);
    assert_true(after.accelerating > 0.9);
    check_crossing(&after, &laser, 6, 0.05);
}

TEST(peers_that_wore_out_bring_the_early_bound_forward)
{
    const struct planted worn_out = { .rise = SPAN, .exponent = 0.6, .wear_out = 4, .onset = 4.8 };
    struct prior healthy = learned_prior(&typical, PEERS);
    struct prior warned = learned_prior(&worn_out, PEERS);
    struct forecast trusting = forecast_after(&typical, 1461, 1, &healthy);
    struct forecast cautious = forecast_after(&typical, 1461, 1, &warned);
    double late[QUANTILES];
    double early[QUANTILES];

    assert_true(warned.wear_out_probability > 0.5);
    forecast_crossing(&trusting, BOL + SPAN, late);
    forecast_crossing(&cautious, BOL + SPAN, early);
    assert_true(early[QUANTILE_05] < late[QUANTILE_05] - HOURS_PER_YEAR / 2);
}

/* Uncorrected, the first readings are 24 mA too low, and the last are 6 mA too high. */
TEST(covariates_are_removed)
{
    struct planted laser = flat;
    struct prior prior = vague_prior();

    laser.covariates = true;

    struct forecast forecast = forecast_after(&laser, 1461, 1, &prior);

    assert_true(forecast.rising < 0.1);
    assert_near(forecast.baseline, BOL, 2);
    assert_near(forecast.level, BOL, 1);

    laser = typical;
    laser.covariates = true;
    forecast = forecast_after(&laser, 1461, 1, &prior);
    check_crossing(&forecast, &laser, 8, 0.1);
}

TEST(a_short_history_gives_no_forecast_or_a_provisional_one)
{
    struct prior vague = vague_prior();
    struct prior learned = learned_prior(&typical, PRIOR_MIN_PEERS);
    struct trend trend;

    observe(&typical, 2, 1, &trend);
    assert_false(forecast_possible(&trend, &vague));
    assert_true(forecast_possible(&trend, &learned));
    assert_true(forecast_after(&typical, 14, 1, &vague).provisional);
    assert_false(forecast_after(&typical, 15, 1, &vague).provisional);
}

TEST(the_time_scale_is_the_design_life_unless_most_lasers_wear_far_faster)
{
    struct trend trend = { .buckets = { { .hours = 100, .current = BOL },
                                        { .hours = 600, .current = BOL + SPAN / 2 } },
                           .n = 2 };
    double one_fast[] = { 1e-3, 0, 1 / LIFE };
    double two_fast[] = { 2e-3, 0, 1e-3 };

    assert_near(forecast_mean_slope(&trend, SPAN), 1e-3, 1e-12);
    trend.buckets[1].current = BOL + 1;
    assert_near(forecast_mean_slope(&trend, SPAN), 0, 0);
    assert_near(forecast_life(one_fast, 0, LIFE), LIFE, 0);
    assert_near(forecast_life(one_fast, COUNT(one_fast), LIFE), LIFE, 0);
    assert_near(forecast_life(two_fast, COUNT(two_fast), LIFE), 1000, 1e-9);
}

SUITE(forecast_suite, CASE(the_filter_matches_the_closed_form_for_two_buckets),
      CASE(a_planted_drift_is_recovered), CASE(a_flat_laser_does_not_rise_even_if_its_peers_do),
      CASE(a_limit_may_be_reached_never_or_already), CASE(peers_narrow_the_interval),
      CASE(the_prior_recovers_the_shape_and_rate_of_the_peers),
      CASE(wear_out_is_seen_as_accelerating),
      CASE(peers_that_wore_out_bring_the_early_bound_forward), CASE(covariates_are_removed),
      CASE(a_short_history_gives_no_forecast_or_a_provisional_one),
      CASE(the_time_scale_is_the_design_life_unless_most_lasers_wear_far_faster))
