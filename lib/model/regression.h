/* regression.h: least-squares estimates from the fit of one cell. The symbols are those of bank.h.
 */
#ifndef REGRESSION_H
#define REGRESSION_H
#include "base/alloc.h"
#include "model/bank.h"

/* These keep a divisor from being zero. */
#define TINY_PRECISION 1e-12
#define TINY_RIDGE 1e-18

/* The generalised least-squares regression of y on L. */
struct regression {
    double rate;      /* The estimate of a: <L, y> / <L, L>. */
    double precision; /* <L, L>. The estimate has the variance sigma^2 / precision. */
    double rss;       /* The residual sum of squares: <y, y> - <L, y>^2 / <L, L>. */
};

static inline struct regression regress(double wear_wear, double wear_current,
                                        double current_current)
{
    double precision = MAX(wear_wear, 0) + TINY_PRECISION;
    double rss = current_current - wear_current * wear_current / precision;

    return (struct regression){ .rate = wear_current / precision,
                                .precision = precision,
                                .rss = MAX(rss, 0) };
}

static inline struct regression regress_without_wear_out(const struct cell_fit *fit)
{
    return regress(fit->wear.dot_self, fit->wear.dot_current, fit->current.dot_self);
}

/* Eliminates the wear-out column K first. The pivot is <K, K> plus a ridge penalty on b. */
static inline struct regression regress_with_ridge(const struct cell_fit *fit,
                                                   const struct column_stats *k, double pivot)
{
    return regress(fit->wear.dot_self - k->dot_wear * k->dot_wear / pivot,
                   fit->wear.dot_current - k->dot_wear * k->dot_current / pivot,
                   fit->current.dot_self - k->dot_current * k->dot_current / pivot);
}

/* Leaves b unpenalised. */
static inline struct regression regress_with_wear_out(const struct cell_fit *fit,
                                                      const struct column_stats *k)
{
    return regress_with_ridge(fit, k, k->dot_self + TINY_RIDGE);
}

#endif
