#include "model/prior.h"

#include <stdlib.h>

#include "base/alloc.h"

#define VAGUE_WEAR_OUT 0.1
#define SATURATING 0.1 /* of models, before any evidence */
#define STRAIGHT 0.25
#define SLIGHT 0.35     /* of the bend that is typical of wear-out */
#define NEGLIGIBLE 12.0 /* a log likelihood so far below the best is dropped */

#define EACH_CELL(ages)                                                                            \
    for (size_t age = 0; age < (ages); age++)                                                      \
        for (size_t m = 0; m < SHAPES; m++)                                                        \
            for (size_t q = 0; q < RATIOS; q++)

static void bell(double mean, double spread, double weights[SHAPES])
{
    double total = 0;

    for (size_t m = 0; m < SHAPES; m++)
        total += weights[m] = m < POWERS ? exp(-0.5 * pow((bank_power(m) - mean) / spread, 2)) : 0;
    for (size_t m = 0; m < SHAPES; m++)
        weights[m] /= total;
}

/* A laser uses up about one span in one life, with noise of about 1% of a span. */
static void make_vague(struct prior *prior)
{
    double shapes[SHAPES];

    bell(0.75, 0.3, shapes);
    EACH_CELL(AGES)
    {
        prior->weight[age][m][q] =
            (m < POWERS ? (1 - SATURATING) * shapes[m] : SATURATING / SATURATIONS) / RATIOS;
        prior->rate[age][m][q] = 1;
        prior->rate_variance[age][m][q] = 4;
        prior->noise[q] = 1e-4 / (1 + bank_ratio(q) / TREND_BUCKETS);
    }
    prior->noise_freedom = 3;
    prior->wear_out = VAGUE_WEAR_OUT;
    prior->learned = false;
}

double prior_knee_scale(double rise, double age)
{
    return 2 * MAX(rise, 0.05) / (age * age);
}

/* The least squares of a cell: the rate, its precision in units of the noise's, and
 * what is left. */
struct line {
    double rate, precision, residual;
};

static struct line line_of(double wear, double cross, double current)
{
    double precision = MAX(wear, 0) + 1e-12;

    return (struct line){ cross / precision, precision,
                          MAX(current - cross * cross / precision, 0) };
}

static struct line plain_line(const struct cell_fit *fit)
{
    return line_of(fit->wear.with_itself, fit->wear.with_current, fit->current.with_itself);
}

/* With wear-out regressed out, under a ridge that stands for its prior. */
static struct line bent_line(const struct cell_fit *fit, const struct projection *knee,
                             double pivot)
{
    return line_of(fit->wear.with_itself - knee->with_wear * knee->with_wear / pivot,
                   fit->wear.with_current - knee->with_wear * knee->with_current / pivot,
                   fit->current.with_itself - knee->with_current * knee->with_current / pivot);
}

/* Fills in the rate and the noise, and gives the log of the marginal likelihood. */
static double update(const struct prior *prior, const struct bank *bank, struct line line,
                     struct belief *b)
{
    double mean = prior->rate[b->age][b->shape][b->ratio],
           variance = prior->rate_variance[b->age][b->shape][b->ratio];
    double freedom = prior->noise_freedom + bank->freedom,
           expected = prior->noise_freedom * prior->noise[b->ratio];
    double squares = expected + line.residual;

    b->noise = squares / (freedom - 2);

    double own = b->noise / line.precision, trust = variance / (variance + own);

    b->rate = mean + trust * (line.rate - mean);
    b->rate_variance = trust * own;
    return 0.5 * (prior->noise_freedom * log(expected) - freedom * log(squares) -
                  log(line.precision * (own + variance)) -
                  (line.rate - mean) * (line.rate - mean) / (own + variance) -
                  bank->cells[b->age][b->shape][b->ratio].log_determinant);
}

/* b has a half-normal prior: if it could be negative, healthy lasers would lose
 * their upper bound. */
