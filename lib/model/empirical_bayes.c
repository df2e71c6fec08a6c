#include "model/empirical_bayes.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "model/regression.h"

/* The following constants were chosen by their scores in `make bench-forecast`. */

/* A peer's wear-out counts in full once b reaches this fraction of its prior scale. */
#define SUBSTANTIAL_WEAR_OUT 0.35

/* This is added to each peer's likelihood, so that no single peer can rule out a family. */
#define LIKELIHOOD_FLOOR 1e-4

/* The learned probabilities of the cells are mixed with the vague ones, so that none is zero. */
#define LEARNED_SHARE 0.95
#define VAGUE_SHARE 0.05

/* The peers add at most this many degrees of freedom to the prior of the noise, so that a laser's
 * own residuals can outweigh them. */
#define MAX_PEER_NOISE_DOF 7.0

/* However alike the peers are, the rate keeps this relative deviation and this variance. */
#define MIN_RATE_RELATIVE_SD 0.05
#define MIN_RATE_VARIANCE 4e-4

/* The pseudo-counts for each saturating shape, and for the probability of wear-out. */
#define SHAPE_PSEUDO_COUNT 0.3
#define WEAR_OUT_PSEUDO_COUNT 5.0

enum { EM_ITERATIONS = 30 };

/* The prior probability that a hardware model's wear is linear. */
#define LINEAR_PROBABILITY 0.25

/* The fit of one peer under the vague prior. */
struct peer_fit {
    const struct bank *bank;
    double likelihood[AGES][SHAPES][RATIOS]; /* The marginal likelihood, up to a factor. */
    double shape_probability[SHAPES];
    double wear_out_probability;
    int onset; /* The most probable onset if wear-out is more likely than not, or NO_ONSET. */
};

/* Returns how far a hypothesis counts as true wear-out, from 0 to 1. A small b only makes up for a
 * shape that lies between those of the grid. */
static double wear_out_degree(const struct bank *bank, const struct hypothesis *h)
{
    double size =
        hypothesis_mean_b(h) / (SUBSTANTIAL_WEAR_OUT * hypothesis_wear_out_scale(bank, h));

    return MIN(pow(size, 4), 1);
}

/* `peer` must be zeroed. `scratch` has space for MAX_HYPOTHESES. */
static void fit_peer(const struct prior *vague, const struct bank *bank, struct hypothesis *scratch,
                     struct peer_fit *peer)
{
    size_t n = prior_posterior(vague, bank, scratch);
    double onset_probability[ONSETS] = { 0 };
    double highest = 0;

    peer->bank = bank;
    for (const struct hypothesis *h = scratch; h < scratch + n; h++) {
        /* The likelihood is proportional to the posterior divided by the prior. */
        peer->likelihood[h->age][h->shape][h->ratio] +=
            h->weight / vague->probability[h->age][h->shape][h->ratio];
        peer->shape_probability[h->shape] += h->weight;
        if (h->onset != NO_ONSET) {
            double probability = h->weight * wear_out_degree(bank, h);

            peer->wear_out_probability += probability;
            onset_probability[h->onset] += probability;
        }
    }
    peer->onset = NO_ONSET;
    for (int k = 0; k < ONSETS && peer->wear_out_probability > 0.5; k++) {
        if (onset_probability[k] > highest) {
            highest = onset_probability[k];
            peer->onset = k;
        }
    }
}

/* Returns a peer's regression in one cell. Any wear-out is regressed out, so that it does not
 * inflate the rate or the noise. */
static struct regression regress_peer(const struct peer_fit *peer, size_t age, size_t shape,
                                      size_t q)
{
    const struct cell_fit *fit = &peer->bank->cells[age][shape][q];

    if (peer->onset == NO_ONSET)
        return regress_without_wear_out(fit);
    return regress_with_wear_out(fit, &fit->wear_out[peer->onset]);
}

/* A family is a candidate for the distribution of shapes among the lasers of one hardware model.
 * The first families are normal distributions of the exponent, on a grid of means and standard
 * deviations. The last two are linear wear and saturating wear. */
enum {
    FAMILY_MEANS = 25, /* From 0.2 to 1.4, in steps of 0.05. */
    FAMILY_SDS = 4,    /* From 0.04 to 0.32, by doubling. */
    NORMAL_FAMILIES = FAMILY_MEANS * FAMILY_SDS,
    FAMILY_LINEAR = NORMAL_FAMILIES,
    FAMILY_SATURATING,
    FAMILIES
};

