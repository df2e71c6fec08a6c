#include "model/steps.h"

#include <math.h>
#include <stdlib.h>

#include "base/alloc.h"
#include "base/units.h"
#include "model/stats.h"

/* An outlier or a step is at least this many standard deviations. Normal noise does that once in
 * 1.7 million readings. */
#define SIGNIFICANT_Z 5.0

/* Each step that was found adds this much to the factor on the odds of another. That lowers the
 * threshold, but not below the second figure. */
#define ODDS_PER_STEP 10.0
#define MIN_STEP_Z 3.0

/* A step is also at least this multiple of the changes on either side of it. Across a gap, those
 * changes count only as far as they exceed the second number of standard deviations. */
#define STEP_TO_PACE 3.0
#define PACE_NOISE_Z 4.0

/* Slow wear moves a rounded reading by one digit at a time, so a step must be larger. */
#define STEP_TO_RESOLUTION 1.4

/* Most changes of a rounded reading may be 0, and then their median shows no noise. So the changes
 * of fewer than this many digits give a second estimate. */
#define FLICKER_DIGITS 2.5

/* At least this share of a step comes between two successive levels. */
#define SUDDEN_SHARE 0.7

/* Ordinary wear adds at most this much times the square root of the age in years. That keeps the
 * wear of a new laser, or of a long gap in the readings, from being taken for a step. */
#define MAX_WEAR_PER_ROOT_YEAR 0.15

/* An interval is a gap if it is this multiple of the interval beside it. */
#define GAP_FACTOR 5.0

/* A ramp is at least this large and at most this long. It has ended after this calm time. */
#define MIN_RAMP 0.03
#define MAX_RAMP_HOURS (60 * 24.0)
#define CALM_HOURS (10 * 24.0)

/* A step's size is measured on the levels within this time on each side. The slope of the wear is
 * measured over a longer time. */
#define LEVEL_HOURS (20 * 24.0)
#define SLOPE_HOURS (180 * 24.0)

enum {
    NEIGHBOURS = 3,   /* The pace on one side is the median of this many changes. */
    LOCAL_NOISE = 15, /* The local noise comes from this many changes on each side. */
    MAX_WIDTH = 4,    /* Small steps are found by comparing the means of up to this many levels. */
    PASSES = 3,
    RAMP_WIDTH = 3,  /* A ramp is found by comparing the means of this many levels. */
    CALM_LEVELS = 5, /* The calm time after a ramp has at least this many levels. */
};

double steps_noise(const struct level_series *series)
{
    if (series->n < 3)
        return 0;

    double *changes = xcalloc(series->n - 1, sizeof *changes);
    double flicker = 0;

    for (size_t i = 1; i < series->n; i++) {
        double change = series->level[i] - series->level[i - 1];

        changes[i - 1] = change;
        if (fabs(change) < FLICKER_DIGITS * series->resolution)
            flicker += change * change / (double)(series->n - 1);
    }

    double sd = fmax(stats_spread(changes, series->n - 1).sd, sqrt(flicker));

    free(changes);
    return sd / M_SQRT2;
}

/* One part of a series may be noisier than the rest, as single imported readings are beside the
 * daily means of polls. */
static double noise_near(const struct level_series *series, size_t i)
{
    size_t from = i - MIN(i, LOCAL_NOISE);
    struct level_series part = { .n = MIN(i + LOCAL_NOISE, series->n) - from,
                                 .level = series->level + from };

    return fmax(series->noise, steps_noise(&part));
}

static bool is_outlier(const struct level_series *series, size_t i)
{
    size_t reach = MIN(MIN(i, series->n - 1 - i), 2);
    double window[5];

    if (reach == 0)
        return false;
    for (size_t j = 0; j <= 2 * reach; j++)
        window[j] = series->level[i - reach + j];

    double deviation = fabs(series->level[i] - stats_median(window, 2 * reach + 1));

    return deviation > SIGNIFICANT_Z * series->noise &&
           deviation > SIGNIFICANT_Z * noise_near(series, i);
}

