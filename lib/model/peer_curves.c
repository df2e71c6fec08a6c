#include "model/peer_curves.h"

#include "base/alloc.h"
#include "model/stats.h"

/* The recent pace is measured over this share of the rise so far. */
#define RECENT_SHARE 0.25

/* A peer that was replaced short of a limit counts if it had come the first share of the whole way,
 * and the second share of the way that the laser has left. Its curve is continued at its recent
 * pace. */
#define MIN_SHARE_OF_LIMIT 0.85
#define MIN_SHARE_OF_REST 0.75

/* A survivor has reached the first share of the worn lasers' life, but not the second share of the
 * limit. */
#define SURVIVOR_AGE 0.8
#define SURVIVOR_RISE 0.25

/* The prior of the regression. The time left is about proportional to the time taken, and the
 * recent pace matters about as much as the whole. */
#define SCALE_MEAN 1.0
#define SCALE_SD 0.3
#define RECENCY_MEAN 0.5
#define RECENCY_SD 0.5

/* However alike the peers are, the log of the time left keeps this standard deviation. */
#define MIN_RESIDUAL_SD 0.07

/* The filters cannot foresee wear-out. So if the peers sped up by this factor from here on, their
 * curves alone give the forecast. */
#define WEAR_OUT_SPEED_UP 1.1

#define Z_95 1.645

enum {
    MIN_CURVES = 5,
    MIN_POINTS = 4, /* A curve with fewer points has no shape to compare. */
};

/* Pools adjacent violators, which is the least-squares fit of a rising curve. */
void curve_make(const struct trend *trend, struct curve *curve)
{
    struct trend_point *points = curve->points;
    double weights[TREND_BUCKETS + 1];
    size_t n = 1;

    points[0] = (struct trend_point){ trend->first, 0 };
    for (const struct bucket *bucket = trend->buckets; bucket < trend->buckets + trend->n;
         bucket++) {
        struct trend_point point = { bucket->hours, bucket->rise };
        double weight = bucket->n;

        while (n > 1 && point.rise <= points[n - 1].rise) {
            double share = weights[n - 1] / (weight + weights[n - 1]);

            point.hours += share * (points[n - 1].hours - point.hours);
            point.rise += share * (points[n - 1].rise - point.rise);
            weight += weights[--n];
        }
        if (point.rise > 0 && point.hours > points[n - 1].hours) {
            weights[n] = weight;
            points[n++] = point;
        }
    }
    curve->n = n;
    curve->observed = trend->last;
}

static struct trend_point curve_end(const struct curve *curve)
{
    return curve->points[curve->n - 1];
}

/* Returns the time at which the curve has risen that far. The rise must be above 0, and within the
 * curve. */
static double interpolate(const struct curve *curve, double rise)
{
    const struct trend_point *after = &curve->points[1];

    while (after->rise < rise && after + 1 < curve->points + curve->n)
        after++;
    return after->hours -
           (after->hours - after[-1].hours) * (after->rise - rise) / (after->rise - after[-1].rise);
}

static double time_at(const struct curve *curve, double rise)
{
    struct trend_point end = curve_end(curve);

    if (rise <= end.rise)
        return interpolate(curve, rise);

    double recent = end.hours - interpolate(curve, MIN_SHARE_OF_LIMIT * end.rise);

    return end.hours + recent * (rise / end.rise - 1) / (1 - MIN_SHARE_OF_LIMIT);
}

/* How a curve came to one rise, in logarithms. */
struct approach {
    double taken;   /* The time taken so far. */
    double recency; /* The time taken for the recent part, divided by the whole. */
};

static struct approach approach_of(const struct curve *curve, double rise)
{
    double taken = time_at(curve, rise);
    double recent = taken - time_at(curve, (1 - RECENT_SHARE) * rise);

    return (struct approach){ log(taken), log(recent / taken) };
}

/* The lasers that wore out are no guide if more lasers have lived as long with little wear. */
static bool are_typical(const struct curve *peers, size_t n, double limit)
{
    double lives[MAX_CURVES];
    size_t worn = 0;
    size_t survivors = 0;

    for (size_t i = 0; i < n; i++)
        if (curve_end(&peers[i]).rise >= MIN_SHARE_OF_LIMIT * limit)
            lives[worn++] = time_at(&peers[i], limit);

    double life = stats_median(lives, worn);

    for (size_t i = 0; i < n; i++)
        if (curve_end(&peers[i]).rise < SURVIVOR_RISE * limit &&
            peers[i].observed > SURVIVOR_AGE * life)
            survivors++;
    return worn >= MIN_CURVES && survivors <= worn;
}

/* The sums for a regression of y on two variables. y is the log of the time left, less what the
 * prior expects. */
