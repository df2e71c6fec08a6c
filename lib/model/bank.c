#include "model/bank.h"

#include <math.h>

#include "base/alloc.h"

enum { WEAR = COVARIATES, CURRENT, SMOOTH, COLUMNS = SMOOTH + ONSETS };
enum { BUCKETS_FOR_WEAR_OUT = 8 };

/* Keeps a covariate that has hardly moved from explaining anything. */
#define RIDGE 1e-2

/* The filters for every ratio run abreast, which lets the compiler use vector instructions. */
struct filters {
    double held[COLUMNS][RATIOS];
    double products[SMOOTH][COLUMNS][RATIOS], squares[COLUMNS][RATIOS];
    double doubt[RATIOS], log_determinant[RATIOS];
};

static const double saturation_rates[] = { 4, 8, 16 }, saturating_shares[] = { 0.25, 0.45, 0.65 };

double bank_power(size_t shape)
{
    return 0.2 + 0.1 * (double)shape;
}

static double saturating(size_t which, double age, double unsaturated)
{
    double share = saturating_shares[which % 3];

    return share * (1 - unsaturated) + (1 - share) * age;
}

double bank_wear(size_t shape, double age)
{
    if (shape < POWERS)
        return exp(bank_power(shape) * log(age));
    return saturating(shape - POWERS, age, exp(-saturation_rates[(shape - POWERS) / 3] * age));
}

double bank_ratio(size_t which)
{
    static const double ratios[RATIOS] = { 0.3, 6, 120, 3000 };

    return ratios[which];
}

static void filter_step(struct filters *restrict f, const double *restrict row, size_t columns,
                        double n, double worn, double *restrict determinant)
{
    double gain[RATIOS], weight[RATIOS], surprise[COLUMNS][RATIOS];

    for (size_t q = 0; q < RATIOS; q++) {
        double doubt = f->doubt[q] + bank_ratio(q) * worn, variance = doubt + 1 / n;

        weight[q] = 1 / variance;
        gain[q] = doubt * weight[q];
        f->doubt[q] = gain[q] / n;
        determinant[q] *= variance;
    }
    for (size_t c = 0; c < columns; c++) {
        for (size_t q = 0; q < RATIOS; q++) {
            surprise[c][q] = row[c] - f->held[c][q];
            f->held[c][q] += gain[q] * surprise[c][q];
            f->squares[c][q] += weight[q] * surprise[c][q] * surprise[c][q];
        }
    }
    for (size_t r = 0; r < SMOOTH; r++) {
        double weighted[RATIOS];

        if (surprise[r][0] == 0)
            continue;
        for (size_t q = 0; q < RATIOS; q++)
            weighted[q] = weight[q] * surprise[r][q];
        for (size_t c = r + 1; c < columns; c++)
            for (size_t q = 0; q < RATIOS; q++)
                f->products[r][c][q] += weighted[q] * surprise[c][q];
    }
}

static void filter(const struct trend *trend, double (*rows)[COLUMNS], struct filters *f)
{
    double determinant[RATIOS];
    size_t columns = SMOOTH;

    *f = (struct filters){ 0 };
    for (size_t q = 0; q < RATIOS; q++) {
        for (size_t c = 0; c < SMOOTH; c++)
            f->held[c][q] = rows[0][c];
        f->doubt[q] = 1 / trend->buckets[0].n;
        determinant[q] = 1;
    }
    for (size_t i = 1; i < trend->n; i++) {
        while (columns < COLUMNS && rows[i][columns] > 0)
            columns++;
        filter_step(f, rows[i], columns, trend->buckets[i].n, rows[i][WEAR] - rows[i - 1][WEAR],
                    determinant);
        for (size_t q = 0; q < RATIOS && (i % 32 == 0 || i + 1 == trend->n); q++) {
            f->log_determinant[q] += log(determinant[q]);
            determinant[q] = 1;
        }
    }
}

/* Regresses the covariates out of the other columns. What is not known of them becomes doubt. */
static void sweep(struct filters *f, size_t q, struct cell_fit *fit)
{
    double determinant = 1;

    fit->doubt = f->doubt[q];
    for (size_t r = 0; r < COVARIATES; r++) {
        double pivot = f->squares[r][q] + RIDGE;

        determinant *= pivot;
        fit->doubt += f->held[r][q] * f->held[r][q] / pivot;
        fit->by_current[r] = f->products[r][CURRENT][q] / pivot;
        fit->by_wear[r] = f->products[r][WEAR][q] / pivot;
        for (size_t c = r + 1; c < COLUMNS; c++) {
            double slope = f->products[r][c][q] / pivot;

            f->held[c][q] -= slope * f->held[r][q];
            f->squares[c][q] -= slope * f->products[r][c][q];
            for (size_t other = r + 1; other < MIN(c, SMOOTH); other++)
                f->products[other][c][q] -= slope * f->products[r][other][q];
        }
    }

    double entangled = f->products[0][1][q] / (f->squares[0][q] + RIDGE);

    fit->by_current[0] -= entangled * fit->by_current[1];
    fit->by_wear[0] -= entangled * fit->by_wear[1];
    fit->log_determinant = f->log_determinant[q] + log(determinant);
    fit->wear = (struct projection){ .with_current = f->products[WEAR][CURRENT][q],
                                     .with_itself = f->squares[WEAR][q],
                                     .held = f->held[WEAR][q] };
    fit->current =
        (struct projection){ .with_itself = f->squares[CURRENT][q], .held = f->held[CURRENT][q] };
    for (size_t c = SMOOTH; c < COLUMNS; c++)
        fit->knee[c - SMOOTH] =
            (struct projection){ f->products[WEAR][c][q], f->products[CURRENT][c][q],
                                 f->squares[c][q], f->held[c][q] };
}

