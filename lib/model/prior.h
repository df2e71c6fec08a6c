/* prior.h: what is believed of a laser before its own readings are weighed, and the weighing. */
#ifndef PRIOR_H
#define PRIOR_H
#include <math.h>

#include "model/bank.h"

enum { PRIOR_LEAST_PEERS = 4 };

struct prior {
    double weight[AGES][SHAPES][RATIOS];
    double rate[AGES][SHAPES][RATIOS], rate_variance[AGES][SHAPES][RATIOS]; /* of a */
    double noise[RATIOS], noise_freedom;                                    /* of the variance */
    double wear_out; /* the share of units that show it */
    bool learned;
};

/* One cell's posterior, with or without one onset of wear-out. */
struct belief {
    double weight; /* over all of a laser's beliefs, they add up to 1 */
    unsigned char age, shape, ratio;
    signed char onset; /* -1 for none */
    double rate, rate_variance, noise;
    double knee, knee_by_rate,
        knee_variance; /* b = knee - knee_by_rate * a, with this variance more */
};

enum { MOST_BELIEFS = AGES * SHAPES * RATIOS * (1 + ONSETS) };

/* Learns the spread of shapes and rates, the noise, and how common wear-out is. The banks are of
 * one model, and all have a known age or all an unknown one. With too few, the prior is vague. */
void prior_learn(const struct bank *const *peers, size_t n, struct prior *prior);

/* Gives how many beliefs are worth keeping. */
size_t prior_weigh(const struct prior *prior, const struct bank *bank, struct belief *beliefs);

/* The size of b that is typical of wear-out, in a laser that has worn so much by such an age. */
double prior_knee_scale(double rise, double age);

static inline double normal_below(double z)
{
    return 0.5 * erfc(-M_SQRT1_2 * z);
}

#endif