static double update_bent(const struct prior *prior, const struct bank *bank, struct belief *b)
{
    const struct cell_fit *fit = &bank->cells[b->age][b->shape][b->ratio];
    const struct projection *knee = &fit->knee[b->onset];
    double scale =
        prior_knee_scale(b->rate * bank->worn[b->age][b->shape], bank->last - bank->birth[b->age]);
    double left = bent_line(fit, knee, knee->with_itself + 1e-18).residual;
    double ridge = (prior->noise_freedom * prior->noise[b->ratio] + left) /
                   (prior->noise_freedom + bank->freedom - 2) / (scale * scale);
    double pivot = MAX(knee->with_itself, 0) + ridge;
    double likelihood = update(prior, bank, bent_line(fit, knee, pivot), b);

    b->knee = knee->with_current / pivot;
    b->knee_by_rate = knee->with_wear / pivot;
    b->knee_variance = b->noise / pivot;

    double spread = sqrt(b->knee_variance + b->knee_by_rate * b->knee_by_rate * b->rate_variance);
    double z = (b->knee - b->knee_by_rate * b->rate) / spread;

    if (z < -4)
        return -INFINITY;

    double positive = normal_below(z), shift = exp(-z * z / 2) / sqrt(2 * M_PI) / positive;

    b->knee += shift * spread;
    b->knee_variance *= 1 - shift * (shift + z);
    return likelihood + log(2 * positive * sqrt(ridge / pivot));
}

/* The most that the best onset could add to a cell's log likelihood, which is cheap to know. */
static double hope(const struct prior *prior, const struct bank *bank, const struct belief *b)
{
    const struct cell_fit *fit = &bank->cells[b->age][b->shape][b->ratio];
    double expected = prior->noise_freedom * prior->noise[b->ratio],
           plain = plain_line(fit).residual, least = plain;

    for (size_t k = 0; k < bank->onsets; k++)
        least =
            fmin(least, bent_line(fit, &fit->knee[k], fit->knee[k].with_itself + 1e-18).residual);
    return 0.5 * (prior->noise_freedom + bank->freedom) *
           log((expected + plain) / (expected + least));
}

/* Turns log likelihoods into weights. Wear never runs backwards, so a counts
 * only where positive. */
static size_t normalise(const struct prior *prior, struct belief *beliefs, size_t n, double best)
{
    size_t kept = 0;
    double total = 0;

    for (size_t i = 0; i < n; i++) {
        struct belief b = beliefs[i];

        if (!(b.weight > best - NEGLIGIBLE))
            continue;
        b.weight = exp(b.weight - best) * prior->weight[b.age][b.shape][b.ratio] *
                   (normal_below(b.rate / sqrt(b.rate_variance)) + 1e-9);
        total += b.weight;
        beliefs[kept++] = b;
    }
    for (size_t i = 0; i < kept; i++)
        beliefs[i].weight /= total;
    return kept;
}

size_t prior_weigh(const struct prior *prior, const struct bank *bank, struct belief *beliefs)
{
    double best = -INFINITY, odds = log(prior->wear_out / (1 - prior->wear_out) / ONSETS);
    size_t n = 0;

    EACH_CELL(bank->ages)
    {
        struct belief *b = &beliefs[n++];

        *b = (struct belief){ .age = (unsigned char)age,
                              .shape = (unsigned char)m,
                              .ratio = (unsigned char)q,
                              .onset = -1 };
        b->weight = update(prior, bank, plain_line(&bank->cells[age][m][q]), b);
        best = fmax(best, b->weight);
    }
    for (size_t i = 0, plain = n; i < plain && bank->onsets; i++) {
        if (beliefs[i].weight + hope(prior, bank, &beliefs[i]) + odds < best - NEGLIGIBLE / 2)
            continue;
        for (size_t k = 0; k < bank->onsets; k++) {
            struct belief *b = &beliefs[n++];

            *b = beliefs[i];
            b->onset = (signed char)k;
            b->weight = update_bent(prior, bank, b) + odds;
            best = fmax(best, b->weight);
        }
    }
    return normalise(prior, beliefs, n, best);
}

