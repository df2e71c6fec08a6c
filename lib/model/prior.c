#include "model/prior.h"

#include <stdlib.h>

#include "model/regression.h"

/* The vague prior expects a laser to rise by about one span in one life, with measurement noise of
 * about 1% of a span. */
#define VAGUE_EXPONENT_MEAN 0.75
#define VAGUE_EXPONENT_SD 0.3
#define VAGUE_RATE_MEAN 1.0
#define VAGUE_RATE_VARIANCE 4.0
#define VAGUE_NOISE_VARIANCE 1e-4
#define VAGUE_NOISE_DOF 3.0 /* The smallest whole number for which sigma^2 has a mean. */

/* A hypothesis is dropped if its log likelihood is this far below the best. */
#define NEGLIGIBLE_LOG_RATIO 12.0

/* Wear-out is rejected if the estimate of b is this many standard deviations below zero. */
#define MAX_NEGATIVE_Z 4.0

void prior_normalise(double probability[SHAPES])
{
    double total = 0;

    for (size_t shape = 0; shape < SHAPES; shape++)
        total += probability[shape];
    for (size_t shape = 0; shape < SHAPES; shape++)
        probability[shape] /= total;
}

void prior_normal_exponents(double mean, double sd, double probability[SHAPES])
{
    for (size_t shape = 0; shape < POWER_SHAPES; shape++)
        probability[shape] = exp(-0.5 * pow((bank_exponent(shape) - mean) / sd, 2));
    for (size_t shape = POWER_SHAPES; shape < SHAPES; shape++)
        probability[shape] = 0;
    prior_normalise(probability);
}

void prior_make_vague(struct prior *prior)
{
    double shapes[SHAPES];

    prior_normal_exponents(VAGUE_EXPONENT_MEAN, VAGUE_EXPONENT_SD, shapes);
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
        prior->noise_variance[q] =
            VAGUE_NOISE_VARIANCE / (1 + bank_noise_ratio(q) / TREND_EVEN_BUCKETS);
    prior->noise_dof = VAGUE_NOISE_DOF;
    prior->wear_out_probability = VAGUE_WEAR_OUT;
    prior->learned = false;
}

double prior_wear_out_scale(double rise, double age)
{
    return 2 * MAX(rise, PRIOR_MIN_RISE) / (age * age);
}

static const struct cell_fit *cell_of(const struct bank *bank, const struct hypothesis *h)
{
    return &bank->cells[h->age][h->shape][h->ratio];
}

double prior_squares(const struct prior *prior, size_t q)
{
    return prior->noise_dof * prior->noise_variance[q];
}

double hypothesis_wear_out_scale(const struct bank *bank, const struct hypothesis *h)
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
    double scale = hypothesis_wear_out_scale(bank, h);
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
