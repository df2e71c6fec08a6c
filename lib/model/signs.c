#include "model/signs.h"

#include <math.h>
#include <stdlib.h>

#include "base/alloc.h"
#include "model/stats.h"
#include "model/steps.h"

#define WEEK_HOURS (7 * 24.0)

/* A standing sign stays while it has this share of the size that raised it. */
#define HYSTERESIS 0.6

/* A fast rise is at least this much in a week, and this many standard deviations. */
#define MIN_FAST_RISE 0.01
#define FAST_RISE_Z 4.0

/* A reading is coarse if one digit is this share of it. Its fast rise is this many digits. */
#define COARSE_DIGIT 0.03
#define COARSE_RISE_DIGITS 2.5

/* Changes within a shorter time do not show a weekly pace. */
#define MIN_RISE_WEEKS 0.5

/* The output has fallen if it is this many dB lower, and this many standard deviations. */
#define MIN_OUTPUT_LOSS 0.5
#define OUTPUT_LOSS_Z 6.0

/* Conditions that differ by no more than this count as the same. */
#define SAME_CURRENT 0.01    /* as a fraction */
#define SAME_INPUT 0.2       /* dB */
#define SAME_TEMPERATURE 5.0 /* kelvin */

/* A condition has fallen if it has dropped by this multiple of those amounts. */
#define FALL_TO_SAME 2.0

/* An uncooled laser's output follows its temperature by up to this many dB. */
#define TRACKING_ERROR 1.0

/* A step is large if it is at least this fraction of the current. */
#define LARGE_STEP 0.07

enum {
    RISE_CHANGES = 7,     /* A fast rise is looked for in the last so many changes. */
    COARSE_CHANGES = 14,  /* Coarse readings need this many. */
    MAX_RISE_WEEKS = 3,   /* Those changes must lie within this time. */
    MIN_RISE_POINTS = 14, /* Fewer points do not show what the noise is. */
    NOISE_POINTS = 30,    /* The recent noise comes from so many points. */
    OUTPUT_BLOCK = 5,     /* Outputs are compared by the medians of so many points. */
};

static double recent_noise(const struct ageing *ageing)
{
    double levels[NOISE_POINTS];
    size_t n = MIN(ageing->n, NOISE_POINTS);

    for (size_t i = 0; i < n; i++)
        levels[i] = ageing->points[ageing->n - n + i].log_ratio;
    return fmax(ageing->noise, steps_noise(&(struct level_series){ .n = n, .level = levels }));
}

static double rise_in_a_week(const struct ageing *ageing, bool standing)
{
    size_t from = ageing->n - 1 - RISE_CHANGES;
    const struct ageing_point *points = ageing->points + from;
    double weeks = (points[RISE_CHANGES].hours - points[0].hours) / WEEK_HOURS;
    double rise = points[RISE_CHANGES].log_ratio - points[0].log_ratio;
    double largest = 0;
    double second = 0;

    /* The two largest changes are left out, because a step can show in the means of two days. */
    for (size_t i = 1; i <= RISE_CHANGES; i++) {
        double change = points[i].log_ratio - points[i - 1].log_ratio;

        second = fmax(second, fmin(change, largest));
        largest = fmax(largest, change);
    }

    double significant = fmax(MIN_FAST_RISE * weeks, FAST_RISE_Z * M_SQRT2 * recent_noise(ageing));
    double excused = ageing_margin(ageing, from);
    double needed = (standing ? HYSTERESIS : 1) * fmax(significant, excused);

    if (weeks < MIN_RISE_WEEKS || weeks > MAX_RISE_WEEKS)
        return 0;
    return rise - largest - second > needed ? expm1(rise / weeks) : 0;
}

static double median_log_ratio(const struct ageing_point *middle)
{
    double values[] = { middle[-1].log_ratio, middle[0].log_ratio, middle[1].log_ratio };

    return stats_median(values, COUNT(values));
}

/* A reading in whole mA may move on only two days of a week, however fast the laser fails. A rise
 * of several digits cannot be one step, because the steps have been taken out. */