/* Two points a standard deviation to each side give a curve's mean over a bucket. */
static void fill_rows(const struct trend *trend, double life, double span, const struct bank *bank,
                      double (*rows)[COLUMNS])
{
    for (size_t i = 0; i < trend->n; i++) {
        const struct bucket *bucket = &trend->buckets[i];

        for (size_t c = 0; c < COVARIATES; c++)
            rows[i][c] = bucket->covariate[c];
        rows[i][CURRENT] = bucket->current / span;
        for (size_t k = 0; k < ONSETS; k++) {
            double early = MAX((bucket->hours - bucket->spread) / life - bank->onset[k], 0);
            double late = MAX((bucket->hours + bucket->spread) / life - bank->onset[k], 0);

            rows[i][SMOOTH + k] = k < bank->onsets ? (early * early + late * late) / 2 : 0;
        }
    }
}

static void run_shapes(const struct trend *trend, double life, size_t age, double (*rows)[COLUMNS],
                       struct bank *bank)
{
    double at[TREND_BUCKETS][2], tenth[TREND_BUCKETS][2], factor[TREND_BUCKETS][2];
    struct filters filters;

    for (size_t i = 0; i < trend->n; i++) {
        for (int side = 0; side < 2; side++) {
            double time =
                (trend->buckets[i].hours + (2 * side - 1) * trend->buckets[i].spread) / life;

            at[i][side] = MAX(time - bank->birth[age], 0);
            factor[i][side] = tenth[i][side] = pow(at[i][side], 0.1);
        }
    }
    /* This is bank_wear, with each power and exponential made from the one before. */
    for (size_t m = 0; m < SHAPES; m++) {
        for (size_t i = 0; i < trend->n; i++) {
            rows[i][WEAR] = 0;
            for (int side = 0; side < 2; side++) {
                double *f = &factor[i][side];

                if (m < POWERS)
                    *f *= tenth[i][side];
                else if ((m - POWERS) % 3 == 0)
                    *f = m == POWERS ? exp(-saturation_rates[0] * at[i][side]) : *f * *f;
                rows[i][WEAR] += (m < POWERS ? *f : saturating(m - POWERS, at[i][side], *f)) / 2;
            }
            rows[i][WEAR] = i ? MAX(rows[i][WEAR], rows[i - 1][WEAR]) : rows[i][WEAR];
        }
        bank->worn[age][m] = rows[trend->n - 1][WEAR];
        filter(trend, rows, &filters);
        for (size_t q = 0; q < RATIOS; q++)
            sweep(&filters, q, &bank->cells[age][m][q]);
    }
}

void bank_run(const struct trend *trend, double birth, double life, double span, struct bank *bank)
{
    static const double ages[AGES] = { 0, 0.08, 0.4 }; /* at the first reading */
    static const double onsets[ONSETS] = {
        0.3, 0.45, 0.6, 0.73, 0.83, 0.91
    }; /* of the time watched */
    double rows[TREND_BUCKETS][COLUMNS] = { { 0 } };
    bool measured[COVARIATES] = { false };

    for (size_t i = 0; i < trend->n; i++)
        for (size_t c = 0; c < COVARIATES; c++)
            measured[c] |= trend->buckets[i].covariate[c] != 0;
    bank->freedom = MAX((double)trend->n - 2 - measured[0] - measured[1], 0);
    bank->last = trend->buckets[trend->n - 1].hours / life;
    bank->ages = isnan(birth) ? AGES : 1;
    bank->onsets = trend->n >= BUCKETS_FOR_WEAR_OUT ? ONSETS : 0;
    for (size_t k = 0; k < ONSETS; k++)
        bank->onset[k] = (trend->first + onsets[k] * (trend->last - trend->first)) / life;
    fill_rows(trend, life, span, bank, rows);
    for (size_t age = 0; age < bank->ages; age++) {
        bank->birth[age] =
            (isnan(birth) ? trend->first : MIN(birth, trend->first)) / life - ages[age];
        run_shapes(trend, life, age, rows, bank);
    }
}
