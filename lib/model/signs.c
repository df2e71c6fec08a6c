#include "model/signs.h"

#include <math.h>

#include "base/alloc.h"
#include "base/units.h"
#include "model/margin.h"
#include "model/stats.h"
#include "model/steps.h"

/* A fast rise is at least this much in a week, and this many standard deviations. */
#define MIN_FAST_RISE 0.01
#define FAST_RISE_Z 4.0

/* A laser with few points must rise this many times as much. New lasers also wear fastest. */
#define YOUNG_RISE_FACTOR 4.0

/* A reading is coarse if one digit is this share of it. Its fast rise is this many digits. */
#define COARSE_DIGIT 0.03
#define COARSE_RISE_DIGITS 2.5

/* Changes within a shorter time do not show a weekly pace. */
#define MIN_RISE_WEEKS 0.5

/* A step is large if it is at least this fraction of the current. */
#define LARGE_STEP 0.07

enum {
    RISE_CHANGES = 7,     /* A fast rise is looked for in the last so many changes. */
    COARSE_CHANGES = 14,  /* Coarse readings need this many. */
    MAX_RISE_WEEKS = 3,   /* Those changes must lie within this time. */
    MIN_RISE_POINTS = 14, /* Fewer points hardly show what the noise is. */
    NOISE_POINTS = 30,    /* The recent noise comes from so many points. */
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
    double weeks = (points[RISE_CHANGES].hours - points[0].hours) / HOURS_PER_WEEK;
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
    double excused = margin_since(ageing, from);
    double needed = signs_share_needed(standing) * fmax(significant, excused);

    if (ageing->n < MIN_RISE_POINTS)
        needed *= YOUNG_RISE_FACTOR;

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
    double weeks = (last->hours - first->hours) / HOURS_PER_WEEK;
    double rise = median_log_ratio(last) - median_log_ratio(first);
    double needed = fmax(COARSE_RISE_DIGITS * ageing->resolution,
                         margin_since(ageing, from) + FAST_RISE_Z * ageing->slow_noise);

    if (weeks > MAX_RISE_WEEKS || rise <= signs_share_needed(standing) * needed)
        return 0;
    return expm1(rise / weeks);
}

double signs_fast_rise(const struct ageing *ageing, bool standing)
{
    if (ageing->n <= RISE_CHANGES)
        return 0;

    double pace = rise_in_a_week(ageing, standing);

    return pace > 0 ? pace : coarse_rise(ageing, standing);
}

const struct ageing_point *signs_unexplained_step(const struct ageing *ageing)
{
    double large = fmax(log1p(LARGE_STEP), fmax(ageing->meters.weather, 2 * ageing->resolution));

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