/* What one peer says under the vague prior. */
struct testimony {
    double likelihood[AGES][SHAPES][RATIOS]; /* up to a factor */
    double shape[SHAPES];                    /* the probability of each */
    double wear_out;                         /* its probability */
    int onset;                               /* the likeliest, if it has worn out; else -1 */
};

/* A slight bend only makes up for a shape that lies between those of the grid. */
static double substance(const struct bank *bank, const struct belief *b)
{
    double typical =
        prior_knee_scale(b->rate * bank->worn[b->age][b->shape], bank->last - bank->birth[b->age]);

    return MIN(pow((b->knee - b->knee_by_rate * b->rate) / (SLIGHT * typical), 4), 1);
}

static void hear(const struct prior *vague, const struct bank *bank, struct belief *beliefs,
                 struct testimony *t)
{
    size_t n = prior_weigh(vague, bank, beliefs);
    double by_onset[ONSETS] = { 0 }, most = 0;

    for (const struct belief *b = beliefs; b < beliefs + n; b++) {
        t->likelihood[b->age][b->shape][b->ratio] +=
            b->weight / vague->weight[b->age][b->shape][b->ratio];
        t->shape[b->shape] += b->weight;
        if (b->onset >= 0) {
            t->wear_out += b->weight * substance(bank, b);
            by_onset[b->onset] += b->weight * substance(bank, b);
        }
    }
    t->onset = -1;
    for (int k = 0; k < ONSETS && t->wear_out > 0.5; k++) {
        t->onset = by_onset[k] > most ? k : t->onset;
        most = MAX(most, by_onset[k]);
    }
}

static struct line line_told(const struct bank *bank, const struct testimony *t, size_t age,
                             size_t m, size_t q)
{
    const struct cell_fit *fit = &bank->cells[age][m][q];

    return t->onset < 0
               ? plain_line(fit)
               : bent_line(fit, &fit->knee[t->onset], fit->knee[t->onset].with_itself + 1e-18);
}

/* How common each of the saturating shapes is, with a few imagined peers spread over them. */
static void count_saturating(const struct testimony *told, size_t n, double weights[SHAPES])
{
    double total = 0;

    for (size_t m = 0; m < SHAPES; m++) {
        weights[m] = m < POWERS ? 0 : 0.3;
        for (size_t j = 0; j < n && m >= POWERS; j++)
            weights[m] += told[j].shape[m];
        total += weights[m];
    }
    for (size_t m = 0; m < SHAPES; m++)
        weights[m] /= total;
}

/* A model's shapes are powers in a bell of unknown mean and width, or straight, or saturating.
 * Its units share one ratio. */
static void learn_shapes(const struct testimony *told, size_t n, size_t ages, struct prior *prior)
{
    enum { MEANS = 25, WIDTHS = 4, LINE = MEANS * WIDTHS, BENDS, BELLS };
    double bells[BELLS][SHAPES], evidence[BELLS][RATIOS] = { { 0 } }, best = -INFINITY, total = 0;
    double mixed[SHAPES][RATIOS] = { { 0 } };

    for (size_t h = 0; h < BELLS; h++) {
        double share = h == LINE    ? STRAIGHT
                       : h == BENDS ? SATURATING
                                    : (1 - STRAIGHT - SATURATING) / LINE;

        bell(h < LINE ? 0.2 + 0.05 * (double)(h % MEANS) : 1,
             h < LINE ? ldexp(0.04, (int)(h / MEANS)) : 0.03, bells[h]);
        if (h == BENDS)
            count_saturating(told, n, bells[h]);
        for (size_t q = 0; q < RATIOS; q++) {
            evidence[h][q] = log(share);
            for (size_t j = 0; j < n; j++) {
                double sum = 1e-4;

                for (size_t i = 0; i < ages * SHAPES; i++)
                    sum += bells[h][i % SHAPES] * told[j].likelihood[i / SHAPES][i % SHAPES][q];
                evidence[h][q] += log(sum);
            }
            best = fmax(best, evidence[h][q]);
        }
    }
    for (size_t h = 0; h < BELLS; h++) {
        for (size_t q = 0; q < RATIOS; q++) {
            double weight = exp(evidence[h][q] - best);

            total += weight;
            for (size_t m = 0; m < SHAPES; m++)
                mixed[m][q] += weight * bells[h][m];
        }
    }
    EACH_CELL(ages)
    prior->weight[age][m][q] = 0.95 * mixed[m][q] / total + 0.05 * prior->weight[age][m][q];
}

