/* bank.h: a bank of Kalman filters over one laser's trend. It computes the sufficient statistics
 * of the likelihood. prior.h combines them with a prior, and forecast.h predicts from the result.
 *
 * The mean rise of the corrected current, in a bucket of n samples at time t, is modelled as
 *
 *     y = x + a L(t - birth) + b K(t) + e
 *
 *     L     is ordinary wear, and a is its rate. L is either a power of the age, or a part that
 *           saturates plus a part that is linear.
 *     K     is wear-out, max(0, t - onset)^2, and b is its coefficient.
 *     e     is measurement noise, with variance sigma^2 / n.
 *     x     is the level. It is a Wiener process that runs on wear instead of time, so its process
 *           noise between two buckets has the variance q sigma^2 (L' - L).
 *
 * For a fixed birth, shape of L and noise ratio q, this is a linear regression whose errors follow
 * a local-level model. Each cell of a grid over those three therefore runs one scalar Kalman
 * filter. Applied to y and to every regressor alike, the filter whitens them, and generalised least
 * squares becomes ordinary least squares on the standardised innovations. Each candidate onset is
 * one more regressor.
 *
 * Everything is dimensionless. Times are divided by `life`, the time in which a laser is expected
 * to wear out. Rises are divided by `span`, the rise that is expected in that time. */
#ifndef BANK_H
#define BANK_H
#include "model/trend.h"

/* The size of the grid. */
enum {
    POWER_SHAPES = 13, /* These come first among the shapes. */
    SATURATING_SHAPES = 9,
    SHAPES = POWER_SHAPES + SATURATING_SHAPES,
    RATIOS = 4, /* Values of q. */
    AGES = 3,   /* Ages at the first reading, for a laser whose install date is unknown. */
    ONSETS = 7  /* Times at which wear-out may have begun. */
};

/* The statistics of one column of the regression, such as L, K or y. The inner product of two
 * columns is <u, w> = sum(v_u v_w / F) over the buckets, where v is a column's innovation and
 * F sigma^2 is the innovation variance. */
struct column_stats {
    double dot_wear;    /* <column, L> */
    double dot_current; /* <column, y> */
    double dot_self;    /* <column, column> */
    double filtered;    /* The filter's estimate of the column's level at the last bucket. */
};

/* The result of one cell's filter. */
struct cell_fit {
    struct column_stats wear;             /* L. Its dot_wear is not set; use dot_self. */
    struct column_stats current;          /* y. Only dot_self and filtered are set. */
    struct column_stats wear_out[ONSETS]; /* K, for each onset. */

    double log_determinant; /* sum(log F) */

    /* The variance of the level at the last bucket, divided by sigma^2. */
    double level_variance;
};

struct bank {
    struct cell_fit cells[AGES][SHAPES][RATIOS];
    double last_wear[AGES][SHAPES]; /* L at the last bucket. */
    double birth[AGES];             /* The time at which the age is 0. */
    double onset[ONSETS];           /* The times of the candidate onsets. */
    double last_time;               /* The time of the last bucket. */
    size_t n_ages;                  /* 1 if the install date is known, or else AGES. */
    size_t n_onsets;                /* 0 if the trend is too short for wear-out, or else ONSETS. */
    double dof;                     /* The residual degrees of freedom. */
};

/* Returns L at an age. */
double bank_wear(size_t shape, double age);

/* Returns the exponent of a power shape, from 0.2 to 1.4. */
double bank_exponent(size_t shape);

/* Returns q, the ratio of the process noise for each unit of L to the measurement noise. */
double bank_noise_ratio(size_t ratio);

/* Runs every filter over a trend of at least two buckets. `birth` is the install date in the
 * trend's hours, or NAN if it is not known. `life` is in hours, and `span` is a rise of the ratio.
 */
void bank_run(const struct trend *trend, double birth, double life, double span, struct bank *bank);

#endif
