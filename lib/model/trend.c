#include "model/trend.h"

#include <math.h>
#include <stdbool.h>

#include "model/stats.h"

#define MIN_BUCKET_HOURS 12.0

static struct bucket make_bucket(const struct trend_point *points, size_t n)
{
    struct line line = { 0 };

    for (size_t i = 0; i < n; i++)
        line_add(&line, points[i].hours, points[i].rise);
    return (struct bucket){
        .n = line.n, .hours = line.mean_x, .hours_sd = sqrt(line.xx / line.n), .rise = line.mean_y
    };
}

/* Returns the time at which the bucket of a point ends. */
static double bucket_end(const struct trend *trend, double hours, double width)
{
    double recent = trend->last - width;

    if (hours < recent)
        return fmin(trend->first + width * (floor((hours - trend->first) / width) + 1), recent);
    width /= TREND_RECENT_BUCKETS;

    double end = recent + width * (floor((hours - recent) / width) + 1);

    /* The last point lies on the edge of the last bucket, and belongs to that bucket. */
    return end > trend->last - width / 2 ? INFINITY : end;
}

void trend_build(const struct trend_point *points, size_t n, struct trend *trend)
{
    double width = MIN_BUCKET_HOURS;

    trend->n = 0;
    if (n == 0)
        return;
    trend->first = points[0].hours;
    trend->last = points[n - 1].hours;

    /* The width doubles, so a longer history merges pairs of buckets and moves no edge. */
    while (trend->last - trend->first >= TREND_EVEN_BUCKETS * width)
        width *= 2;
    for (size_t start = 0, end = 0; start < n; start = end) {
        double edge = bucket_end(trend, points[start].hours, width);
        bool takes_the_rest = trend->n == TREND_BUCKETS - 1;

        end = start + 1;
        while (end < n && (points[end].hours < edge || takes_the_rest))
            end++;
        trend->buckets[trend->n++] = make_bucket(points + start, end - start);
    }
}
