#include "model/bank.h"

#include <math.h>

#include "base/alloc.h"

/* The columns of the regression are L, y, and then K for each onset. */
enum {
    COLUMN_WEAR,
    COLUMN_CURRENT,
    BASE_COLUMNS,
    COLUMNS = BASE_COLUMNS + ONSETS,
};

enum {
    MIN_BUCKETS_FOR_WEAR_OUT = 8,
    SATURATING_SHARES = 3, /* Each saturation rate is combined with this many shares. */

    /* The innovation variances are multiplied up for this many steps, and then logged. That saves
     * most of the logarithms, and the product cannot overflow. */
    STEPS_PER_LOG = 32,
};

/* The filters for all noise ratios of one shape and age. The ratio is the last index, which lets
 * the compiler use vector instructions. Variances are divided by sigma^2. */
struct filters {
    double level[COLUMNS][RATIOS];             /* The state estimate x, for each column. */
    double dot[BASE_COLUMNS][COLUMNS][RATIOS]; /* <r, c>, for r < c. */
    double dot_self[COLUMNS][RATIOS];          /* <c, c> */
    double level_variance[RATIOS];             /* P, which all columns share. */
    double log_determinant[RATIOS];            /* sum(log F) */
};

/* next_wear relies on each rate being twice the one before it. */
static const double saturation_rates[] = { 4, 8, 16 };
static const double saturating_shares[SATURATING_SHARES] = { 0.25, 0.45, 0.65 };

double bank_exponent(size_t shape)
{
    return 0.2 + 0.1 * (double)shape;
}

/* L = share (1 - decay) + (1 - share) age, where decay = exp(-rate age). */
static double saturating_wear(size_t shape, double age, double decay)
{
    double share = saturating_shares[(shape - POWER_SHAPES) % SATURATING_SHARES];

    return share * (1 - decay) + (1 - share) * age;
}

double bank_wear(size_t shape, double age)
{
    if (shape < POWER_SHAPES)
        return exp(bank_exponent(shape) * log(age));

    double rate = saturation_rates[(shape - POWER_SHAPES) / SATURATING_SHARES];

    return saturating_wear(shape, age, exp(-rate * age));
}

double bank_noise_ratio(size_t ratio)
{
    static const double ratios[RATIOS] = { 0.3, 6, 120, 3000 };

    return ratios[ratio];
}

/* Advances the filters by one bucket of n samples, over which L rose by `wear_step`:
 *
 *     predicted variance    P' = P + q wear_step
 *     innovation variance   F  = P' + 1 / n
 *     Kalman gain           G  = P' / F
 *     updated variance      P  = (1 - G) P' = G / n
 *     innovation            v  = row - x
 *     updated state         x  = x + G v
 *
 * It adds the bucket to the inner products, and multiplies `determinant` by F. */
static void filter_step(struct filters *restrict f, const double *restrict row, size_t columns,
                        double n, double wear_step, double *restrict determinant)
{
    double gain[RATIOS];
    double precision[RATIOS]; /* 1 / F */
    double innovation[COLUMNS][RATIOS];

    for (size_t q = 0; q < RATIOS; q++) {
        double process_noise = bank_noise_ratio(q) * wear_step;
        double predicted_variance = f->level_variance[q] + process_noise;
        double innovation_variance = predicted_variance + 1 / n;

        precision[q] = 1 / innovation_variance;
        gain[q] = predicted_variance * precision[q];
        f->level_variance[q] = gain[q] / n;
        determinant[q] *= innovation_variance;
    }
    for (size_t c = 0; c < columns; c++) {
        for (size_t q = 0; q < RATIOS; q++) {
            innovation[c][q] = row[c] - f->level[c][q];
            f->level[c][q] += gain[q] * innovation[c][q];
            f->dot_self[c][q] += precision[q] * innovation[c][q] * innovation[c][q];
        }
    }
    for (size_t r = 0; r < BASE_COLUMNS; r++) {
        double weighted[RATIOS];

        for (size_t q = 0; q < RATIOS; q++)
            weighted[q] = precision[q] * innovation[r][q];
        for (size_t c = r + 1; c < columns; c++)
            for (size_t q = 0; q < RATIOS; q++)
                f->dot[r][c][q] += weighted[q] * innovation[c][q];
    }
}

static void run_filters(const struct trend *trend, double (*rows)[COLUMNS], struct filters *f)
{
    double determinant[RATIOS];
    size_t columns = BASE_COLUMNS;

    /* The level has a diffuse prior, so the first bucket initialises it: x = row, P = 1 / n. */
    *f = (struct filters){ 0 };
    for (size_t q = 0; q < RATIOS; q++) {
        for (size_t c = 0; c < BASE_COLUMNS; c++)
            f->level[c][q] = rows[0][c];
        f->level_variance[q] = 1 / trend->buckets[0].n;
        determinant[q] = 1;
    }
    for (size_t i = 1; i < trend->n; i++) {
        double wear_step = rows[i][COLUMN_WEAR] - rows[i - 1][COLUMN_WEAR];

        /* A wear-out column is zero before its onset, and need not be filtered until then. */
        while (columns < COLUMNS && rows[i][columns] > 0)
            columns++;
        filter_step(f, rows[i], columns, trend->buckets[i].n, wear_step, determinant);
        if (i % STEPS_PER_LOG != 0 && i + 1 < trend->n)
            continue;
        for (size_t q = 0; q < RATIOS; q++) {
            f->log_determinant[q] += log(determinant[q]);
            determinant[q] = 1;
        }
    }
}