void steps_find_outliers(const struct level_series *series, bool *outlier)
{
    for (size_t i = 0; i < series->n; i++)
        outlier[i] = is_outlier(series, i);
}

/* The difference between the means of the `width` levels from an index on, and of those before. */
struct contrast {
    double size;
    double hours; /* The time between the two means. */
};

struct scan {
    const struct level_series *series;
    size_t width;
    double z;                   /* A step is at least this many standard deviations. */
    struct contrast *contrasts; /* They are valid from `width` to n - `width`. */
    double usual, sd;           /* The median and the standard deviation of a contrast's size. */
};

static bool has_contrast(const struct scan *scan, size_t i)
{
    return i >= scan->width && i + scan->width <= scan->series->n;
}

static void compute_contrasts(struct scan *scan)
{
    const struct level_series *series = scan->series;
    double *sizes = xcalloc(series->n, sizeof *sizes);
    double width = (double)scan->width;
    size_t count = 0;

    for (size_t i = scan->width; has_contrast(scan, i); i++) {
        struct contrast contrast = { 0 };

        for (size_t j = i; j < i + scan->width; j++) {
            contrast.size += (series->level[j] - series->level[j - scan->width]) / width;
            contrast.hours += (series->hours[j] - series->hours[j - scan->width]) / width;
        }
        scan->contrasts[i] = contrast;
        sizes[count++] = contrast.size;
    }

    struct spread spread = stats_spread(sizes, count);

    /* Weather and wandering wear make the means differ by more than independent noise would. */
    scan->sd = fmax(series->noise * sqrt(2 / width), spread.sd);
    scan->usual = spread.median;
    free(sizes);
}

double steps_slow_noise(const struct level_series *series)
{
    struct scan scan = { .series = series,
                         .width = MAX_WIDTH,
                         .contrasts = xcalloc(series->n, sizeof *scan.contrasts) };

    compute_contrasts(&scan);
    free(scan.contrasts);
    return scan.sd * sqrt(MAX_WIDTH / 2.0);
}

/* Returns the median change for each hour on one side of an index, in the direction of the change
 * at the index. What noise could make is left out, since a long gap would magnify it. */
static double pace_beside(const struct scan *scan, size_t i, bool after)
{
    double sign = copysign(1, scan->contrasts[i].size);
    double paces[NEIGHBOURS];
    size_t n = 0;

    for (size_t distance = scan->width; n < NEIGHBOURS; distance += scan->width) {
        if (!after && distance > i)
            break;

        size_t j = after ? i + distance : i - distance;

        if (!has_contrast(scan, j))
            break;

        double noise = PACE_NOISE_Z * scan->sd *
                       fmax(1 - scan->contrasts[j].hours / scan->contrasts[i].hours, 0);

        paces[n++] = (sign * scan->contrasts[j].size - noise) / scan->contrasts[j].hours;
    }
    return n > 0 ? stats_median(paces, n) : 0;
}

/* Returns the most that ordinary wear adds in so many hours, from an age on. */
static double ordinary_wear(double age, double hours)
{
    return MAX_WEAR_PER_ROOT_YEAR * (sqrt(age + hours) - sqrt(age)) / sqrt(HOURS_PER_YEAR);
}

static bool is_gap(double hours, double hours_beside)
{
    return hours > GAP_FACTOR * hours_beside;
}

/* Returns true if a gap lies before the index, and only a level or two before that gap. Such levels
 * may be stray rows, and are too few to show wear. */
static bool follows_stray_levels(const struct level_series *series, size_t i)
{
    const double *hours = series->hours;

    return i < NEIGHBOURS && i + 1 < series->n &&
           is_gap(hours[i] - hours[i - 1], hours[i + 1] - hours[i]);
}

/* Returns the largest contrast at an index that a gradual change could make. */
static double gradual_limit(const struct scan *scan, size_t i)
{
    const double *hours = scan->series->hours;
    struct contrast contrast = scan->contrasts[i];
    double pace = fmax(pace_beside(scan, i, false), pace_beside(scan, i, true));
    double limit = STEP_TO_PACE * fmax(pace, 0) * contrast.hours;

    if (contrast.size < 0 || follows_stray_levels(scan->series, i))
        return limit;

    double age = fmax((hours[i - 1] + hours[i] - contrast.hours) / 2 - hours[0], 0);

    return fmax(limit, ordinary_wear(age, contrast.hours));
}

