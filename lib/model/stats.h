/* stats.h: robust statistics and straight lines. */
#ifndef STATS_H
#define STATS_H
#include <stddef.h>

/* Returns the median, or NAN if there are no values. The values are reordered. */
double stats_median(double *values, size_t n);

struct spread {
    double median;
    double sd; /* From the median absolute deviation, so that outliers do not count. */
};

/* The values are overwritten. Both results are NAN if there are no values. */
struct spread stats_spread(double *values, size_t n);

/* A least-squares line, which is built point by point. A zeroed line has no points. */
struct line {
    double n;
    double mean_x, mean_y;
    double xx, xy, yy; /* The sums of products of the deviations from those means. */
};

void line_add(struct line *line, double x, double y);

/* Returns 0 if all points have the same x. */
double line_slope(const struct line *line);

double line_at(const struct line *line, double x);

/* Returns the standard deviation of the residuals, or 0 with fewer than three points. */
double line_residual_sd(const struct line *line);

#endif
