/* prior.h: the prior of the model in bank.h, and one laser's posterior under that prior.
 *
 * The prior is learned by empirical Bayes. Each peer is first fitted under a vague prior, and the
 * parameters of the prior are then estimated from those fits. The symbols and the units are those
 * of bank.h. */
#ifndef PRIOR_H
#define PRIOR_H
#include <math.h>

#include "model/bank.h"

/* The predictive variance of the rate is finite only with four or more peers. */
enum { PRIOR_MIN_PEERS = 4 };

struct prior {
    /* The probability of each shape and noise ratio. All ages are equally likely. */
    double probability[AGES][SHAPES][RATIOS];

    /* In each cell, the rate a is normal. */
    double rate_mean[AGES][SHAPES][RATIOS];
    double rate_variance[AGES][SHAPES][RATIOS];

    /* sigma^2 is scaled inverse chi-squared, with this scale and these degrees of freedom. */
    double noise_variance[RATIOS];
    double noise_dof;

    double wear_out_probability;
    bool learned; /* False for the vague prior. */
};

enum { NO_ONSET = -1 };

/* A hypothesis is one cell of the grid, either without wear-out or with one onset. The struct holds
 * the posterior of the parameters under that hypothesis. */
struct hypothesis {
    /* The posterior probability. Inside prior.c, it first holds the log marginal likelihood. */
    double weight;

    unsigned char age, shape, ratio; /* The indices of the cell. */
    signed char onset;               /* An index into the bank's onsets, or NO_ONSET. */

    double rate;           /* The mean of a. */
    double rate_variance;  /* The variance of a. */
    double noise_variance; /* The mean of sigma^2. */

    /* Given a, the coefficient b has the mean b_intercept - b_slope * a and the variance
     * b_variance. All three are 0 without wear-out. */
    double b_intercept, b_slope, b_variance;
};

enum { MAX_HYPOTHESES = AGES * SHAPES * RATIOS * (1 + ONSETS) };

/* Learns the distribution of shapes and rates, the noise, and the probability of wear-out. The
 * peers are lasers of one hardware model, and their ages are all known or all unknown. With fewer
 * than PRIOR_MIN_PEERS, the result is the vague prior. */
void prior_learn(const struct bank *const *peers, size_t n, struct prior *prior);

/* Computes a laser's posterior. `hypotheses` must have space for MAX_HYPOTHESES. Returns the number
 * that are not negligible. These come first, and their weights add up to 1. */
size_t prior_posterior(const struct prior *prior, const struct bank *bank,
                       struct hypothesis *hypotheses);

/* Returns the scale of b's half-normal prior, for a laser whose current has risen by `rise` at that
 * age. Wear-out of this size would add twice that rise, if it lasted as long again as the age. */
double prior_wear_out_scale(double rise, double age);

/* For the scale of wear-out, a smaller rise counts as this many spans. */
#define PRIOR_MIN_RISE 0.05

/* Returns the posterior mean of b. */
static inline double hypothesis_mean_b(const struct hypothesis *h)
{
    return h->b_intercept - h->b_slope * h->rate;
}

/* The distribution function of the standard normal, Phi(z). */
static inline double normal_cdf(double z)
{
    return 0.5 * erfc(-M_SQRT1_2 * z);
}

#endif
