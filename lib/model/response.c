#include "model/response.h"

#include <math.h>
#include <stdlib.h>

#include "base/alloc.h"
#include "base/units.h"
#include "model/stats.h"

/* The fit also has two terms for wear, in the age in years and in its square root. This is the
 * prior standard deviation of each. It is small, so a rise that either load or wear could explain
 * is put down to the load. */
#define WEAR_SD 0.03

/* The residuals follow Student's t with this many degrees of freedom, which tolerates outliers. */
#define RESIDUAL_DOF 4.0

/* However low the output, the current keeps this share of its value at the mean output. */
#define MIN_LOAD_FACTOR 0.05

/* A condition's usual changes are up to this multiple of its median change. */
#define PACE_TO_MEDIAN 4.0

enum { STEADY_WEAR = TERMS, EARLY_WEAR, UNKNOWNS, ITERATIONS = 6 };

/* What is physically possible for each coefficient, and how far each meter may be off. */
static const struct {
    double min, max, meter_error;
} terms[TERMS] = {
    [TERM_TEMPERATURE] = { -0.02, 0.05, 0.5 }, /* Many thermometers give whole degrees. */
    [TERM_OUTPUT] = { 0, 1.25, 0.012 },        /* 0.05 dB, since many meters give tenths. */
    [TERM_INPUT] = { -0.12, 0, 0.05 },         [TERM_SEASON_COS] = { -1, 1, 0 },
    [TERM_SEASON_SIN] = { -1, 1, 0 },
};

/* docs/ageing.md gives the source of each figure. */
struct response response_prior(enum laser_class class)
{
    static const struct response priors[LASER_CLASSES] = {
        [LASER_COOLED] = { .mean = { 0.001, 0.7, -0.04 }, .sd = { 0.002, 0.3, 0.03, 0.2, 0.2 } },
        [LASER_UNCOOLED] = { .mean = { 0.02, 0.5, 0 }, .sd = { 0.01, 0.5, 0, 0.2, 0.2 } },
        [LASER_UNKNOWN] = { .mean = { 0.01, 0.7, -0.04 }, .sd = { 0.01, 0.3, 0.03, 0.2, 0.2 } },
    };

    return priors[class];
}

static double load_factor(const struct response *response, const struct operating_point *point)
{
    double factor = 1 + response->mean[TERM_OUTPUT] * point->value[TERM_OUTPUT];

    return MAX(factor, MIN_LOAD_FACTOR);
}

double response_effect(const struct response *response, const struct operating_point *point)
{
    double effect = 0;

    for (enum term term = 0; term < TERMS; term++)
        if (term != TERM_OUTPUT)
            effect += response->mean[term] * point->value[term];
    if (point->value[TERM_OUTPUT] != 0)
        effect += log(load_factor(response, point));
    return effect;
}

struct operating_point response_gradient(const struct response *response,
                                         const struct operating_point *point)
{
    struct operating_point gradient = *point;

    gradient.value[TERM_OUTPUT] /= load_factor(response, point);
    return gradient;
}

double response_variance(const struct response *response, const double change[TERMS])
{
    double variance = 0;

    for (enum term r = 0; r < TERMS; r++) {
        double part = response->sd[r] * change[r];

        variance += part * part;
        for (enum term c = 0; c < r; c++)
            variance += 2 * response->correlation[r][c] * part * response->sd[c] * change[c];
    }
    return fmax(variance, 0);
}

double response_meter_error(const struct response *response, enum term term, double change)
{
    return fabs(response->mean[term]) * MIN(fabs(change), terms[term].meter_error);
}

/* The change from one node to the next, linearised at the present estimate. */
struct change {
    double gradient[UNKNOWNS];
    double residual;
};

struct fit {
    struct response response;
    bool pinned[TERMS];    /* The coefficient has run into a bound, and is held there. */
    double wear[UNKNOWNS]; /* Only the terms for wear are used. */
    struct change *changes;
    double *scratch;
    double pace[TERMS]; /* The usual size of each condition's changes. */
    size_t n;
};

static void linearise(struct fit *fit, const struct response_node *nodes)
{
    struct change before = { 0 };
    double start = nodes[0].hours - (nodes[1].hours - nodes[0].hours) / 2;

    for (size_t i = 0; i <= fit->n; i++) {
        const struct response_node *node = &nodes[i];
        struct operating_point gradient = response_gradient(&fit->response, &node->point);
        struct change here;

        for (enum term term = 0; term < TERMS; term++)
            here.gradient[term] = gradient.value[term];
        here.gradient[STEADY_WEAR] = (node->hours - start) / HOURS_PER_YEAR;
        here.gradient[EARLY_WEAR] = sqrt(here.gradient[STEADY_WEAR]);
        here.residual = node->log_current - response_effect(&fit->response, &node->point);
        for (size_t u = STEADY_WEAR; u < UNKNOWNS; u++)
            here.residual -= fit->wear[u] * here.gradient[u];
        if (i > 0) {
            struct change *change = &fit->changes[i - 1];

            for (size_t u = 0; u < UNKNOWNS; u++)
                change->gradient[u] = here.gradient[u] - before.gradient[u];
            change->residual = here.residual - before.residual;
        }
        before = here;
    }
}

/* The normal equations are written for the unknowns divided by their prior standard deviations. An
 * unknown whose prior allows no deviation then needs no case of its own. */
struct equations {
    double matrix[UNKNOWNS][UNKNOWNS];
    double right[UNKNOWNS];
};

/* Inverts the matrix in place, by Gauss-Jordan elimination. The matrix is the identity plus a
 * positive semi-definite one, so no pivot is below 1. */
