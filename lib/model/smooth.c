/* The values are modelled as a random walk plus noise. The ratio of the two variances is chosen by
 * maximum likelihood, and a Rauch-Tung-Striebel smoother gives the curve. */
#include "model/smooth.h"

#include <math.h>
#include <stdlib.h>

#include "base/alloc.h"

/* A drift must lower the deviance by this much, which is three standard deviations' worth. */
#define DRIFT_PENALTY 9.0

/* This keeps the logarithm of a sum of squares finite. */
#define TINY_SQUARES 1e-18

/* The innovation variances are multiplied up to this size, and then logged. */
#define MAX_PRODUCT 1e100

/* The filter's state after one value. The variance is in units of the noise's variance. */
struct estimate {
    double level, variance;
};

/* Runs the Kalman filter, and returns its deviance: minus twice the log likelihood. */
static double filter(const double *values, const bool *step, size_t n, double ratio,
                     struct estimate *estimates)
{
    double squares = TINY_SQUARES;
    double log_determinant = 0;
    double determinant = 1;
    double count = 0;

    for (size_t i = 0; i < n; i++) {
        if (i == 0 || step[i]) {
            estimates[i] = (struct estimate){ values[i], 1 };
            continue;
        }

        double predicted = estimates[i - 1].variance + ratio;
        double gain = predicted / (predicted + 1);
        double innovation = values[i] - estimates[i - 1].level;

        estimates[i] = (struct estimate){ estimates[i - 1].level + gain * innovation, gain };
        squares += innovation * innovation * (1 - gain);
        determinant *= predicted + 1;
        count++;
        if (determinant > MAX_PRODUCT) {
            log_determinant += log(determinant);
            determinant = 1;
        }
    }
    return count * log(squares) + log_determinant + log(determinant);
}

void smooth_between_steps(double *values, const bool *step, size_t n)
{
    static const double ratios[] = { 1e-3, 1e-2, 0.1, 1, 10 };
    struct estimate *estimates = xcalloc(n, sizeof *estimates);
    double least = filter(values, step, n, 0, estimates) - DRIFT_PENALTY;
    double ratio = 0;

    for (size_t r = 0; r < COUNT(ratios); r++) {
        double deviance = filter(values, step, n, ratios[r], estimates);

        if (deviance < least) {
            least = deviance;
            ratio = ratios[r];
        }
    }
    filter(values, step, n, ratio, estimates);
    for (size_t i = n; i-- > 0;) {
        struct estimate estimate = estimates[i];

        if (i + 1 == n || step[i + 1])
            values[i] = estimate.level;
        else
            values[i] = values[i + 1] +
                        (estimate.level - values[i + 1]) * ratio / (estimate.variance + ratio);
    }
    free(estimates);
}
