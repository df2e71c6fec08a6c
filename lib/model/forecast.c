#include "model/forecast.h"

#include <stdlib.h>

#include "base/alloc.h"

/* Model error: real wear follows no shape exactly. For a power shape, the error has a standard
 * deviation of this fraction of the predicted rise. */
#define POWER_MODEL_ERROR 0.035

/* The saturating shapes lie further apart, so their error is larger. The gap between one shape and
 * the next also adds a variance for each span of predicted rise. */
#define SATURATING_MODEL_ERROR 0.08
#define SATURATING_MODEL_VARIANCE 0.0015

/* Wear may slow down by more than its past shows. So the time to the 95% bound is stretched by this
 * much, times the square of the share of the life that lies ahead. */
#define LATE_STRETCH 0.4

/* Wear-out that has begun often steepens faster than a square does. So the time to the 5% bound is
 * cut by this much, times the probability that the wear is accelerating. */
#define EARLY_CUT 0.5

/* The search for a crossing ends once it is this many lives ahead. */
#define HORIZON 20.0

/* A rise of no more than this many spans says nothing about the time scale. */
#define MIN_RISE_FOR_SLOPE 0.03

/* Wear is fastest at first, so a slope of a few spans per design life is normal. Above this slope,
 * the design life is the wrong time scale. */
#define MAX_SPANS_PER_LIFE 6.0

/* An estimate is significant if it is this many standard deviations above zero. */
#define SIGNIFICANT_Z 4.0

/* Wear is accelerating if the slope of the wear-out term is this multiple of the ordinary slope at
 * the onset, and the term has added this many spans. */
#define ACCELERATING_SLOPE_RATIO 1.5
#define ACCELERATING_MIN_RISE 0.05

/* For wear-out that has not begun, the standard deviation of b is this fraction of its mean. */
#define FUTURE_WEAR_OUT_RELATIVE_SD 0.4

/* This keeps a divisor from being zero. */
#define TINY_VARIANCE 1e-300

enum { BISECTIONS = 5 };

double forecast_mean_slope(const struct trend *trend, double span)
{
    if (trend->n < 2)
        return 0;

    const struct bucket *first = &trend->buckets[0];
    const struct bucket *last = &trend->buckets[trend->n - 1];
    double rise = (last->rise - first->rise) / span;

    return rise > MIN_RISE_FOR_SLOPE ? rise / (last->hours - first->hours) : 0;
}

static int compare_doubles(const void *left, const void *right)
{
    double a = *(const double *)left;
    double b = *(const double *)right;

    return (a > b) - (a < b);
}

double forecast_life(double *slopes, size_t n, double design_life)
{
    if (n == 0)
        return design_life;
    qsort(slopes, n, sizeof *slopes, compare_doubles);

    double median = slopes[n / 2];

    return median * design_life > MAX_SPANS_PER_LIFE ? 1 / median : design_life;
}

bool forecast_possible(const struct trend *trend, const struct prior *prior)
{
    return trend->n >= (prior->learned ? 2 : 3);
}

static struct mixture_component make_component(const struct bank *bank, const struct hypothesis *h,
                                               double weight)
{
    const struct cell_fit *fit = &bank->cells[h->age][h->shape][h->ratio];
    double last_wear = bank->last_wear[h->age][h->shape];
    bool wears_out = h->onset != NO_ONSET;

    return (struct mixture_component){
        .weight = weight,
        .shape = h->shape,
        .birth = bank->birth[h->age],
        .onset = wears_out ? bank->onset[h->onset] : INFINITY,
        .rate = h->rate,
        .rate_variance = h->rate_variance,
        .b_intercept = h->b_intercept,
        .b_slope = h->b_slope,
        .b_variance = h->b_variance,
        .last_wear = last_wear,
        .wear_lag = last_wear - fit->wear.filtered,
        .filtered_current = fit->current.filtered,
        .filtered_wear_out = wears_out ? fit->wear_out[h->onset].filtered : 0,
        .level_variance = h->noise_variance * fit->level_variance,
        .process_noise = h->noise_variance * bank_noise_ratio(h->ratio),
    };
}

struct normal {
    double mean, variance;
};

static double model_error_variance(size_t shape, double rise)
{
    if (shape < POWER_SHAPES)
        return POWER_MODEL_ERROR * POWER_MODEL_ERROR * rise * rise;
    return pow(SATURATING_MODEL_ERROR * rise, 2) + SATURATING_MODEL_VARIANCE * fabs(rise);
}