#define LINEAR_EXPONENT_SD 0.03

/* Estimates the frequency of each saturating shape among the peers, with additive smoothing. */
static void saturating_frequencies(const struct peer_fit *peers, size_t n,
                                   double probability[SHAPES])
{
    for (size_t shape = 0; shape < POWER_SHAPES; shape++)
        probability[shape] = 0;
    for (size_t shape = POWER_SHAPES; shape < SHAPES; shape++) {
        probability[shape] = SHAPE_PSEUDO_COUNT;
        for (size_t j = 0; j < n; j++)
            probability[shape] += peers[j].shape_probability[shape];
    }
    prior_normalise(probability);
}

/* Sets P(shape | family), and returns the prior probability of the family. */
static double make_family(size_t family, const struct peer_fit *peers, size_t n,
                          double probability[SHAPES])
{
    if (family == FAMILY_SATURATING) {
        saturating_frequencies(peers, n, probability);
        return SATURATING_PROBABILITY;
    }
    if (family == FAMILY_LINEAR) {
        prior_normal_exponents(1, LINEAR_EXPONENT_SD, probability);
        return LINEAR_PROBABILITY;
    }

    double mean = 0.2 + 0.05 * (double)(family % FAMILY_MEANS);
    double sd = ldexp(0.04, (int)(family / FAMILY_MEANS));

    prior_normal_exponents(mean, sd, probability);
    return (1 - LINEAR_PROBABILITY - SATURATING_PROBABILITY) / NORMAL_FAMILIES;
}

/* p(y | family, q) is the sum over ages and shapes of P(shape | family) p(y | age, shape, q). */
static double family_likelihood(const struct peer_fit *peer, size_t n_ages,
                                const double probability[SHAPES], size_t q)
{
    double sum = LIKELIHOOD_FLOOR;

    for (size_t age = 0; age < n_ages; age++)
        for (size_t shape = 0; shape < SHAPES; shape++)
            sum += probability[shape] * peer->likelihood[age][shape][q];
    return sum;
}

/* Sets the probability of each cell to its posterior predictive. The peers are taken to share one
 * family and one noise ratio:
 *
 *     P(family, q | peers) is proportional to P(family) times the product of p(y | family, q)
 *     P(shape, q | peers) is the sum over families of P(shape | family) P(family, q | peers) */
static void learn_shapes(const struct peer_fit *peers, size_t n, struct prior *prior)
{
    size_t n_ages = peers[0].bank->n_ages;
    double families[FAMILIES][SHAPES];
    double log_posterior[FAMILIES][RATIOS];
    double predictive[SHAPES][RATIOS] = { { 0 } };
    double best = -INFINITY;
    double total = 0;

    for (size_t family = 0; family < FAMILIES; family++) {
        double log_prior = log(make_family(family, peers, n, families[family]));

        for (size_t q = 0; q < RATIOS; q++) {
            double sum = log_prior;

            for (size_t j = 0; j < n; j++)
                sum += log(family_likelihood(&peers[j], n_ages, families[family], q));
            log_posterior[family][q] = sum;
            best = fmax(best, sum);
        }
    }
    for (size_t family = 0; family < FAMILIES; family++) {
        for (size_t q = 0; q < RATIOS; q++) {
            double weight = exp(log_posterior[family][q] - best);

            total += weight;
            for (size_t shape = 0; shape < SHAPES; shape++)
                predictive[shape][q] += weight * families[family][shape];
        }
    }
    EACH_CELL(n_ages)
    {
        double *probability = &prior->probability[age][shape][q];

        *probability = LEARNED_SHARE * predictive[shape][q] / total + VAGUE_SHARE * *probability;
    }
}

/* Pools the noise variance for each ratio: (S0 + sum(rss)) / (nu0 + sum(dof)). A peer's rss is
 * averaged over its ages and shapes, weighted by their posterior under the learned shapes. */