static bool is_step(const struct scan *scan, size_t i)
{
    double size = fabs(scan->contrasts[i].size);

    if (size <= fmax(scan->z * scan->sd, STEP_TO_RESOLUTION * scan->series->resolution))
        return false;

    /* A heat wave may end more suddenly than it began. To take out only that fall would leave the
     * rise in the ratio for good. */
    if (size <= scan->series->weather)
        return false;

    /* The contrasts around a step share its levels, and the one at the step is the largest. */
    for (size_t j = i + 1 - scan->width; j < i + scan->width; j++)
        if (has_contrast(scan, j) && fabs(scan->contrasts[j].size) > size)
            return false;

    /* A step makes most of its change from one level to the next, and a ramp does not. */
    const double *level = scan->series->level;
    double at_once = copysign(1, scan->contrasts[i].size) * (level[i] - level[i - 1]);

    if (at_once < SUDDEN_SHARE * size - 2 * M_SQRT2 * scan->series->noise)
        return false;

    double local_sd = noise_near(scan->series, i) * sqrt(2 / (double)scan->width);

    return size > scan->z * fmax(scan->sd, local_sd) &&
           size > gradual_limit(scan, i) + 2 * scan->sd;
}

/* Marks the steps that show at one width, and takes them out of the levels. */
static void find_at_width(const struct level_series *series, size_t width, double z, bool *step)
{
    struct scan scan = { .series = series,
                         .width = width,
                         .z = z,
                         .contrasts = xcalloc(series->n, sizeof *scan.contrasts) };
    double *sizes = xcalloc(series->n, sizeof *sizes);
    double offset = 0;

    compute_contrasts(&scan);
    for (size_t i = width; has_contrast(&scan, i); i++) {
        if (is_step(&scan, i)) {
            step[i] = true;
            sizes[i] = scan.contrasts[i].size;
        }
    }
    for (size_t i = 0; i < series->n; i++) {
        offset += sizes[i];
        series->level[i] -= offset;
    }
    free(sizes);
    free(scan.contrasts);
}

/* Each step that is found makes further steps more likely, so the next pass needs less evidence. */
void steps_find(const struct level_series *series, bool may_recur, bool *step)
{
    double z = SIGNIFICANT_Z;

    for (int pass = 0; pass < PASSES; pass++) {
        double found = 0;

        for (size_t width = 1; width <= MAX_WIDTH; width *= 2)
            find_at_width(series, width, z, step);
        for (size_t i = 0; i < series->n; i++)
            found += step[i];
        if (found == 0 || !may_recur)
            return;

        double odds = 1 + ODDS_PER_STEP * found;

        z = sqrt(fmax(SIGNIFICANT_Z * SIGNIFICANT_Z - 2 * log(odds), MIN_STEP_Z * MIN_STEP_Z));
    }
}

/* The levels from `first` to `last`, which all lie in or between unusual contrasts. */
struct stretch {
    size_t first, last;
    size_t unusual; /* The number of those contrasts. */
};

/* Returns the size of the slope over the calm time that follows an index, or NAN if the series ends
 * too soon. */
static double pace_after(const struct level_series *series, size_t from)
{
    struct line line = { 0 };

    for (size_t i = from; i < series->n; i++) {
        line_add(&line, series->hours[i], series->level[i]);
        if (line.n >= CALM_LEVELS && series->hours[i] - series->hours[from] >= CALM_HOURS)
            return fabs(line_slope(&line));
    }
    return NAN;
}

