#include "model/prior.h"

#include <stdlib.h>

#include "base/alloc.h"

/* The vague prior expects a laser to rise by about one span in one life, with measurement noise of
 * about 1% of a span. */
#define VAGUE_EXPONENT_MEAN 0.75
#define VAGUE_EXPONENT_SD 0.3
#define VAGUE_RATE_MEAN 1.0
#define VAGUE_RATE_VARIANCE 4.0
#define VAGUE_NOISE_VARIANCE 1e-4
#define VAGUE_NOISE_DOF 3.0 /* The smallest whole number for which sigma^2 has a mean. */
#define VAGUE_WEAR_OUT 0.1

/* The prior probabilities that a hardware model's wear saturates, and that it is linear. */
#define SATURATING_PROBABILITY 0.1
#define LINEAR_PROBABILITY 0.25

/* A hypothesis is dropped if its log likelihood is this far below the best. */
#define NEGLIGIBLE_LOG_RATIO 12.0

/* Wear-out is rejected if the estimate of b is this many standard deviations below zero. */
#define MAX_NEGATIVE_Z 4.0

/* These keep a divisor or a weight from being zero. */
#define TINY_PRECISION 1e-12
#define TINY_RIDGE 1e-18
#define TINY_PROBABILITY 1e-9

/* The following constants tune empirical Bayes. docs/forecast.md says how they were chosen. */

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

/* Loops over the cells of the grid, with the indices `age`, `shape` and `q`. */
#define EACH_CELL(n_ages)                                                                          \
    for (size_t age = 0; age < (n_ages); age++)                                                    \
        for (size_t shape = 0; shape < SHAPES; shape++)                                            \
            for (size_t q = 0; q < RATIOS; q++)

static void normalise(double probability[SHAPES])
{
    double total = 0;

    for (size_t shape = 0; shape < SHAPES; shape++)
        total += probability[shape];
    for (size_t shape = 0; shape < SHAPES; shape++)
        probability[shape] /= total;
}

/* Discretises a normal distribution of the exponent over the power shapes. */
static void normal_exponents(double mean, double sd, double probability[SHAPES])
{
    for (size_t shape = 0; shape < POWER_SHAPES; shape++)
        probability[shape] = exp(-0.5 * pow((bank_exponent(shape) - mean) / sd, 2));
    for (size_t shape = POWER_SHAPES; shape < SHAPES; shape++)
        probability[shape] = 0;
    normalise(probability);
}

static void make_vague(struct prior *prior)
{
    double shapes[SHAPES];

    normal_exponents(VAGUE_EXPONENT_MEAN, VAGUE_EXPONENT_SD, shapes);
    for (size_t shape = 0; shape < SHAPES; shape++) {
        if (shape < POWER_SHAPES)
            shapes[shape] *= 1 - SATURATING_PROBABILITY;
        else
            shapes[shape] = SATURATING_PROBABILITY / SATURATING_SHAPES;
    }
    EACH_CELL(AGES)
    {
        prior->probability[age][shape][q] = shapes[shape] / RATIOS;
        prior->rate_mean[age][shape][q] = VAGUE_RATE_MEAN;
        prior->rate_variance[age][shape][q] = VAGUE_RATE_VARIANCE;
    }

    /* Measurement noise plus the process noise of 1/64 of a life is the same for every ratio. */
    for (size_t q = 0; q < RATIOS; q++)
        prior->noise_variance[q] = VAGUE_NOISE_VARIANCE / (1 + bank_noise_ratio(q) / TREND_BUCKETS);
    prior->noise_dof = VAGUE_NOISE_DOF;
    prior->wear_out_probability = VAGUE_WEAR_OUT;
    prior->learned = false;
}

double prior_wear_out_scale(double rise, double age)
{
    return 2 * MAX(rise, PRIOR_MIN_RISE) / (age * age);
}

/* The generalised least-squares regression of y on L. */
struct regression {
    double rate;      /* The estimate of a: <L, y> / <L, L>. */
    double precision; /* <L, L>. The estimate has the variance sigma^2 / precision. */
    double rss;       /* The residual sum of squares: <y, y> - <L, y>^2 / <L, L>. */
};

static struct regression regress(double wear_wear, double wear_current, double current_current)
{
    double precision = MAX(wear_wear, 0) + TINY_PRECISION;
    double rss = current_current - wear_current * wear_current / precision;

    return (struct regression){ .rate = wear_current / precision,
                                .precision = precision,
                                .rss = MAX(rss, 0) };
}

static struct regression regress_without_wear_out(const struct cell_fit *fit)
{
    return regress(fit->wear.dot_self, fit->wear.dot_current, fit->current.dot_self);
}

