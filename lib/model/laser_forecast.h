/* laser_forecast.h: the summary of a forecast that is kept for each laser. */
#ifndef LASER_FORECAST_H
#define LASER_FORECAST_H
#include <math.h>
#include <stdbool.h>

enum quantile { QUANTILE_05, QUANTILE_50, QUANTILE_95, QUANTILES };

/* The numbers are NAN until the laser has a forecast. */
struct laser_forecast {
    /* When the current reaches the threshold (row 0) and the maximum (row 1), in hours since 1970.
     * INFINITY means never. */
    float crossing[2][QUANTILES];

    float baseline;    /* The first current, corrected for load and temperature. */
    float level;       /* The latest current, corrected in the same way. */
    float threshold;   /* The stated threshold that the forecast was made for, or NAN. */
    bool provisional;  /* The forecast rests on few readings of this laser. */
    bool rising;       /* The laser's own readings show wear. */
    bool accelerating; /* The readings show that the wear is speeding up. */
};

static inline struct laser_forecast laser_forecast_none(void)
{
    return (struct laser_forecast){ .crossing = { { NAN, NAN, NAN }, { NAN, NAN, NAN } },
                                    .baseline = NAN,
                                    .level = NAN,
                                    .threshold = NAN };
}

#endif
