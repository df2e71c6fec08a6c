#include "model/reliability.h"

#include <math.h>

#include "model/acceleration.h"

static double log_factorial(double n)
{
    int sign;

    return lgamma_r(n + 1, &sign);
}

/* The probability of at most n events. Terms further than twelve deviations out add nothing. */
static double poisson_at_most(double n, double mean)
{
    double reach = 12 * sqrt(mean) + 30, first = fmax(floor(mean - reach), 0), sum = 0;

    if (mean <= 0)
        return 1;
    for (long i = 0; first + (double)i <= fmin(n, mean + reach); i++) {
        double k = first + (double)i;

        sum += exp(k * log(mean) - mean - log_factorial(k));
    }
    return sum;
}

/* The mean at which at most n events have this probability. */
static double poisson_mean(double n, double probability)
{
    double low = 0, high = n + 12 * sqrt(n) + 40;

    for (int i = 0; i < 60; i++) {
        double middle = (low + high) / 2;

        *(poisson_at_most(n, middle) > probability ? &low : &high) = middle;
    }
    return low;
}

struct field_fit reliability_field_fit(double failures, double unit_hours, double confidence)
{
    double tail = (1 - confidence) / 2, scale = unit_hours > 0 ? 1e9 / unit_hours : NAN;

    return (struct field_fit){ failures * scale,
                               (failures > 0 ? poisson_mean(failures - 1, 1 - tail) : 0) * scale,
                               poisson_mean(failures, tail) * scale };
}

double reliability_spares(double demand, double service_level)
{
    double too_few = -1, enough = ceil(demand + 12 * sqrt(demand) + 30);

    while (enough - too_few > 1) {
        double middle = floor((too_few + enough) / 2);

        *(poisson_at_most(middle, demand) >= service_level ? &enough : &too_few) = middle;
    }
    return enough;
}

/* The tail itself is summed, since 1 less the rest would cancel to nothing. */
double reliability_redundant(double p, unsigned working, unsigned spare)
{
    unsigned n = working + spare;
    double sum = 0;

    if (!(p > 0 && p < 1))
        return p;
    for (unsigned k = spare + 1; k <= n; k++)
        sum += exp(log_factorial(n) - log_factorial(k) - log_factorial(n - k) + k * log(p) +
                   (n - k) * log1p(-p));
    return fmin(sum, 1);
}

double reliability_failure_probability(const struct hardware *hardware, double fit, double hours)
{
    double p = acceleration_failure_probability(fit, hours),
           working = hardware->param[PARAM_WORKING];

    return isnan(working) ? p
                          : reliability_redundant(p, (unsigned)working,
                                                  (unsigned)hardware->param[PARAM_SPARE]);
}
