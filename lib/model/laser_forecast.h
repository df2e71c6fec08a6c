/* laser_forecast.h: what is kept of a laser's assessment: its forecast, and any signs of trouble.
 */
#ifndef LASER_FORECAST_H
#define LASER_FORECAST_H
#include <math.h>
#include <stdbool.h>

enum quantile { QUANTILE_05, QUANTILE_50, QUANTILE_95, QUANTILES };

/* The numbers are NAN until the laser has a forecast. Times are hours since 1970, and INFINITY
 * means never. */
struct laser_forecast {
    /* When the laser reaches the first of its limits (row 0), and its maximum (row 1). */
    float crossing[2][QUANTILES];

    float baseline;  /* What the laser needed when new, at its present load and mean temperature. */
    float level;     /* What it needs now, at the same. The ageing ratio is level / baseline. */
    float threshold; /* The stated threshold that the forecast was made for, or NAN. */

    bool provisional : 1;     /* The forecast rests on too little to raise an alarm. */
    bool limit_stated : 1;    /* The first of the limits is stated, and not just assumed. */
    bool rising : 1;          /* The laser's own readings show wear. */
    bool accelerating : 1;    /* The readings show that the wear is speeding up. */
    bool worn : 1;            /* The ageing ratio has reached its limit. */
    bool season_unknown : 1;  /* Without a temperature, a summer cannot yet be told from wear. */
    bool load_unmeasured : 1; /* A change of the pump's load may have passed for wear. */
    bool was_due : 1;         /* The previous forecast called for a replacement. */
};

static inline struct laser_forecast laser_forecast_none(void)
{
    return (struct laser_forecast){ .crossing = { { NAN, NAN, NAN }, { NAN, NAN, NAN } },
                                    .baseline = NAN,
                                    .level = NAN,
                                    .threshold = NAN };
}

/* Each figure is 0 unless the laser shows that sign. Most lasers show none. */
enum sign {
    SIGN_FAST_RISE,   /* The ratio has risen fast: by this fraction in the last week. */
    SIGN_OUTPUT_LOSS, /* The output has fallen by so many dB, with no less current or input. */
    SIGN_STEEP_SLOPE, /* The ratio climbs by this fraction a month, unlike that of the peers. */
    SIGN_PEER_SLOPE,  /* What the peers' ratios climb by, if SIGN_STEEP_SLOPE is set. */
    SIGN_STEP,        /* The latest large step that nothing explains, as a fraction. */
    SIGN_STEP_TIME,   /* The time of that step, in hours since 1970. */

    /* The load or the temperature has brought the current near its stated limit. A new laser would
     * draw this current. */
    SIGN_LOADED_CURRENT,

    /* A stated limit is in sight, but an assumed one comes first. This is the median time for the
     * stated limit. */
    SIGN_STATED_CROSSING,
    SIGNS
};

struct laser_signs {
    float value[SIGNS];
};

struct assessment {
    struct laser_forecast forecast;
    struct laser_signs signs;
};

#endif