static void learn_noise(const struct peer_fit *peers, size_t n, struct prior *prior)
{
    double dof = 0;
    double rss[RATIOS] = { 0 };

    for (const struct peer_fit *peer = peers; peer < peers + n; peer++) {
        double weighted_rss[RATIOS] = { 0 };
        double total_weight[RATIOS] = { 0 };

        dof += peer->bank->dof;
        EACH_CELL(peer->bank->n_ages)
        {
            double weight = (peer->likelihood[age][shape][q] + TINY_PROBABILITY) *
                            prior->probability[age][shape][q];

            weighted_rss[q] += weight * regress_peer(peer, age, shape, q).rss;
            total_weight[q] += weight;
        }
        for (size_t q = 0; q < RATIOS; q++)
            rss[q] += weighted_rss[q] / total_weight[q];
    }
    for (size_t q = 0; q < RATIOS; q++)
        prior->noise_variance[q] = (rss[q] + prior_squares(prior, q)) / (dof + prior->noise_dof);
    prior->noise_dof += MIN(dof, MAX_PEER_NOISE_DOF);
}

/* Estimates the distribution of the rate in one cell, by the method of moments for random effects.
 * The peers have equal weights, except that a saturating shape favours the peers that have it. */
static void learn_rate(const struct peer_fit *peers, size_t n, size_t age, size_t shape, size_t q,
                       struct prior *prior)
{
    double count = (double)n;
    double total_weight = 0;
    double sum = 0;
    double sum_squares = 0;
    double sum_sampling_variance = 0;

    for (const struct peer_fit *peer = peers; peer < peers + n; peer++) {
        struct regression regression = regress_peer(peer, age, shape, q);
        double weight = 1 / count;

        if (shape >= POWER_SHAPES)
            weight += peer->shape_probability[shape];
        total_weight += weight;
        sum += weight * regression.rate;
        sum_squares += weight * regression.rate * regression.rate;
        sum_sampling_variance += weight * prior->noise_variance[q] / regression.precision;
    }

    double mean = sum / total_weight;
    double sample_variance = (sum_squares / total_weight - mean * mean) * count / (count - 1);

    /* The variance between lasers is that of the estimates less their mean sampling variance. At
     * least a quarter is kept, because the difference may be negative. */
    double between =
        MAX(sample_variance - sum_sampling_variance / total_weight, sample_variance / 4);

    /* The mean and the variance are themselves estimates. A new laser's rate therefore follows
     * Student's t with n - 1 degrees of freedom, which has this variance. */
    double predictive = between * (1 + 1 / count) * (count - 1) / (count - 3);

    prior->rate_mean[age][shape][q] = mean;
    prior->rate_variance[age][shape][q] =
        predictive + pow(MIN_RATE_RELATIVE_SD * mean, 2) + MIN_RATE_VARIANCE;
}

/* Estimates the probability of wear-out by expectation-maximisation. The E step converts each
 * peer's posterior from the vague probability to the present estimate. The M step averages the
 * results, together with pseudo-observations at the vague probability. */
static void learn_wear_out(const struct peer_fit *peers, size_t n, struct prior *prior)
{
    double estimate = prior->wear_out_probability;

    for (int iteration = 0; iteration < EM_ITERATIONS; iteration++) {
        double expected_count = WEAR_OUT_PSEUDO_COUNT * VAGUE_WEAR_OUT;

        for (size_t j = 0; j < n; j++) {
            double posterior = peers[j].wear_out_probability;
            double with = estimate * posterior / VAGUE_WEAR_OUT;
            double without = (1 - estimate) * MAX(1 - posterior, 0) / (1 - VAGUE_WEAR_OUT);

            expected_count += with / (with + without);
        }
        estimate = expected_count / ((double)n + WEAR_OUT_PSEUDO_COUNT);
    }
    prior->wear_out_probability = estimate;
}

void empirical_bayes_learn(const struct bank *const *peers, size_t n, struct prior *prior)
{
    prior_make_vague(prior);
    if (n < PRIOR_MIN_PEERS)
        return;

    struct peer_fit *fits = xcalloc(n, sizeof *fits);
    struct hypothesis *scratch = xcalloc(MAX_HYPOTHESES, sizeof *scratch);

    for (size_t j = 0; j < n; j++)
        fit_peer(prior, peers[j], scratch, &fits[j]);

    /* The order matters: the noise uses the learned shapes, and the rates use the learned noise. */
    learn_shapes(fits, n, prior);
    learn_noise(fits, n, prior);
    EACH_CELL(peers[0]->n_ages)
    {
        learn_rate(fits, n, age, shape, q, prior);
    }
    learn_wear_out(fits, n, prior);
    prior->learned = true;
    free(scratch);
    free(fits);
}