static bool is_ended_ramp(const struct level_series *series, struct stretch stretch)
{
    size_t before = stretch.first - 1;
    double hours = series->hours[stretch.last] - series->hours[before];
    double size = fabs(series->level[stretch.last] - series->level[before]);
    double age = series->hours[before] - series->hours[0];

    /* A single step makes one contrast fewer than twice the width. */
    return stretch.unusual >= 2 * (size_t)RAMP_WIDTH && hours <= MAX_RAMP_HOURS &&
           size > fmax(MIN_RAMP, ordinary_wear(age, hours)) &&
           size > STEP_TO_PACE * pace_after(series, stretch.last) * hours;
}

/* A ramp at the very start has no level before it to keep. */
static void mark_if_ended_ramp(const struct level_series *series, struct stretch stretch,
                               bool *in_ramp)
{
    if (stretch.unusual == 0 || !is_ended_ramp(series, stretch))
        return;
    for (size_t i = stretch.first == RAMP_WIDTH ? 0 : stretch.first; i < stretch.last; i++)
        in_ramp[i] = true;
}

void steps_find_ended_ramps(const struct level_series *series, bool *in_ramp)
{
    struct scan scan = { .series = series,
                         .width = RAMP_WIDTH,
                         .contrasts = xcalloc(series->n, sizeof *scan.contrasts) };
    struct stretch stretch = { 0 };

    compute_contrasts(&scan);
    for (size_t i = RAMP_WIDTH; has_contrast(&scan, i); i++) {
        if (fabs(scan.contrasts[i].size - scan.usual) <= MIN_STEP_Z * scan.sd)
            continue;
        if (series->hours[i] - series->hours[stretch.last] > CALM_HOURS) {
            mark_if_ended_ramp(series, stretch, in_ramp);
            stretch.unusual = 0;
        }
        if (stretch.unusual++ == 0)
            stretch.first = i;
        stretch.last = i;
    }
    mark_if_ended_ramp(series, stretch, in_ramp);
    free(scan.contrasts);
}

/* Returns the slope that the stretches between the steps near an index have in common. A gap ends a
 * stretch too, since it may hide a step. *reach is set to the time over which the slope was
 * measured. */
static double slope_near(const struct level_series *series, const bool *step, size_t i,
                         double *reach)
{
    const double *hours = series->hours;
    struct line pooled = { 0 };
    struct line stretch = { 0 };
    size_t from = i - MIN(i, NEIGHBOURS);
    size_t to = MIN(i + NEIGHBOURS, series->n);

    while (from > 0 && hours[i - 1] - hours[from - 1] <= SLOPE_HOURS)
        from--;
    while (to < series->n && hours[to] - hours[i] <= SLOPE_HOURS)
        to++;
    *reach = 0;
    for (size_t j = from; j < to; j++) {
        if (stretch.n > 0)
            *reach += hours[j] - hours[j - 1];
        line_add(&stretch, hours[j], series->level[j]);
        if (j + 1 == to || step[j + 1] ||
            (j > from && is_gap(hours[j + 1] - hours[j], hours[j] - hours[j - 1]))) {
            pooled.xx += stretch.xx;
            pooled.xy += stretch.xy;
            stretch = (struct line){ 0 };
        }
    }
    return line_slope(&pooled);
}

double steps_size(const struct level_series *series, const bool *step, size_t i, double *variance)
{
    const double *hours = series->hours;
    struct line before = { 0 };
    struct line after = { 0 };

    for (size_t j = i; j-- > 0 && hours[i - 1] - hours[j] <= LEVEL_HOURS;) {
        line_add(&before, hours[j], series->level[j]);
        if (step[j])
            break;
    }
    for (size_t j = i; j < series->n && hours[j] - hours[i] <= LEVEL_HOURS; j++) {
        if (j > i && step[j])
            break;
        line_add(&after, hours[j], series->level[j]);
    }
    *variance = series->noise * series->noise * (1 / before.n + 1 / after.n);

    /* A slope holds for as long as it was measured. The rest of a gap has at most ordinary wear. */
    double reach;
    double slope = slope_near(series, step, i, &reach);
    double apart = after.mean_x - before.mean_x;
    double rest = fmax(apart - reach, 0);
    double most = ordinary_wear(0, rest);

    return after.mean_y - before.mean_y - slope * (apart - rest) -
           fmin(fmax(slope * rest, 0), most);
}
