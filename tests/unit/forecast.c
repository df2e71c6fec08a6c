/* These tests plant a known curve in simulated readings, and check that the forecast finds it. */
#include "check.h"

#include <stdlib.h>

#include "base/random.h"
#include "model/forecast.h"
#include "model/laser_history.h"

/* A typical laser rises from BOL to BOL + SPAN mA in LIFE. */
#define BOL 550.0
#define SPAN 120.0
#define LIFE (10 * HOURS_PER_YEAR)

/* The forecast works on the rise of the ageing ratio. This is the rise in LIFE. */
#define RATIO_SPAN (SPAN / BOL)

/* The first and the present level have a standard error of 0.15% by design. This is three. */
#define LEVEL_TOLERANCE (3 * 0.0015 * BOL)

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

/* Makes the history of daily readings with 1 mA of noise. With covariates, the current gains 0.1%
 * per kelvin, and a part of it follows the output in mW. The output rises by 2 dB half-way, to the
 * value at which the current is the true one. The caller frees the history. */
static struct laser_history *history_of(const struct planted *laser, size_t days, uint64_t seed)
{
    static const struct lit_clock always_lit;
    struct laser_history *history = xcalloc(1, sizeof *history);
    struct sample *samples = xcalloc(days, sizeof *samples);
    struct laser_record record = { .samples = samples,
                                   .n = days,
                                   .clock = &always_lit,
                                   .kind = KIND_EDFA,
                                   .installed = NAN,
                                   .stated = { NAN, NAN, NAN },
                                   .design_life = LIFE };

    for (size_t day = 0; day < days; day++) {
        struct sample *sample = &samples[day];
        double hours = 24 * (double)day;

        *sample = (struct sample){ hours, true_current(laser, hours), NAN, NAN, NAN };
        if (laser->covariates) {
            double warmth = 10 * cos(2 * M_PI * hours / HOURS_PER_YEAR);
            double load = day < days / 2 ? -2 : 0;

            sample->current *= exp(0.001 * warmth) * (0.4 + 0.6 * pow(10, load / 10));
            sample->temperature = 35 + warmth;
            sample->output_power = 17 + load;
        }
        sample->current += random_normal(&seed);
    }
    laser_history_make(&record, NULL, history);
    free(samples);
    return history;
}

static void observe(const struct planted *laser, size_t days, uint64_t seed, struct trend *trend)
{
    struct laser_history *history = history_of(laser, days, seed);

    *trend = history->trend;
    laser_history_free(history);
    free(history);
}

static void run_bank(const struct planted *laser, const struct trend *trend, struct bank *bank)
{
    bank_run(trend, laser->undated ? NAN : 0, LIFE, RATIO_SPAN, bank);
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

struct outcome {
    struct forecast forecast;

    /* The currents when new and now, both at the present load and the mean temperature. */
    double baseline, level;
};

static struct outcome outcome_after(const struct planted *laser, size_t days, uint64_t seed,
                                    const struct prior *prior)
{
    struct bank *bank = xcalloc(1, sizeof *bank);
    struct laser_history *history = history_of(laser, days, seed);
    struct outcome outcome = { .baseline = history->ageing.baseline,
                               .level = history->ageing.baseline * history->ageing.ratio };

    assert_true(forecast_possible(&history->trend, prior));
    run_bank(laser, &history->trend, bank);
    forecast_make(&history->trend, bank, prior, LIFE, RATIO_SPAN, &outcome.forecast);
    laser_history_free(history);
    free(history);
    free(bank);
    return outcome;
}

static void find_crossing(const struct outcome *outcome, double current, double times[QUANTILES])
{
    forecast_crossing(&outcome->forecast, current / outcome->baseline - 1, times);
}

/* Checks the forecast for the current that the laser truly reaches after so many years. The 90%
 * interval must cover that time, and the median must be within the relative tolerance. Returns the
 * width of the interval. */
static double check_crossing(const struct outcome *outcome, const struct planted *laser,
                             double years, double tolerance)
{
    double truth = years * HOURS_PER_YEAR;
    double times[QUANTILES];

    find_crossing(outcome, true_current(laser, truth), times);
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
        .buckets = { { .n = 2, .hours = 0.1 * LIFE, .rise = 0.01 },
                     { .n = 4, .hours = 0.4 * LIFE, .rise = 0.01 + 0.5 * RATIO_SPAN } },
        .n = 2,
        .first = 0.1 * LIFE,
        .last = 0.4 * LIFE,
    };
    struct bank *bank = xcalloc(1, sizeof *bank);

    assert_near(bank_exponent(LINEAR), 1, 1e-12);
    bank_run(&trend, 0, LIFE, RATIO_SPAN, bank);
    for (size_t q = 0; q < RATIOS; q++) {
        const struct cell_fit *fit = &bank->cells[0][LINEAR][q];
        double predicted = 1.0 / 2 + 0.3 * bank_noise_ratio(q);
        double variance = predicted + 1.0 / 4;

        assert_near(fit->wear.dot_self, 0.3 * 0.3 / variance, 1e-12);
        assert_near(fit->wear.dot_current, 0.3 * 0.5 / variance, 1e-12);
        assert_near(fit->current.dot_self, 0.5 * 0.5 / variance, 1e-12);
        assert_near(fit->current.filtered, 0.01 / RATIO_SPAN + 0.5 * predicted / variance, 1e-12);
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
        struct outcome outcome = outcome_after(&lasers[i], 1461, i, &prior);

        check_crossing(&outcome, &lasers[i], 8, 0.1);
        assert_near(outcome.level, true_current(&lasers[i], 4 * HOURS_PER_YEAR), LEVEL_TOLERANCE);
        assert_true(outcome.forecast.rising > 0.99);
        assert_true(outcome.forecast.accelerating < 0.1);
        assert_false(outcome.forecast.provisional);
    }
}

