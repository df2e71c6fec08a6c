/* peer_curves.h: forecasts a laser from the curves of peers that have gone the whole way.
 *
 * Each such peer once stood at the laser's present ratio. The time that the peer then had left is
 * regressed on the time that it had taken so far, and on the time that it had taken for the last
 * part of that rise. The regression scales the peers' curves to the laser's own pace, whatever
 * their shape, and its residuals give the interval. */
#ifndef PEER_CURVES_H
#define PEER_CURVES_H
#include <stdbool.h>

#include "model/laser_forecast.h"
#include "model/trend.h"

enum { MAX_CURVES = 80 };

/* A trend that has been made to rise throughout, so that each rise has one time. */
struct curve {
    struct trend_point points[TREND_BUCKETS + 1];
    size_t n;
    double observed; /* The time of the last reading. */
};

void curve_make(const struct trend *trend, struct curve *curve);

struct curve_forecast {
    double times[QUANTILES]; /* In the trend's hours. */
    double speed_up;         /* The peers' pace from here on, divided by their pace just before. */
};

/* Forecasts when a laser will have risen by `limit`. Returns false if too few peers got that far,
 * or if they are not typical of their kind. */
bool peer_curves_forecast(const struct curve *peers, size_t n, const struct curve *laser,
                          double limit, struct curve_forecast *forecast);

/* Replaces the filters' `times` by their mean with the curves' forecast, weighted by precision. */
void peer_curves_blend(const struct curve_forecast *forecast, double now, double times[QUANTILES]);

#endif
