#include "model/reliability.h"

#include <math.h>

#include "model/acceleration.h"

/* Poisson terms more than TAIL_SDS standard deviations from the mean add nothing to a sum. The
 * margin covers small means, whose tails are longer than the standard deviation suggests. */
#define TAIL_SDS 12
#define TAIL_MARGIN 30

/* This many bisections reach the precision of a double. */
enum { BISECTIONS = 60 };

static double log_factorial(double n)
{
    int sign;

    return lgamma_r(n + 1, &sign);
}

/* Returns P(X <= n) for a Poisson variable X. */
static double poisson_cdf(double n, double mean)
{
    double tail = TAIL_SDS * sqrt(mean) + TAIL_MARGIN;
    double first = fmax(floor(mean - tail), 0);
    double last = fmin(n, mean + tail);
    double sum = 0;

    if (mean <= 0)
        return 1;
    for (long i = 0; first + (double)i <= last; i++) {
        double k = first + (double)i;

        sum += exp(k * log(mean) - mean - log_factorial(k));
    }
    return sum;
}

/* Returns the mean for which P(X <= n) has this probability. */
static double poisson_mean_for(double n, double probability)
{
    double low = 0;
    double high = n + TAIL_SDS * sqrt(n) + 40;

    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (low + high) / 2;

        if (poisson_cdf(n, middle) > probability)
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* The bounds are the means at which P(X >= failures) and P(X <= failures) each equal one tail. */
struct field_fit reliability_field_fit(double failures, double unit_hours, double confidence)
{
    double tail = (1 - confidence) / 2;
    double low = failures > 0 ? poisson_mean_for(failures - 1, 1 - tail) : 0;
    double high = poisson_mean_for(failures, tail);
    double to_fit = unit_hours > 0 ? 1e9 / unit_hours : NAN;

    return (
        struct field_fit){ .fit = failures * to_fit, .low = low * to_fit, .high = high * to_fit };
}

double reliability_spares(double demand, double service_level)
{
    double too_few = -1;
    double enough = ceil(demand + TAIL_SDS * sqrt(demand) + TAIL_MARGIN);

    while (enough - too_few > 1) {
        double middle = floor((too_few + enough) / 2);

        if (poisson_cdf(middle, demand) >= service_level)
            enough = middle;
        else
            too_few = middle;
    }
    return enough;
}

/* The upper tail of the binomial distribution is summed directly. One minus the lower tail would
 * lose a tiny probability to cancellation. */
double reliability_redundant(double p, unsigned working, unsigned spare)
{
    unsigned n = working + spare;
    double sum = 0;

    if (!(p > 0 && p < 1))
        return p;
    for (unsigned k = spare + 1; k <= n; k++) {
        double log_binomial = log_factorial(n) - log_factorial(k) - log_factorial(n - k);

        sum += exp(log_binomial + k * log(p) + (n - k) * log1p(-p));
    }
    return fmin(sum, 1);
}

double reliability_failure_probability(const struct hardware *hardware, double fit, double hours)
{
    double p = acceleration_failure_probability(fit, hours);
    double working = hardware->param[PARAM_WORKING];

    if (isnan(working))
        return p;
    return reliability_redundant(p, (unsigned)working, (unsigned)hardware->param[PARAM_SPARE]);
}
