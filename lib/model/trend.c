#include "model/trend.h"

#include <math.h>
#include <stdlib.h>

#include "base/alloc.h"

enum { WINDOW = 5, NOISE_SAMPLES = 63, START_SAMPLES = 3 };

#define WILD 8.0        /* times the usual change from one reading to the next */
#define LEAST_WILD 0.03 /* of the current: one step of a whole-mA reading is never wild */
#define SWAP_DROP 0.07  /* of the current */

/* Sorts them. */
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
    double values[WINDOW] = { 0 };

    for (size_t i = 0; i < n; i++)
        values[i] = samples[i].current;
    return median(values, n);
}

/* The usual change between readings, or the smallest one seen where most do not change at all. */
static double usual_change(const struct sample *samples, size_t n)
{
    double changes[NOISE_SAMPLES] = { 0 }, smallest = INFINITY;
    size_t count = MIN(n - 1, NOISE_SAMPLES);

    for (size_t i = 0; i < count; i++) {
        size_t at = i * (n - 1) / count;

        changes[i] = fabs(samples[at + 1].current - samples[at].current);
        smallest = changes[i] > 0 ? MIN(smallest, changes[i]) : smallest;
    }

    double usual = median(changes, count);

    return usual > 0 || smallest > 1 ? usual : smallest / 4;
}

static size_t drop_wild(struct sample *samples, size_t n, double usual)
{
    bool *wild = xcalloc(n, sizeof *wild);
    size_t kept = 0;

    for (size_t i = 0; i < n; i++) {
        const struct sample *window = samples + MIN(i - MIN(i, WINDOW / 2), n - WINDOW);
        double limit = MAX(WILD * usual, LEAST_WILD * samples[i].current);
        bool jumps = (i > 0 && fabs(samples[i].current - samples[i - 1].current) > limit / 2) ||
                     (i + 1 < n && fabs(samples[i].current - samples[i + 1].current) > limit / 2);

        wild[i] = jumps && fabs(samples[i].current - median_current(window, WINDOW)) > limit;
    }
    for (size_t i = 0; i < n; i++)
        if (!wild[i])
            samples[kept++] = samples[i];
    free(wild);
    return kept;
}

/* Wear does not undo itself. So a lasting fall that neither load nor warmth explains is another
 * unit, whether or not a serial says so. Gives its first sample, or 0. */
static size_t find_swap(const struct sample *samples, size_t n, double usual)
{
    for (size_t i = n - MIN(n, START_SAMPLES); i >= START_SAMPLES; i--) {
        const struct sample *before = &samples[i - 1], *after = &samples[i];
        double limit = MAX(WILD * usual, SWAP_DROP * before->current);

        if (before->current - after->current > limit &&
            median_current(after - START_SAMPLES, START_SAMPLES) -
                    median_current(after, START_SAMPLES) >
                limit &&
            !(before->covariate[COVARIATE_LOAD] - after->covariate[COVARIATE_LOAD] > SAME_LOAD) &&
            !(before->covariate[COVARIATE_TEMPERATURE] - after->covariate[COVARIATE_TEMPERATURE] >
              SAME_WARMTH))
            return i;
    }
    return 0;
}

/* Makes a covariate relative to its reference. A gap takes the value before it. */
static void centre(struct sample *samples, size_t n, enum covariate which)
{
    double sum = 0, latest = NAN;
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

    double reference = which == COVARIATE_LOAD ? latest : sum / (double)known, next = 0;

    for (size_t i = n; i-- > 0;) {
        next = isnan(samples[i].covariate[which]) ? next : samples[i].covariate[which] - reference;
        samples[i].covariate[which] = next;
    }
}

static struct bucket bucket_of(const struct sample *samples, size_t n)
{
    struct bucket bucket = { .n = (double)n };
    double share = 1 / bucket.n, squares = 0;

    for (size_t i = 0; i < n; i++) {
        double since = samples[i].hours - samples[0].hours;

        bucket.hours += share * since;
        squares += share * since * since;
        bucket.current += share * samples[i].current;
        for (enum covariate c = 0; c < COVARIATES; c++)
            bucket.covariate[c] += share * samples[i].covariate[c];
    }
    bucket.spread = sqrt(fmax(squares - bucket.hours * bucket.hours, 0));
    bucket.hours += samples[0].hours;
    return bucket;
}

void trend_build(struct sample *samples, size_t n, struct trend *trend)
{
    size_t swap = 0;

    if (n >= WINDOW) {
        double usual = usual_change(samples, n);

        n = drop_wild(samples, n, usual);
        swap = find_swap(samples, n, usual);
    }
    trend->n = 0;
    trend->renewed = swap > 0;
    if (n == swap)
        return;
    samples += swap;
    n -= swap;
    for (enum covariate c = 0; c < COVARIATES; c++)
        centre(samples, n, c);
    trend->first = samples[0].hours;
    trend->last = samples[n - 1].hours;
    trend->start = bucket_of(samples, n > 4 * (size_t)START_SAMPLES ? START_SAMPLES : 1);

    /* Widths double, so that merging pairs of full buckets would give the same. */
    double width = 12;

    while (trend->last - trend->first >= TREND_BUCKETS * width)
        width *= 2;
    for (size_t start = 0, end = 0; start < n; start = end) {
        double edge =
            trend->first + width * (floor((samples[start].hours - trend->first) / width) + 1);

        for (end = start + 1;
             end < n && (samples[end].hours < edge || trend->n == TREND_BUCKETS - 1);)
            end++;
        trend->buckets[trend->n++] = bucket_of(samples + start, end - start);
    }
}
