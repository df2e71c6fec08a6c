#include "model/stats.h"

#include <math.h>

/* The standard deviation of a normal distribution, in median absolute deviations. */
#define SD_PER_MAD 1.4826

/* Hoare's selection algorithm. It moves the value of that rank to its sorted place, with no larger
 * value before it. */
static void select_rank(double *values, ptrdiff_t n, ptrdiff_t rank)
{
    ptrdiff_t low = 0;
    ptrdiff_t high = n - 1;

    while (low < high) {
        double pivot = values[rank];
        ptrdiff_t i = low;
        ptrdiff_t j = high;

        while (i <= j) {
            while (values[i] < pivot)
                i++;
            while (pivot < values[j])
                j--;
            if (i > j)
                break;

            double swapped = values[i];

            values[i++] = values[j];
            values[j--] = swapped;
        }
        if (j < rank)
            low = i;
        if (rank < i)
            high = j;
    }
}

double stats_median(double *values, size_t n)
{
    if (n == 0)
        return NAN;
    select_rank(values, (ptrdiff_t)n, (ptrdiff_t)(n / 2));
    if (n % 2)
        return values[n / 2];

    double lower = values[0];

    for (size_t i = 1; i < n / 2; i++)
        if (values[i] > lower)
            lower = values[i];
    return (lower + values[n / 2]) / 2;
}

struct spread stats_spread(double *values, size_t n)
{
    double median = stats_median(values, n);

    for (size_t i = 0; i < n; i++)
        values[i] = fabs(values[i] - median);
    return (struct spread){ .median = median, .sd = SD_PER_MAD * stats_median(values, n) };
}

/* Welford's update, which stays accurate when x is a large number such as a date. */
void line_add(struct line *line, double x, double y)
{
    double dx = x - line->mean_x;
    double dy = y - line->mean_y;

    line->n++;
    line->mean_x += dx / line->n;
    line->mean_y += dy / line->n;
    line->xx += dx * (x - line->mean_x);
    line->xy += dx * (y - line->mean_y);
    line->yy += dy * (y - line->mean_y);
}

double line_slope(const struct line *line)
{
    return line->xx > 0 ? line->xy / line->xx : 0;
}

double line_at(const struct line *line, double x)
{
    return line->mean_y + line_slope(line) * (x - line->mean_x);
}

double line_residual_sd(const struct line *line)
{
    if (line->n < 3)
        return 0;
    return sqrt(fmax(line->yy - line_slope(line) * line->xy, 0) / (line->n - 2));
}
