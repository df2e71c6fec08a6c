/* empirical_bayes.h: learns a laser's prior from its peers.
 *
 * Each peer is first fitted under the vague prior. The parameters of the prior are then estimated
 * from those fits. */
#ifndef EMPIRICAL_BAYES_H
#define EMPIRICAL_BAYES_H
#include "model/prior.h"

/* The predictive variance of the rate is finite only with four or more peers. */
enum { PRIOR_MIN_PEERS = 4 };

/* Learns the distribution of shapes and rates, the noise, and the probability of wear-out. The
 * peers are lasers of one hardware model, and their ages are all known or all unknown. With fewer
 * than PRIOR_MIN_PEERS, the result is the vague prior. */
void empirical_bayes_learn(const struct bank *const *peers, size_t n, struct prior *prior);

#endif
