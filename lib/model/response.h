/* response.h: how a laser's current responds to its operating conditions, apart from any wear.
 *
 *     log current = a T + log(1 - b + b P) + c D + d cos(season) + e sin(season) + the rest
 *
 *     T   is the temperature, less its mean. a is the relative change for each kelvin.
 *     P   is the output power in mW, divided by its geometric mean. The current is thus a constant
 *         plus a term in mW, and b is the share of that term at the mean power.
 *     D   is the input power less the output power in dB, less its mean. c is the relative change
 *         for each dB. Added channels thus move P alone, and a lossy fibre moves D alone.
 *
 * The season stands in for T where an uncooled laser has no thermometer. */
#ifndef RESPONSE_H
#define RESPONSE_H
#include <stdbool.h>
#include <stddef.h>

enum term { TERM_TEMPERATURE, TERM_OUTPUT, TERM_INPUT, TERM_SEASON_COS, TERM_SEASON_SIN, TERMS };

/* The conditions are relative to their means, so one that is not measured is always 0. */
struct operating_point {
    double value[TERMS]; /* T, P - 1, D, and the cosine and the sine of the season. */
};

/* A normal distribution for each coefficient. It serves as a prior and as the result of a fit. */
struct response {
    double mean[TERMS];
    double sd[TERMS];
    double correlation[TERMS][TERMS]; /* Only the part below the diagonal is used. */
};

enum laser_class {
    LASER_COOLED,   /* An amplifier's pump, whose chip is held at one temperature. */
    LASER_UNCOOLED, /* The transmitter of an ONU or of a transceiver. */
    LASER_UNKNOWN,
    LASER_CLASSES
};

/* Returns what is expected of such a laser before any reading is seen. */
struct response response_prior(enum laser_class class);

/* Returns the logarithm of the factor by which the conditions multiply the current. */
double response_effect(const struct response *response, const struct operating_point *point);

/* Returns the derivatives of that effect with respect to the coefficients. */
struct operating_point response_gradient(const struct response *response,
                                         const struct operating_point *point);

/* Returns the variance of the effect of a change in the gradient. */
double response_variance(const struct response *response, const double change[TERMS]);

/* Returns the change in one term's effect that a meter's error could feign, if the meter shows a
 * change of that size. */
double response_meter_error(const struct response *response, enum term term, double change);

/* A reading, or the mean of several. */
struct response_node {
    double hours;
    double log_current;
    struct operating_point point;
};

/* Fits the response to the changes from each node to the next, which wear hardly touches. A change
 * that the conditions do not explain gets little weight. `noise` is the least standard deviation of
 * a node's log current.
 *
 * The errors of the meters flatten a regression. Without `allow_for_meters`, the result is left
 * that way, since it then predicts a single reading best. */
struct response response_fit(const struct response *prior, const struct response_node *nodes,
                             size_t n, double noise, bool allow_for_meters);

#endif