static double coarse_rise(const struct ageing *ageing, bool standing)
{
    if (ageing->resolution < COARSE_DIGIT || ageing->n < MIN_RISE_POINTS + COARSE_CHANGES)
        return 0;

    size_t from = ageing->n - 2 - COARSE_CHANGES;
    const struct ageing_point *first = ageing->points + from;
    const struct ageing_point *last = first + COARSE_CHANGES;
    double weeks = (last->hours - first->hours) / WEEK_HOURS;
    double rise = median_log_ratio(last) - median_log_ratio(first);
    double needed = fmax(COARSE_RISE_DIGITS * ageing->resolution,
                         ageing_margin(ageing, from) + FAST_RISE_Z * ageing->slow_noise);

    if (weeks > MAX_RISE_WEEKS || rise <= (standing ? HYSTERESIS : 1) * needed)
        return 0;
    return expm1(rise / weeks);
}

double signs_fast_rise(const struct ageing *ageing, bool standing)
{
    if (ageing->n < MIN_RISE_POINTS)
        return 0;

    double pace = rise_in_a_week(ageing, standing);

    return pace > 0 ? pace : coarse_rise(ageing, standing);
}

/* The medians of a few successive points. */
struct block {
    double log_current;
    double output; /* dB */
    double input, temperature;
};

static double output_in_db(const struct ageing_point *point)
{
    return 10 * log10(1 + point->read.value[TERM_OUTPUT]);
}

static struct block block_of(const struct ageing_point *points)
{
    double values[4][OUTPUT_BLOCK];

    for (size_t i = 0; i < OUTPUT_BLOCK; i++) {
        values[0][i] = points[i].log_current;
        values[1][i] = output_in_db(&points[i]);
        values[2][i] = points[i].read.value[TERM_INPUT];
        values[3][i] = points[i].read.value[TERM_TEMPERATURE];
    }
    return (struct block){ stats_median(values[0], OUTPUT_BLOCK),
                           stats_median(values[1], OUTPUT_BLOCK),
                           stats_median(values[2], OUTPUT_BLOCK),
                           stats_median(values[3], OUTPUT_BLOCK) };
}

static double output_noise(const struct ageing *ageing)
{
    struct level_series series = { .n = ageing->n, .level = xcalloc(ageing->n, sizeof(double)) };

    for (size_t i = 0; i < ageing->n; i++)
        series.level[i] = output_in_db(&ageing->points[i]);

    double noise = steps_noise(&series);

    free(series.level);
    return noise;
}

/* The search goes back only to the last fall of the current or of the input, since the output
 * may then have been lowered on purpose. */
double signs_output_loss(const struct ageing *ageing, bool standing)
{
    if (ageing->n < 2 * (size_t)OUTPUT_BLOCK)
        return 0;

    size_t end = ageing->n - OUTPUT_BLOCK;
    struct block now = block_of(ageing->points + end);
    struct block least = now;
    double same_current = fmax(SAME_CURRENT, 3 * ageing->noise);
    double needed = (standing ? HYSTERESIS : 1) * MIN_OUTPUT_LOSS;
    double loss = 0;

    if (ageing->unmeasured_weather)
        needed += TRACKING_ERROR;
    for (; end >= OUTPUT_BLOCK; end -= OUTPUT_BLOCK) {
        struct block then = block_of(ageing->points + end - OUTPUT_BLOCK);

        if (then.log_current > least.log_current + FALL_TO_SAME * same_current ||
            then.input > least.input + FALL_TO_SAME * SAME_INPUT)
            break;
        least.log_current = fmin(least.log_current, then.log_current);
        least.input = fmin(least.input, then.input);
        if (then.log_current <= now.log_current + same_current &&
            then.input <= now.input + SAME_INPUT &&
            fabs(then.temperature - now.temperature) <= SAME_TEMPERATURE)
            loss = fmax(loss, then.output - now.output);
    }

    /* The loss is rounded, so that a fall of five tenths is not lost to binary fractions. */
    loss = round(100 * loss) / 100;
    return loss >= needed && loss > OUTPUT_LOSS_Z * output_noise(ageing) ? loss : 0;
}

const struct ageing_point *signs_unexplained_step(const struct ageing *ageing)
{
    double large = fmax(log1p(LARGE_STEP), fmax(ageing->weather, 2 * ageing->resolution));

    for (size_t i = ageing->n; i-- > 0;) {
        const struct ageing_point *point = &ageing->points[i];
        double unexplained = fabs(point->unexplained);

        /* The response is a model, and may be off by a part of what it explains. */
        if (fabs(point->step) >= large && unexplained >= large &&
            2 * unexplained > fabs(point->step))
            return point;
    }
    return NULL;
}