/* Returns the predictive distribution of the current at a time, without measurement noise.
 *
 * The filter is linear, so the level is y~ - a L~ - b K~, where ~ marks a filtered column. Hence
 *
 *     y(t) = y~ + a (L(t) - L~) + b (K(t) - K~)
 *
 * Writing b as b_intercept - b_slope a plus an independent error collects the terms in a. The
 * variance is then a sum over the level, the process noise to come, a, b and the model error. */
static struct normal predict(const struct mixture_component *c, double time)
{
    double new_wear = MAX(bank_wear(c->shape, time - c->birth) - c->last_wear, 0);
    double since_onset = MAX(time - c->onset, 0);
    double b_factor = since_onset * since_onset - c->filtered_wear_out;
    double a_factor = new_wear + c->wear_lag - c->b_slope * b_factor;
    double rise = c->rate * new_wear + (c->b_intercept - c->b_slope * c->rate) * b_factor;

    return (struct normal){
        .mean = c->filtered_current + c->rate * a_factor + c->b_intercept * b_factor,
        .variance = c->level_variance + c->process_noise * new_wear +
                    c->rate_variance * a_factor * a_factor + c->b_variance * b_factor * b_factor +
                    model_error_variance(c->shape, rise),
    };
}

/* Reduces the posterior to at most FORECAST_DRAWS components by systematic resampling, so that the
 * cost of a crossing does not grow with the grid. The offset is fixed, so nothing is random. */
static void resample(const struct bank *bank, const struct hypothesis *hypotheses, size_t n,
                     struct forecast *f)
{
    double cumulative = 0.5;

    f->n = 0;
    for (size_t i = 0; i < n && f->n < FORECAST_DRAWS; i++) {
        double drawn_before = floor(cumulative);

        cumulative += hypotheses[i].weight * FORECAST_DRAWS;

        double draws = floor(cumulative) - drawn_before;

        if (draws > 0)
            f->components[f->n++] = make_component(bank, &hypotheses[i], draws / FORECAST_DRAWS);
    }
}

/* Wear-out that has not begun leaves no trace in the readings. Each component without wear-out
 * therefore gives a share of its weight to a copy whose wear-out begins now or a little later. */
static void add_future_wear_out(struct forecast *f, double probability)
{
    /* The copies take these delays in turn, as fractions of the laser's age. */
    static const double delays[] = { 0, 0.1, 0.25 };
    size_t n = f->n;

    for (size_t i = 0; i < n; i++) {
        struct mixture_component *original = &f->components[i];

        if (isfinite(original->onset))
            continue;

        struct mixture_component *copy = &f->components[f->n++];
        double age = f->last_time - original->birth;
        double rise = original->rate * original->last_wear;

        *copy = *original;
        copy->weight *= probability;
        original->weight -= copy->weight;
        copy->onset = f->last_time + delays[i % COUNT(delays)] * age;

        /* b fades out with the rise, so that a laser without wear gets no wear-out. */
        if (original->rate > 0)
            copy->b_intercept = prior_wear_out_scale(rise, age) * MIN(rise / PRIOR_MIN_RISE, 1);
        copy->b_variance = pow(FUTURE_WEAR_OUT_RELATIVE_SD * copy->b_intercept, 2);
    }
}

/* Tests the least-squares rate against zero, with z = <L, y> / sqrt(sigma^2 <L, L>). The prior of
 * the rate plays no part, so peers that wear cannot make a flat laser look as if it rises. */
static bool is_rising(const struct bank *bank, const struct hypothesis *h)
{
    const struct column_stats *wear = &bank->cells[h->age][h->shape][h->ratio].wear;
    double z = wear->dot_current / sqrt(h->noise_variance * wear->dot_self + TINY_VARIANCE);

    return z > SIGNIFICANT_Z;
}

/* Tests whether wear-out is steep, large enough to matter, and statistically significant. */
static bool is_accelerating(const struct bank *bank, const struct hypothesis *h)
{
    if (h->onset == NO_ONSET)
        return false;

    double b = hypothesis_mean_b(h);
    double since_onset = bank->last_time - bank->onset[h->onset];

    /* The ordinary slope is a finite difference over the last tenth of the age at the onset. */
    double age = bank->onset[h->onset] - bank->birth[h->age];
    double wear_step = bank_wear(h->shape, age) - bank_wear(h->shape, 0.9 * age);
    double ordinary_slope = h->rate * wear_step / (0.1 * age);

    return 2 * b * since_onset > ACCELERATING_SLOPE_RATIO * ordinary_slope &&
           b * since_onset * since_onset > ACCELERATING_MIN_RISE &&
           b > SIGNIFICANT_Z * sqrt(h->b_variance);
}