/* Eliminates the wear-out column K first. The pivot is <K, K> plus a ridge penalty on b. */
static struct regression regress_with_ridge(const struct cell_fit *fit,
                                            const struct column_stats *k, double pivot)
{
    return regress(fit->wear.dot_self - k->dot_wear * k->dot_wear / pivot,
                   fit->wear.dot_current - k->dot_wear * k->dot_current / pivot,
                   fit->current.dot_self - k->dot_current * k->dot_current / pivot);
}

/* Leaves b unpenalised. */
static struct regression regress_with_wear_out(const struct cell_fit *fit,
                                               const struct column_stats *k)
{
    return regress_with_ridge(fit, k, k->dot_self + TINY_RIDGE);
}

static const struct cell_fit *cell_of(const struct bank *bank, const struct hypothesis *h)
{
    return &bank->cells[h->age][h->shape][h->ratio];
}

/* Returns the sum of squares that the prior of the noise stands for. */
static double prior_squares(const struct prior *prior, size_t q)
{
    return prior->noise_dof * prior->noise_variance[q];
}

static double wear_out_scale_of(const struct bank *bank, const struct hypothesis *h)
{
    return prior_wear_out_scale(h->rate * bank->last_wear[h->age][h->shape],
                                bank->last_time - bank->birth[h->age]);
}

/* Sets the posterior of sigma^2 and of a, and returns the log marginal likelihood up to a constant.
 * Let the prior of sigma^2 have nu0 degrees of freedom and the sum of squares S0, and let the prior
 * of a be N(m, V). With nu = nu0 + dof and S = S0 + rss,
 *
 *     sigma^2 = S / (nu - 2)                       (the posterior mean)
 *     W       = sigma^2 / precision                (the sampling variance of the estimate of a)
 *     a       ~ N(m + g (estimate - m), g W)       (g = V / (V + W) is the shrinkage weight)
 *
 *     2 log p(y) = nu0 log S0 - nu log S - log_determinant
 *                  - log(precision (W + V)) - (estimate - m)^2 / (W + V)
 *
 * The prior of a does not scale with sigma^2, so it is not conjugate. The integral over a is
 * therefore approximate: it takes sigma^2 at its posterior mean. */
static double update_rate_and_noise(const struct prior *prior, const struct bank *bank,
                                    struct regression regression, struct hypothesis *h)
{
    double prior_mean = prior->rate_mean[h->age][h->shape][h->ratio];
    double prior_variance = prior->rate_variance[h->age][h->shape][h->ratio];
    double dof = prior->noise_dof + bank->dof;
    double squares_before = prior_squares(prior, h->ratio);
    double squares = squares_before + regression.rss;

    h->noise_variance = squares / (dof - 2);

    double sampling_variance = h->noise_variance / regression.precision;
    double total_variance = prior_variance + sampling_variance;
    double data_weight = prior_variance / total_variance;
    double deviation = regression.rate - prior_mean;

    h->rate = prior_mean + data_weight * deviation;
    h->rate_variance = data_weight * sampling_variance;
    return 0.5 * (prior->noise_dof * log(squares_before) - dof * log(squares) -
                  log(regression.precision * total_variance) -
                  deviation * deviation / total_variance - cell_of(bank, h)->log_determinant);
}

/* Does the same for a hypothesis with wear-out, and also sets the posterior of b. On entry, h->rate
 * is the cell's rate without wear-out.
 *
 * b has a half-normal prior. If b could be negative, healthy lasers would lose their upper bound.
 * The fit uses the whole normal prior N(0, scale^2), which is a ridge penalty of sigma^2 / scale^2,
 * and the posterior is then truncated to b > 0. */
static double update_with_wear_out(const struct prior *prior, const struct bank *bank,
                                   struct hypothesis *h)
{
    const struct cell_fit *fit = cell_of(bank, h);
    const struct column_stats *k = &fit->wear_out[h->onset];
    double scale = wear_out_scale_of(bank, h);
    double squares = prior_squares(prior, h->ratio) + regress_with_wear_out(fit, k).rss;
    double noise_variance = squares / (prior->noise_dof + bank->dof - 2);
    double ridge = noise_variance / (scale * scale);
    double pivot = MAX(k->dot_self, 0) + ridge;
    double log_likelihood =
        update_rate_and_noise(prior, bank, regress_with_ridge(fit, k, pivot), h);

    h->b_intercept = k->dot_current / pivot;
    h->b_slope = k->dot_wear / pivot;
    h->b_variance = h->noise_variance / pivot;

    /* The marginal posterior of b before truncation is N(z sd, sd^2). */
    double sd = sqrt(h->b_variance + h->b_slope * h->b_slope * h->rate_variance);
    double z = hypothesis_mean_b(h) / sd;

    if (z < -MAX_NEGATIVE_Z)
        return -INFINITY;