static void learn_noise(const struct bank *const *peers, const struct testimony *told, size_t n,
                        struct prior *prior)
{
    double freedom = 0, squares[RATIOS] = { 0 };

    for (size_t j = 0; j < n; j++) {
        double sum[RATIOS] = { 0 }, total[RATIOS] = { 0 };

        freedom += peers[j]->freedom;
        EACH_CELL(peers[j]->ages)
        {
            double weight = (told[j].likelihood[age][m][q] + 1e-9) * prior->weight[age][m][q];

            sum[q] += weight * line_told(peers[j], &told[j], age, m, q).residual;
            total[q] += weight;
        }
        for (size_t q = 0; q < RATIOS; q++)
            squares[q] += sum[q] / total[q];
    }
    for (size_t q = 0; q < RATIOS; q++)
        prior->noise[q] = (squares[q] + prior->noise_freedom * prior->noise[q]) /
                          (freedom + prior->noise_freedom);
    prior->noise_freedom += MIN(freedom, 7);
}

/* The spread of the rates, less what is only the error of each, and wider for being estimated.
 * A saturating shape goes mostly by the peers that have it. */
static void learn_rates(const struct bank *const *peers, const struct testimony *told, size_t n,
                        struct prior *prior)
{
    double count = (double)n;

    EACH_CELL(peers[0]->ages)
    {
        double total = 0, sum = 0, squares = 0, error = 0;

        for (size_t j = 0; j < n; j++) {
            struct line line = line_told(peers[j], &told[j], age, m, q);
            double weight = 1 / count + (m < POWERS ? 0 : told[j].shape[m]);

            total += weight;
            sum += weight * line.rate;
            squares += weight * line.rate * line.rate;
            error += weight * prior->noise[q] / line.precision;
        }

        double mean = sum / total, variance = (squares / total - mean * mean) * count / (count - 1);

        prior->rate[age][m][q] = mean;
        prior->rate_variance[age][m][q] = MAX(variance - error / total, variance / 4) *
                                              (1 + 1 / count) * (count - 1) / (count - 3) +
                                          pow(0.05 * mean, 2) + 4e-4;
    }
}

/* Expectation-maximisation, from each peer's odds and five imagined peers at the vague share. */
static void learn_wear_out(const struct testimony *told, size_t n, struct prior *prior)
{
    for (int round = 0; round < 30; round++) {
        double sum = 5 * VAGUE_WEAR_OUT;

        for (size_t j = 0; j < n; j++) {
            double bent = prior->wear_out * told[j].wear_out / VAGUE_WEAR_OUT;

            sum += bent / (bent + (1 - prior->wear_out) * MAX(1 - told[j].wear_out, 0) /
                                      (1 - VAGUE_WEAR_OUT));
        }
        prior->wear_out = sum / ((double)n + 5);
    }
}

void prior_learn(const struct bank *const *peers, size_t n, struct prior *prior)
{
    make_vague(prior);
    if (n < PRIOR_LEAST_PEERS)
        return;

    struct testimony *told = xcalloc(n, sizeof *told);
    struct belief *beliefs = xcalloc(MOST_BELIEFS, sizeof *beliefs);

    for (size_t j = 0; j < n; j++)
        hear(prior, peers[j], beliefs, &told[j]);
    learn_shapes(told, n, peers[0]->ages, prior);
    learn_noise(peers, told, n, prior);
    learn_rates(peers, told, n, prior);
    learn_wear_out(told, n, prior);
    prior->learned = true;
    free(beliefs);
    free(told);
}
