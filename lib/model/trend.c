#include "model/trend.h"

#include <math.h>
#include <stdlib.h>

#include "base/alloc.h"

enum {
    MEDIAN_WINDOW = 5,  /* The width of the running median that finds outliers, in samples. */
    NOISE_SAMPLES = 63, /* The noise is estimated from at most this many differences. */
    LEVEL_SAMPLES = 3,  /* This many samples give the level at the start, or beside a swap. */
};

/* A deviation is significant if it exceeds this multiple of the noise scale. */
#define NOISE_MULTIPLE 8.0

/* An outlier must also deviate by this fraction of the current, so that one step of a reading in
 * whole mA is never an outlier. */
#define MIN_OUTLIER 0.03

/* A swap must also lower the current by this fraction. */
#define MIN_SWAP_DROP 0.07

#define MIN_BUCKET_HOURS 12.0

/* Sorts the values, and returns their median. Of two middle values it takes the upper. */
static double median(double *values, size_t n)
{
    for (size_t i = 1; i < n; i++) {
        double value = values[i];
        size_t j = i;

        for (; j > 0 && values[j - 1] > value; j--)
            values[j] = values[j - 1];
        values[j] = value;
    }
    return values[n / 2];
}

static double median_current(const struct sample *samples, size_t n)
{
    double values[MEDIAN_WINDOW] = { 0 };

    for (size_t i = 0; i < n; i++)
        values[i] = samples[i].current;
    return median(values, n);
}

/* Returns a robust scale of the noise: the median absolute difference between successive samples,
 * taken at evenly spaced places. */
static double noise_scale(const struct sample *samples, size_t n)
{
    double differences[NOISE_SAMPLES] = { 0 };
    double resolution = INFINITY;
    size_t count = MIN(n - 1, NOISE_SAMPLES);

    for (size_t i = 0; i < count; i++) {
        size_t at = i * (n - 1) / count;

        differences[i] = fabs(samples[at + 1].current - samples[at].current);
        if (differences[i] > 0)
            resolution = MIN(resolution, differences[i]);
    }

    double scale = median(differences, count);

    /* The median is 0 if the readings are so coarse that most repeat. The smallest step then stands
     * for their resolution, unless it is more than one whole unit. */
    if (scale > 0 || resolution > 1)
        return scale;
    return resolution / 4;
}

/* An outlier is far from the running median, and also jumps away from a neighbour. Without the
 * second test, the ends of a steep but smooth rise would be outliers. */
static bool is_outlier(const struct sample *samples, size_t n, size_t i, double noise)
{
    double current = samples[i].current;
    double limit = MAX(NOISE_MULTIPLE * noise, MIN_OUTLIER * current);
    bool jumps_from_previous = i > 0 && fabs(current - samples[i - 1].current) > limit / 2;
    bool jumps_from_next = i + 1 < n && fabs(current - samples[i + 1].current) > limit / 2;

    if (!jumps_from_previous && !jumps_from_next)
        return false;

    /* The window is centred on the sample, except at the ends of the series. */
    size_t centred = i - MIN(i, MEDIAN_WINDOW / 2);
    const struct sample *window = samples + MIN(centred, n - MEDIAN_WINDOW);

    return fabs(current - median_current(window, MEDIAN_WINDOW)) > limit;
}

/* Returns the number of samples that are left. */
static size_t drop_outliers(struct sample *samples, size_t n, double noise)
{
    bool *outlier = xcalloc(n, sizeof *outlier);
    size_t kept = 0;

    for (size_t i = 0; i < n; i++)
        outlier[i] = is_outlier(samples, n, i, noise);
    for (size_t i = 0; i < n; i++)
        if (!outlier[i])
            samples[kept++] = samples[i];
    free(outlier);
    return kept;
}

/* A covariate that was not measured explains nothing. */
static bool covariates_explain_drop(const struct sample *before, const struct sample *after)
{
    const double *from = before->covariate;
    const double *to = after->covariate;

    return from[COVARIATE_LOAD] - to[COVARIATE_LOAD] > SAME_LOAD ||
           from[COVARIATE_TEMPERATURE] - to[COVARIATE_TEMPERATURE] > SAME_TEMPERATURE;
}