TEST(a_flat_laser_does_not_rise_even_if_its_peers_do)
{
    const struct prior priors[] = { vague_prior(), learned_prior(&typical, PEERS) };

    for (uint64_t seed = 0; seed < 10; seed++) {
        struct outcome outcome = outcome_after(&flat, 730, seed, &priors[seed % 2]);

        assert_true(outcome.forecast.rising < 0.1);
        assert_true(outcome.forecast.accelerating < 0.1);
        assert_near(outcome.level, BOL, LEVEL_TOLERANCE);
    }
}

TEST(a_limit_may_be_reached_never_or_already)
{
    struct prior prior = vague_prior();
    struct outcome outcome = outcome_after(&flat, 1461, 1, &prior);
    double times[QUANTILES];

    find_crossing(&outcome, BOL + SPAN, times);
    assert_true(isinf(times[QUANTILE_50]) && isinf(times[QUANTILE_95]));
    find_crossing(&outcome, BOL - 10, times);
    for (enum quantile q = 0; q < QUANTILES; q++)
        assert_near(times[q], 1460 * 24, 1e-6);
}

TEST(peers_narrow_the_interval)
{
    struct prior vague = vague_prior();
    struct prior learned = learned_prior(&typical, PEERS);
    struct outcome alone = outcome_after(&typical, 60, 1, &vague);
    struct outcome helped = outcome_after(&typical, 60, 1, &learned);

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
    struct outcome before = outcome_after(&laser, 1095, 1, &prior);
    struct outcome after = outcome_after(&laser, 1825, 1, &prior);

    assert_true(before.forecast.accelerating < 0.1);
    assert_true(after.forecast.accelerating > 0.9);
    check_crossing(&after, &laser, 6, 0.05);
}

TEST(peers_that_wore_out_bring_the_early_bound_forward)
{
    const struct planted worn_out = { .rise = SPAN, .exponent = 0.6, .wear_out = 4, .onset = 4.8 };
    struct prior healthy = learned_prior(&typical, PEERS);
    struct prior warned = learned_prior(&worn_out, PEERS);
    struct outcome trusting = outcome_after(&typical, 1461, 1, &healthy);
    struct outcome cautious = outcome_after(&typical, 1461, 1, &warned);
    double late[QUANTILES];
    double early[QUANTILES];

    assert_true(warned.wear_out_probability > 0.5);
    find_crossing(&trusting, BOL + SPAN, late);
    find_crossing(&cautious, BOL + SPAN, early);
    assert_true(early[QUANTILE_05] < late[QUANTILE_05] - HOURS_PER_YEAR / 2);
}

/* Uncorrected, the first readings are 21% too low, and the last are 1% too high. */
TEST(covariates_are_removed)
{
    struct planted laser = flat;
    struct prior prior = vague_prior();

    laser.covariates = true;

    struct outcome outcome = outcome_after(&laser, 1461, 1, &prior);

    assert_true(outcome.forecast.rising < 0.1);
    assert_near(outcome.baseline, BOL, LEVEL_TOLERANCE);
    assert_near(outcome.level, BOL, LEVEL_TOLERANCE);

    laser = typical;
    laser.covariates = true;
    outcome = outcome_after(&laser, 1461, 1, &prior);
    check_crossing(&outcome, &laser, 8, 0.1);
}

TEST(a_short_history_gives_no_forecast_or_a_provisional_one)
{
    struct prior vague = vague_prior();
    struct prior learned = learned_prior(&typical, PRIOR_MIN_PEERS);
    const struct trend_point two_days[] = { { 0, 0 }, { 24, 0.001 } };
    struct trend trend;

    trend_build(two_days, COUNT(two_days), &trend);
    assert_false(forecast_possible(&trend, &vague));
    assert_true(forecast_possible(&trend, &learned));
    assert_true(outcome_after(&typical, 14, 1, &vague).forecast.provisional);
    assert_false(outcome_after(&typical, 15, 1, &vague).forecast.provisional);
}

TEST(the_time_scale_is_the_design_life_unless_most_lasers_wear_far_faster)
{
    struct trend trend = { .buckets = { { .hours = 100, .rise = 0.01 },
                                        { .hours = 600, .rise = 0.01 + RATIO_SPAN / 2 } },
                           .n = 2 };
    double one_fast[] = { 1e-3, 0, 1 / LIFE };
    double two_fast[] = { 2e-3, 0, 1e-3 };

    assert_near(forecast_mean_slope(&trend, RATIO_SPAN), 1e-3, 1e-12);
    trend.buckets[1].rise = 0.01 + 1 / BOL;
    assert_near(forecast_mean_slope(&trend, RATIO_SPAN), 0, 0);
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
