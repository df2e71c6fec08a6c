#include "model/peers.h"

#include "model/forecast.h"
#include "model/signs.h"

/* A peer has measured a coefficient if it has narrowed the class's prior to this share. */
#define MEASURED_SD_SHARE 0.5

/* However alike the peers are, a coefficient keeps this share of the class's deviation. */
#define MIN_SD_SHARE 0.25

enum {
    /* The laser to be assessed may be among the peers, and it does not count as its own peer. */
    MIN_PEERS = PRIOR_MIN_PEERS + 1,

    MIN_PEERS_FOR_SLOPE = 8, /* Fewer slopes do not show how far slopes differ. */
    MIN_POINTS_FOR_SLOPE = 3,
};

void peers_add(struct peers *peers, const struct laser_record *record)
{
    struct laser_history *history = xcalloc(1, sizeof *history);

    laser_history_make(record, NULL, history);

    /* A sudden failure says nothing about how the others will wear. */
    bool is_useful = history->trend.n >= 2 && signs_fast_rise(&history->ageing, false) == 0;

    if (is_useful && peers->n_curves < MAX_CURVES)
        curve_make(&history->trend, &peers->curves[peers->n_curves++]);
    if (is_useful && peers->n_sampled < MAX_SAMPLED_PEERS) {
        struct sampled_peer *peer = &peers->sampled[peers->n_sampled++];

        *peer = (struct sampled_peer){ .trend = history->trend,
                                       .response = history->ageing.response,
                                       .birth = history->birth,
                                       .span = history->span };
        VEC_EACH (point, history->points)
            VEC_PUSH(peer->points, *point);
    }
    laser_history_free(history);
    free(history);
}

/* Only the response to temperature carries over. The others depend on the laser's own load. */
static void learn_response(struct peers *peers, enum kind kind)
{
    struct response *response = &peers->response;
    double values[MAX_SAMPLED_PEERS];
    size_t n = 0;

    *response = response_prior(laser_class_of(kind));

    double class_sd = response->sd[TERM_TEMPERATURE];

    for (size_t i = 0; i < peers->n_sampled; i++)
        if (peers->sampled[i].response.sd[TERM_TEMPERATURE] < MEASURED_SD_SHARE * class_sd)
            values[n++] = peers->sampled[i].response.mean[TERM_TEMPERATURE];
    if (n < MIN_PEERS)
        return;

    struct spread spread = stats_spread(values, n);

    response->mean[TERM_TEMPERATURE] = spread.median;
    response->sd[TERM_TEMPERATURE] = fmax(spread.sd, MIN_SD_SHARE * class_sd);
}

void peers_learn(struct peers *peers, enum kind kind, double design_life)
{
    size_t n = peers->n_sampled >= MIN_PEERS ? peers->n_sampled : 0;
    struct bank *banks = xcalloc(n, sizeof *banks);
    const struct bank *each_bank[MAX_SAMPLED_PEERS];
    double values[MAX_SAMPLED_PEERS];

    learn_response(peers, kind);
    for (size_t i = 0; i < n; i++)
        values[i] = peers->sampled[i].span;
    peers->span = stats_median(values, n);
    for (size_t i = 0; i < n; i++)
        values[i] = forecast_mean_slope(&peers->sampled[i].trend, peers->span);
    peers->life = forecast_life(values, n, design_life);
    for (size_t i = 0; i < n; i++) {
        const struct sampled_peer *peer = &peers->sampled[i];

        bank_run(&peer->trend, peer->birth, peers->life, peers->span, &banks[i]);
        each_bank[i] = &banks[i];
    }
    empirical_bayes_learn(each_bank, n, &peers->prior);
    free(banks);
}

struct spread peers_slope(const struct peers *peers, double from, double to)
{
    double slopes[MAX_SAMPLED_PEERS];
    size_t n = 0;

    for (const struct sampled_peer *peer = peers->sampled; peer < peers->sampled + peers->n_sampled;
         peer++) {
        double shift = fmax(to - peer->trend.last, 0);
        struct line line = { 0 };

        VEC_EACH (point, peer->points)
            if (point->hours >= from - shift && point->hours <= to)
                line_add(&line, point->hours, point->rise);
        if (line.n >= MIN_POINTS_FOR_SLOPE)
            slopes[n++] = line_slope(&line);
    }
    return stats_spread(slopes, n >= MIN_PEERS_FOR_SLOPE ? n : 0);
}

void peers_clear(struct peers *peers)
{
    for (size_t i = 0; i < peers->n_sampled; i++)
        VEC_FREE(peers->sampled[i].points);
    peers->n_sampled = 0;
    peers->n_curves = 0;
}