static void invert(double matrix[UNKNOWNS][UNKNOWNS])
{
    for (size_t p = 0; p < UNKNOWNS; p++) {
        double pivot = matrix[p][p];

        matrix[p][p] = 1;
        for (size_t c = 0; c < UNKNOWNS; c++)
            matrix[p][c] /= pivot;
        for (size_t r = 0; r < UNKNOWNS; r++) {
            double factor = matrix[r][p];

            if (r == p)
                continue;
            matrix[r][p] = 0;
            for (size_t c = 0; c < UNKNOWNS; c++)
                matrix[r][c] -= factor * matrix[p][c];
        }
    }
}

static double residual_sd(const struct fit *fit, double noise)
{
    for (size_t i = 0; i < fit->n; i++)
        fit->scratch[i] = fit->changes[i].residual;
    return fmax(stats_spread(fit->scratch, fit->n).sd, M_SQRT2 * noise);
}

/* If a condition creeps, a change that is read as small may be the meter's error. To trust such
 * changes would flatten the response, and the rest of a growing load would then pass for wear. */
static void measure_paces(struct fit *fit)
{
    for (enum term term = 0; term < TERMS; term++) {
        for (size_t i = 0; i < fit->n; i++)
            fit->scratch[i] = fabs(fit->changes[i].gradient[term]);
        fit->pace[term] = PACE_TO_MEDIAN * stats_median(fit->scratch, fit->n);
    }
}

static void add_change(struct equations *equations, const struct change *change,
                       const double scale[UNKNOWNS], double variance)
{
    double squared = change->residual * change->residual;
    double weight = (RESIDUAL_DOF + 1) / (RESIDUAL_DOF * variance + squared);

    for (size_t r = 0; r < UNKNOWNS; r++) {
        double weighted = weight * change->gradient[r] * scale[r];

        if (weighted == 0)
            continue;
        equations->right[r] += weighted * change->residual;
        for (size_t c = 0; c < UNKNOWNS; c++)
            equations->matrix[r][c] += weighted * change->gradient[c] * scale[c];
    }
}

/* The matrix must have been inverted. It must have no pinned coefficient, because a bound does not
 * make the others more certain. */
static void take_covariance(struct response *response, const struct equations *equations,
                            const double scale[UNKNOWNS])
{
    for (enum term r = 0; r < TERMS; r++) {
        response->sd[r] = scale[r] * sqrt(equations->matrix[r][r]);
        for (enum term c = 0; c < r; c++)
            response->correlation[r][c] =
                equations->matrix[r][c] / sqrt(equations->matrix[r][r] * equations->matrix[c][c]);
    }
}

/* Takes one Gauss-Newton step of iteratively reweighted least squares. */
static void improve(struct fit *fit, const struct response *prior, double noise,
                    bool allow_for_meters, bool may_pin)
{
    struct equations equations = { 0 };
    double scale[UNKNOWNS];
    double sd = residual_sd(fit, noise);
    bool is_any_pinned = false;

    for (size_t u = STEADY_WEAR; u < UNKNOWNS; u++) {
        scale[u] = WEAR_SD;
        equations.matrix[u][u] = 1;
        equations.right[u] = -fit->wear[u] / WEAR_SD;
    }
    for (enum term term = 0; term < TERMS; term++) {
        is_any_pinned = is_any_pinned || fit->pinned[term];
        scale[term] = fit->pinned[term] ? 0 : prior->sd[term];
        equations.matrix[term][term] = 1;
        if (scale[term] > 0)
            equations.right[term] = (prior->mean[term] - fit->response.mean[term]) / scale[term];
    }
    for (const struct change *change = fit->changes; change < fit->changes + fit->n; change++) {
        double variance = sd * sd;

        for (enum term term = 0; term < TERMS && allow_for_meters; term++) {
            double size = fmax(fabs(change->gradient[term]), fit->pace[term]);

            variance += pow(response_meter_error(prior, term, size), 2);
        }
        add_change(&equations, change, scale, variance);
    }
    invert(equations.matrix);
    if (!is_any_pinned)
        take_covariance(&fit->response, &equations, scale);
    for (size_t r = 0; r < UNKNOWNS; r++) {
        double step = 0;

        for (size_t c = 0; c < UNKNOWNS; c++)
            step += scale[r] * equations.matrix[r][c] * equations.right[c];
        if (r >= STEADY_WEAR) {
            fit->wear[r] += step;
            continue;
        }
        if (fit->pinned[r])
            continue;

        double wanted = fit->response.mean[r] + step;

        fit->response.mean[r] = fmin(fmax(wanted, terms[r].min), terms[r].max);
        fit->pinned[r] = may_pin && fit->response.mean[r] != wanted;
    }
}

static bool any_condition_varies(const struct response_node *nodes, size_t n)
{
    for (size_t i = 1; i < n; i++)
        for (enum term term = 0; term < TERMS; term++)
            if (nodes[i].point.value[term] != nodes[0].point.value[term])
                return true;
    return false;
}

struct response response_fit(const struct response *prior, const struct response_node *nodes,
                             size_t n, double noise, bool allow_for_meters)
{
    if (!any_condition_varies(nodes, n))
        return *prior;

    struct fit fit = { .response = *prior,
                       .changes = xcalloc(n - 1, sizeof *fit.changes),
                       .scratch = xcalloc(n - 1, sizeof *fit.scratch),
                       .n = n - 1 };

    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        linearise(&fit, nodes);
        if (allow_for_meters && iteration == 0)
            measure_paces(&fit);
        improve(&fit, prior, noise, allow_for_meters, iteration >= ITERATIONS / 2);
    }
    free(fit.changes);
    free(fit.scratch);
    return fit.response;
}