/* Sets the figures that describe the laser's past and present. */
static void summarise(const struct trend *trend, const struct bank *bank,
                      const struct hypothesis *hypotheses, size_t n, struct forecast *f)
{
    f->provisional = trend->n < MIN_FIRM_BUCKETS || trend->last - trend->first < MIN_FIRM_HOURS;
    f->rising = 0;
    f->accelerating = 0;
    for (const struct hypothesis *h = hypotheses; h < hypotheses + n; h++) {
        if (is_rising(bank, h))
            f->rising += h->weight;
        if (!f->provisional && is_accelerating(bank, h))
            f->accelerating += h->weight;
    }
}

void forecast_make(const struct trend *trend, const struct bank *bank, const struct prior *prior,
                   double life, double span, struct forecast *f)
{
    struct hypothesis *hypotheses = xrealloc(NULL, MAX_HYPOTHESES, sizeof *hypotheses);
    size_t n = prior_posterior(prior, bank, hypotheses);

    f->life = life;
    f->span = span;
    f->last_time = trend->last / life;
    f->observed = (trend->last - trend->first) / life;
    resample(bank, hypotheses, n, f);
    add_future_wear_out(f, prior->wear_out_probability);
    summarise(trend, bank, hypotheses, n, f);
    free(hypotheses);
}

/* A point on the distribution function of the first-passage time. */
struct cdf_point {
    double ahead; /* The time after the last reading, in lives. */
    double probability;
};

/* Approximates P(first-passage time <= t) by P(y(t) > limit), which is the sum over the mixture of
 * weight Phi((mean - limit) / sd). That leaves out the paths that cross and fall back, which are
 * few while the drift dominates the process noise. The limit is in spans. */
static struct cdf_point first_passage_cdf(const struct forecast *f, double limit, double ahead)
{
    struct cdf_point point = { .ahead = ahead };

    for (const struct mixture_component *c = f->components; c < f->components + f->n; c++) {
        struct normal y = predict(c, f->last_time + ahead);

        point.probability += c->weight * normal_cdf((y.mean - limit) / sqrt(y.variance));
    }
    return point;
}

/* Narrows a bracket around a quantile by bisection, and then interpolates linearly. *low is left
 * at the narrowed lower end, which is also a lower end for any later quantile. */
static double refine_quantile(const struct forecast *f, double limit, double probability,
                              struct cdf_point *low, struct cdf_point high)
{
    for (int i = 0; i < BISECTIONS; i++) {
        struct cdf_point middle = first_passage_cdf(f, limit, (low->ahead + high.ahead) / 2);

        if (middle.probability < probability)
            *low = middle;
        else
            high = middle;
    }
    return low->ahead + (high.ahead - low->ahead) * (probability - low->probability) /
                            (high.probability - low->probability);
}

void forecast_crossing(const struct forecast *f, double limit, double times[QUANTILES])
{
    static const double probabilities[QUANTILES] = { 0.05, 0.5, 0.95 };
    double scaled_limit = limit / f->span;
    struct cdf_point low = { 0 };
    struct cdf_point high = first_passage_cdf(f, scaled_limit, 0);
    double median = 0;

    for (enum quantile which = 0; which < QUANTILES; which++) {
        double probability = probabilities[which];
        double ahead = 0;

        /* Bracket the quantile by doubling, from a quarter of the observed time. */
        while (high.probability < probability && high.ahead < HORIZON) {
            low = high;
            high =
                first_passage_cdf(f, scaled_limit, low.ahead > 0 ? 2 * low.ahead : f->observed / 4);
        }
        if (high.probability < probability)
            ahead = INFINITY;
        else if (high.ahead > 0)
            ahead = refine_quantile(f, scaled_limit, probability, &low, high);
        if (which == QUANTILE_05)
            ahead *= 1 - EARLY_CUT * f->accelerating;
        if (which == QUANTILE_50)
            median = ahead;
        if (which == QUANTILE_95)
            ahead *= 1 + LATE_STRETCH * pow(1 - f->observed / (f->observed + median), 2);
        times[which] = (f->last_time + ahead) * f->life;
    }
}
