/* prior.h: the prior of the model in bank.h, and one laser's posterior under that prior.
 *
 * The symbols and the units are those of bank.h. */
#ifndef PRIOR_H
#define PRIOR_H
#include <math.h>
#include <stdbool.h>

#include "model/bank.h"

/* The vague prior's probabilities of wear-out, and that a hardware model's wear saturates. */
#define VAGUE_WEAR_OUT 0.1
#define SATURATING_PROBABILITY 0.1

/* This keeps a weight from being zero. */
#define TINY_PROBABILITY 1e-9

/* Loops over the cells of the grid, with the indices `age`, `shape` and `q`. */
#define EACH_CELL(n_ages)                                                                          \
    for (size_t age = 0; age < (n_ages); age++)                                                    \
        for (size_t shape = 0; shape < SHAPES; shape++)                                            \
            for (size_t q = 0; q < RATIOS; q++)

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

/* Sets the prior that holds for a laser without peers. */
void prior_make_vague(struct prior *prior);

/* Scales the probabilities of the shapes so that they add up to 1. */
void prior_normalise(double probability[SHAPES]);

/* Discretises a normal distribution of the exponent over the power shapes. */
void prior_normal_exponents(double mean, double sd, double probability[SHAPES]);

/* Returns the sum of squares that the prior of the noise stands for, at the noise ratio q. */
double prior_squares(const struct prior *prior, size_t q);

/* Computes a laser's posterior. `hypotheses` must have space for MAX_HYPOTHESES. Returns the number
 * that are not negligible. These come first, and their weights add up to 1. */
size_t prior_posterior(const struct prior *prior, const struct bank *bank,
                       struct hypothesis *hypotheses);

/* Returns the scale of b's half-normal prior, for a laser whose current has risen by `rise` at that
 * age. Wear-out of this size would add twice that rise, if it lasted as long again as the age. */
double prior_wear_out_scale(double rise, double age);

/* For the scale of wear-out, a smaller rise counts as this many spans. */
#define PRIOR_MIN_RISE 0.05

/* Returns that scale for the rise and the age under a hypothesis. */
double hypothesis_wear_out_scale(const struct bank *bank, const struct hypothesis *h);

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