/* Wear is irreversible. A lasting drop in the current that the covariates do not explain therefore
 * means that the unit was swapped, whether or not a serial number says so. Returns the index of the
 * first sample after the latest such change point, or 0 if there is none. */
static size_t find_swap(const struct sample *samples, size_t n, double noise)
{
    for (size_t i = n - MIN(n, LEVEL_SAMPLES); i >= LEVEL_SAMPLES; i--) {
        const struct sample *before = &samples[i - 1];
        const struct sample *after = &samples[i];
        double limit = MAX(NOISE_MULTIPLE * noise, MIN_SWAP_DROP * before->current);

        if (before->current - after->current > limit && !covariates_explain_drop(before, after)) {
            double old_level = median_current(after - LEVEL_SAMPLES, LEVEL_SAMPLES);
            double new_level = median_current(after, LEVEL_SAMPLES);

            if (old_level - new_level > limit)
                return i;
        }
    }
    return 0;
}

/* Subtracts a covariate's reference value, which is the latest load or the mean temperature. A
 * missing value is carried forward from the sample before it, or back from the first known one. */
static void centre_covariate(struct sample *samples, size_t n, enum covariate which)
{
    double sum = 0;
    double latest = NAN;
    size_t known = 0;

    for (size_t i = 0; i < n; i++) {
        if (isnan(samples[i].covariate[which])) {
            samples[i].covariate[which] = latest;
            continue;
        }
        latest = samples[i].covariate[which];
        sum += latest;
        known++;
    }

    double reference = which == COVARIATE_LOAD ? latest : sum / (double)known;
    double centred = 0;

    for (size_t i = n; i-- > 0;) {
        if (!isnan(samples[i].covariate[which]))
            centred = samples[i].covariate[which] - reference;
        samples[i].covariate[which] = centred;
    }
}

static struct bucket make_bucket(const struct sample *samples, size_t n)
{
    struct bucket bucket = { .n = (double)n };
    double weight = 1 / bucket.n;
    double mean_offset = 0;
    double mean_square = 0;

    /* Times are taken from the first sample, so that Var(t) = E(t^2) - E(t)^2 does not cancel. */
    for (size_t i = 0; i < n; i++) {
        double offset = samples[i].hours - samples[0].hours;

        mean_offset += weight * offset;
        mean_square += weight * offset * offset;
        bucket.current += weight * samples[i].current;
        for (enum covariate c = 0; c < COVARIATES; c++)
            bucket.covariate[c] += weight * samples[i].covariate[c];
    }
    bucket.hours = mean_offset + samples[0].hours;
    bucket.hours_sd = sqrt(fmax(mean_square - mean_offset * mean_offset, 0));
    return bucket;
}

static void fill_buckets(const struct sample *samples, size_t n, struct trend *trend)
{
    double width = MIN_BUCKET_HOURS;

    /* The width doubles, so a longer history merges pairs of buckets and moves no edge. */
    while (trend->last - trend->first >= TREND_BUCKETS * width)
        width *= 2;
    for (size_t start = 0, end = 0; start < n; start = end) {
        double index = floor((samples[start].hours - trend->first) / width);
        double edge = trend->first + width * (index + 1);
        bool takes_the_rest = trend->n == TREND_BUCKETS - 1;

        end = start + 1;
        while (end < n && (samples[end].hours < edge || takes_the_rest))
            end++;
        trend->buckets[trend->n++] = make_bucket(samples + start, end - start);
    }
}

void trend_build(struct sample *samples, size_t n, struct trend *trend)
{
    size_t swap = 0;

    if (n >= MEDIAN_WINDOW) {
        double noise = noise_scale(samples, n);

        n = drop_outliers(samples, n, noise);
        swap = find_swap(samples, n, noise);
    }
    trend->n = 0;
    trend->swapped = swap > 0;
    if (n == swap)
        return;
    samples += swap;
    n -= swap;
    for (enum covariate c = 0; c < COVARIATES; c++)
        centre_covariate(samples, n, c);
    trend->first = samples[0].hours;
    trend->last = samples[n - 1].hours;

    /* The baseline is a mean only if its samples are less than a quarter of the history. */
    trend->start = make_bucket(samples, n > 4 * (size_t)LEVEL_SAMPLES ? LEVEL_SAMPLES : 1);
    fill_buckets(samples, n, trend);
}