static void copy_columns(const struct filters *f, size_t q, struct cell_fit *fit)
{
    fit->log_determinant = f->log_determinant[q];
    fit->level_variance = f->level_variance[q];
    fit->wear = (struct column_stats){ .dot_current = f->dot[COLUMN_WEAR][COLUMN_CURRENT][q],
                                       .dot_self = f->dot_self[COLUMN_WEAR][q],
                                       .filtered = f->level[COLUMN_WEAR][q] };
    fit->current = (struct column_stats){ .dot_self = f->dot_self[COLUMN_CURRENT][q],
                                          .filtered = f->level[COLUMN_CURRENT][q] };
    for (size_t k = 0; k < ONSETS; k++) {
        size_t c = BASE_COLUMNS + k;

        fit->wear_out[k] = (struct column_stats){ .dot_wear = f->dot[COLUMN_WEAR][c][q],
                                                  .dot_current = f->dot[COLUMN_CURRENT][c][q],
                                                  .dot_self = f->dot_self[c][q],
                                                  .filtered = f->level[c][q] };
    }
}

/* A curve's mean over a bucket is approximated by its mean at two nodes, one standard deviation
 * before and after the bucket's mean time. That is exact for a quadratic. */
enum { EARLY, LATE, NODES };

static double node_hours(const struct bucket *bucket, int node)
{
    return node == EARLY ? bucket->hours - bucket->hours_sd : bucket->hours + bucket->hours_sd;
}

/* Fills every column but L, which depends on the cell. */
static void fill_rows(const struct trend *trend, double life, double span, const struct bank *bank,
                      double (*rows)[COLUMNS])
{
    for (size_t i = 0; i < trend->n; i++) {
        const struct bucket *bucket = &trend->buckets[i];

        rows[i][COLUMN_CURRENT] = bucket->rise / span;
        for (size_t k = 0; k < bank->n_onsets; k++) {
            double early = MAX(node_hours(bucket, EARLY) / life - bank->onset[k], 0);
            double late = MAX(node_hours(bucket, LATE) / life - bank->onset[k], 0);

            rows[i][BASE_COLUMNS + k] = (early * early + late * late) / 2;
        }
    }
}

/* The state of next_wear at one node. */
struct wear_node {
    double age;
    double tenth_power; /* age^0.1 */
    double term;        /* The previous shape's power of the age, or its exp(-rate age). */
};

/* Computes bank_wear(shape, node->age), and must be called for each shape in order. It derives each
 * power or exponential from the previous one, with a multiplication instead of a call to exp. */
static double next_wear(struct wear_node *node, size_t shape)
{
    if (shape < POWER_SHAPES) {
        node->term *= node->tenth_power;
        return node->term;
    }
    if (shape == POWER_SHAPES)
        node->term = exp(-saturation_rates[0] * node->age);
    else if ((shape - POWER_SHAPES) % SATURATING_SHARES == 0)
        node->term *= node->term;
    return saturating_wear(shape, node->age, node->term);
}

/* Fits all cells of one age. */
static void run_shapes(const struct trend *trend, double life, size_t age, double (*rows)[COLUMNS],
                       struct bank *bank)
{
    struct wear_node nodes[TREND_BUCKETS][NODES];
    struct filters filters;

    for (size_t i = 0; i < trend->n; i++) {
        for (int side = 0; side < NODES; side++) {
            struct wear_node *node = &nodes[i][side];
            double time = node_hours(&trend->buckets[i], side) / life;

            node->age = MAX(time - bank->birth[age], 0);
            node->tenth_power = pow(node->age, 0.1);
            node->term = node->tenth_power;
        }
    }
    for (size_t shape = 0; shape < SHAPES; shape++) {
        for (size_t i = 0; i < trend->n; i++) {
            double wear = 0;

            for (int side = 0; side < NODES; side++)
                wear += next_wear(&nodes[i][side], shape) / NODES;

            /* L must not fall, or the process noise would have a negative variance. */
            if (i > 0)
                wear = MAX(wear, rows[i - 1][COLUMN_WEAR]);
            rows[i][COLUMN_WEAR] = wear;
        }
        bank->last_wear[age][shape] = rows[trend->n - 1][COLUMN_WEAR];
        run_filters(trend, rows, &filters);
        for (size_t q = 0; q < RATIOS; q++)
            copy_columns(&filters, q, &bank->cells[age][shape][q]);
    }
}

void bank_run(const struct trend *trend, double birth, double life, double span, struct bank *bank)
{
    /* The candidate ages at the first reading, in lives. */
    static const double first_ages[AGES] = { 0, 0.08, 0.4 };
    /* The candidate onsets, as fractions of the time from the first reading to the last. */
    static const double onsets[ONSETS] = { 0.3, 0.45, 0.6, 0.73, 0.83, 0.91, 0.96 };
    double rows[TREND_BUCKETS][COLUMNS] = { { 0 } };
    double latest_birth = isnan(birth) ? trend->first : MIN(birth, trend->first);

    bank->dof = (double)trend->n - 2; /* The level and the rate take one each. */
    bank->last_time = trend->buckets[trend->n - 1].hours / life;
    bank->n_ages = isnan(birth) ? AGES : 1;
    bank->n_onsets = trend->n >= MIN_BUCKETS_FOR_WEAR_OUT ? ONSETS : 0;
    for (size_t k = 0; k < ONSETS; k++)
        bank->onset[k] = (trend->first + onsets[k] * (trend->last - trend->first)) / life;
    fill_rows(trend, life, span, bank, rows);
    for (size_t age = 0; age < bank->n_ages; age++) {
        bank->birth[age] = latest_birth / life - first_ages[age];
        run_shapes(trend, life, age, rows, bank);
    }
}