struct sums {
    struct line taken_y, recency_y, taken_recency;
};

static double expected_by_prior(struct approach approach)
{
    return SCALE_MEAN * approach.taken + RECENCY_MEAN * approach.recency;
}

/* Returns the 95% quantile of Student's t, by its expansion in the inverse degrees of freedom. */
static double student_95(double dof)
{
    double z = Z_95;

    return z + (pow(z, 3) + z) / (4 * dof) +
           (5 * pow(z, 5) + 16 * pow(z, 3) + 3 * z) / (96 * dof * dof);
}

/* Predicts the log of the time left by ridge regression. */
static struct spread predict(const struct sums *sums, struct approach laser)
{
    double n = sums->taken_y.n;
    double variance = sums->taken_y.yy / (n - 1);
    double dt = laser.taken - sums->taken_y.mean_x;
    double dr = laser.recency - sums->recency_y.mean_x;
    double tr = sums->taken_recency.xy;
    struct spread prediction = { 0 };

    /* The ridge depends on the residual variance, so the two are found in turn. */
    for (int iteration = 0; iteration < 3; iteration++) {
        variance = fmax(variance, MIN_RESIDUAL_SD * MIN_RESIDUAL_SD);

        double tt = sums->taken_y.xx + variance / (SCALE_SD * SCALE_SD);
        double rr = sums->recency_y.xx + variance / (RECENCY_SD * RECENCY_SD);
        double determinant = tt * rr - tr * tr;
        double scale = (rr * sums->taken_y.xy - tr * sums->recency_y.xy) / determinant;
        double recency = (tt * sums->recency_y.xy - tr * sums->taken_y.xy) / determinant;
        double leverage = 1 / n + (rr * dt * dt - 2 * tr * dt * dr + tt * dr * dr) / determinant;

        prediction.median =
            expected_by_prior(laser) + sums->taken_y.mean_y + scale * dt + recency * dr;
        prediction.sd = sqrt(variance * (1 + leverage));
        variance =
            (sums->taken_y.yy - scale * sums->taken_y.xy - recency * sums->recency_y.xy) / (n - 2);
    }
    return prediction;
}

bool peer_curves_forecast(const struct curve *peers, size_t n, const struct curve *laser,
                          double limit, struct curve_forecast *forecast)
{
    struct trend_point now = curve_end(laser);
    double far_enough =
        fmax(MIN_SHARE_OF_LIMIT * limit, now.rise + MIN_SHARE_OF_REST * (limit - now.rise));
    struct sums sums = { 0 };

    if (laser->n < MIN_POINTS || now.rise >= limit || !are_typical(peers, n, limit))
        return false;
    for (const struct curve *peer = peers; peer < peers + n; peer++) {
        if (curve_end(peer).rise < far_enough)
            continue;

        struct approach approach = approach_of(peer, now.rise);
        double left = time_at(peer, limit) - time_at(peer, now.rise);
        double y = log(left) - expected_by_prior(approach);

        line_add(&sums.taken_y, approach.taken, y);
        line_add(&sums.recency_y, approach.recency, y);
        line_add(&sums.taken_recency, approach.taken, approach.recency);
    }
    if (sums.taken_y.n < MIN_CURVES)
        return false;

    struct approach own = approach_of(laser, now.rise);
    struct spread left = predict(&sums, own);
    double reach = student_95(sums.taken_y.n - 2) * left.sd;
    double recent_pace = RECENT_SHARE * now.rise / exp(own.taken + own.recency);

    forecast->times[QUANTILE_05] = now.hours + exp(left.median - reach);
    forecast->times[QUANTILE_50] = now.hours + exp(left.median);
    forecast->times[QUANTILE_95] = now.hours + exp(left.median + reach);
    forecast->speed_up = (limit - now.rise) / exp(left.median) / recent_pace;
    return true;
}

/* Returns the square of the interval's width, in the logarithm of the time left. */
static double log_variance(const double times[QUANTILES], double now)
{
    return pow(log(fmax(times[QUANTILE_95] - now, 1) / fmax(times[QUANTILE_05] - now, 1)), 2);
}

void peer_curves_blend(const struct curve_forecast *forecast, double now, double times[QUANTILES])
{
    double own = log_variance(forecast->times, now);
    double other = log_variance(times, now);
    bool alone = forecast->speed_up > WEAR_OUT_SPEED_UP || !isfinite(other);

    /* A filter's interval is empty once the limit has been reached. */
    if (other == 0)
        return;
    for (enum quantile q = 0; q < QUANTILES; q++) {
        double left = fmax(forecast->times[q] - now, 1);

        if (!alone)
            left *= pow(fmax(times[q] - now, 1) / left, own / (own + other));
        times[q] = now + left;
    }
}