    /* These are the moments of a truncated normal, with the inverse Mills ratio phi(z) / Phi(z).
     * As an approximation, the factor for the variance is applied to the variance given a. */
    double p_positive = normal_cdf(z);
    double mills = exp(-z * z / 2) / sqrt(2 * M_PI) / p_positive;

    h->b_intercept += mills * sd;
    h->b_variance *= 1 - mills * (mills + z);

    /* sqrt(ridge / pivot) is the Occam factor for b. The truncation multiplies the marginal
     * likelihood by P(b > 0 | y) / P(b > 0), which is 2 Phi(z). */
    return log_likelihood + log(2 * p_positive * sqrt(ridge / pivot));
}

/* Returns the most that any onset could add to a cell's log likelihood by reducing the residuals:
 * nu / 2 log(S without wear-out / S with it). This is much cheaper than the full update. */
static double max_wear_out_gain(const struct prior *prior, const struct bank *bank,
                                const struct hypothesis *h)
{
    const struct cell_fit *fit = cell_of(bank, h);
    double squares = prior_squares(prior, h->ratio);
    double rss = regress_without_wear_out(fit).rss;
    double min_rss = rss;

    for (size_t k = 0; k < bank->n_onsets; k++)
        min_rss = fmin(min_rss, regress_with_wear_out(fit, &fit->wear_out[k]).rss);
    return 0.5 * (prior->noise_dof + bank->dof) * log((squares + rss) / (squares + min_rss));
}

/* Turns log marginal likelihoods into posterior probabilities by Bayes' rule, and drops negligible
 * hypotheses. Wear is irreversible, so each hypothesis is also weighted by P(a > 0). Returns the
 * number that are kept. */
static size_t apply_bayes_rule(const struct prior *prior, struct hypothesis *hypotheses, size_t n,
                               double best)
{
    size_t kept = 0;
    double total = 0;

    for (size_t i = 0; i < n; i++) {
        struct hypothesis h = hypotheses[i];

        /* The test is written so that it also drops NAN. */
        if (!(h.weight > best - NEGLIGIBLE_LOG_RATIO))
            continue;

        double p_positive = normal_cdf(h.rate / sqrt(h.rate_variance)) + TINY_PROBABILITY;

        h.weight = exp(h.weight - best) * prior->probability[h.age][h.shape][h.ratio] * p_positive;
        total += h.weight;
        hypotheses[kept++] = h;
    }
    for (size_t i = 0; i < kept; i++)
        hypotheses[i].weight /= total;
    return kept;
}

size_t prior_posterior(const struct prior *prior, const struct bank *bank,
                       struct hypothesis *hypotheses)
{
    double best = -INFINITY;
    size_t n = 0;

    EACH_CELL(bank->n_ages)
    {
        struct hypothesis *h = &hypotheses[n++];

        *h = (struct hypothesis){ .age = (unsigned char)age,
                                  .shape = (unsigned char)shape,
                                  .ratio = (unsigned char)q,
                                  .onset = NO_ONSET };
        h->weight =
            update_rate_and_noise(prior, bank, regress_without_wear_out(cell_of(bank, h)), h);
        best = fmax(best, h->weight);
    }

    /* These are the log prior odds of one particular onset against no wear-out. */
    double log_odds = log(prior->wear_out_probability / (1 - prior->wear_out_probability) / ONSETS);
    size_t n_cells = n;

    for (size_t i = 0; i < n_cells && bank->n_onsets > 0; i++) {
        const struct hypothesis *cell = &hypotheses[i];
        double bound = cell->weight + max_wear_out_gain(prior, bank, cell) + log_odds;

        if (bound < best - NEGLIGIBLE_LOG_RATIO / 2)
            continue;
        for (size_t k = 0; k < bank->n_onsets; k++) {
            struct hypothesis *h = &hypotheses[n++];

            *h = *cell;
            h->onset = (signed char)k;
            h->weight = update_with_wear_out(prior, bank, h) + log_odds;
            best = fmax(best, h->weight);
        }
    }
    return apply_bayes_rule(prior, hypotheses, n, best);
}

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
    double size = hypothesis_mean_b(h) / (SUBSTANTIAL_WEAR_OUT * wear_out_scale_of(bank, h));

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
    normalise(probability);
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
        normal_exponents(1, LINEAR_EXPONENT_SD, probability);
        return LINEAR_PROBABILITY;
    }

    double mean = 0.2 + 0.05 * (double)(family % FAMILY_MEANS);
    double sd = ldexp(0.04, (int)(family / FAMILY_MEANS));

    normal_exponents(mean, sd, probability);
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

void prior_learn(const struct bank *const *peers, size_t n, struct prior *prior)
{
    make_vague(prior);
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
