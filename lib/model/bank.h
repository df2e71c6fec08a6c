/* bank.h: a bank of Kalman filters over one laser's trend. Private to the forecast.
 *
 * The model is
 *
 *     current = level + a L + Wiener(L) + b K + beta . covariates + noise
 *
 * where L is ordinary wear, and K = max(0, age - onset)^2 is wear-out. L is a power of the age, or
 * else a part that saturates plus a part that goes on in a straight line. With L's shape m, the
 * ratio q of the Wiener to the noise variance, the onset and the age fixed, the rest is linear. So
 * each cell of a grid over those runs one scalar filter, which whitens every column alike, and
 * least squares does the rest. Currents are in spans, and times in lives. */
#ifndef BANK_H
#define BANK_H
#include "model/trend.h"

enum {
    POWERS = 13,
    SATURATIONS = 9,
    SHAPES = POWERS + SATURATIONS,
    RATIOS = 4,
    AGES = 3,
    ONSETS = 6
};

/* A column's products with the columns of L and of the current, and with itself; and the part of
 * it that the filter's last estimate of the level holds. */
struct projection {
    double with_wear, with_current, with_itself, held;
};

/* What one filter leaves, once the covariates are swept out. */
struct cell_fit {
    struct projection wear, current, knee[ONSETS];
    double log_determinant;
    double doubt; /* variance of the level, in units of the noise's */
    double by_current[COVARIATES], by_wear[COVARIATES]; /* beta = by_current - a * by_wear */
};

struct bank {
    struct cell_fit cells[AGES][SHAPES][RATIOS];
    double worn[AGES][SHAPES];  /* L at the last bucket */
    double birth[AGES];         /* the time at which the age is 0 */
    double onset[ONSETS], last; /* times */
    size_t ages, onsets;        /* how many are in use */
    double freedom;             /* degrees of it */
};

/* L at an age. The first shapes are powers, from 0.2 to 1.4. */
double bank_wear(size_t shape, double age);
double bank_power(size_t shape);
double bank_ratio(size_t which);

/* `birth` is in the trend's hours, or NAN if the age is not known. Needs two buckets. */
void bank_run(const struct trend *trend, double birth, double life, double span, struct bank *bank);

#endif
