/* peers.h: what lasers of one sort teach about another laser of that sort.
 *
 * The peers give a prior for the response to load and temperature, a prior for the forecast, the
 * slope that is normal at each age, and the curves of those that have worn out. */
#ifndef PEERS_H
#define PEERS_H
#include "model/empirical_bayes.h"
#include "model/laser_history.h"
#include "model/peer_curves.h"
#include "model/stats.h"

/* This many lasers are sampled evenly. The other curves are those of old lasers. */
enum { MAX_SAMPLED_PEERS = MAX_CURVES / 2 };

struct sampled_peer {
    VEC(struct trend_point) points;
    struct trend trend;
    struct response response;
    double birth, span;
};

/* A zeroed struct has no peers. It is too large for a thread's stack. */
struct peers {
    struct sampled_peer sampled[MAX_SAMPLED_PEERS];
    size_t n_sampled;
    struct curve curves[MAX_CURVES];
    size_t n_curves;

    /* peers_learn sets these. The scales are valid only if the prior is learned. */
    struct response response;
    struct prior prior;
    double life, span;
};

/* Adds a peer, if there is room and the peer has a history. The priors are learned from the first
 * MAX_SAMPLED_PEERS, which should be an even sample. Any further peer only adds its curve. */
void peers_add(struct peers *peers, const struct laser_record *record);

/* Learns the priors. The design life sets the time scale of the forecast's prior. */
void peers_learn(struct peers *peers, enum kind kind, double design_life);

/* Returns the median and the spread of the peers' slopes over the same ages, in rise for each hour
 * lit. A younger peer gives its latest slope. The results are NAN if the peers are too few. */
struct spread peers_slope(const struct peers *peers, double from, double to);

/* Leaves the struct without peers. */
void peers_clear(struct peers *peers);

#endif
