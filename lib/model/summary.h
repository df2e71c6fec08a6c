/* summary.h: the sleep figures of many devices, gathered in one pass. A zeroed one is empty. */
#ifndef SUMMARY_H
#define SUMMARY_H
#include <stddef.h>

#include "model/cost.h"

enum { SUMMARY_BINS = 10 };

/* The upper edges of all bins but the last. */
extern const double summary_af_edges[SUMMARY_BINS - 1], summary_area_edges[SUMMARY_BINS - 1];

/* Of the values that are known. */
struct range {
    size_t n;
    double min, max, sum;
    const char *min_at, *max_at;
};

struct summary {
    size_t devices, priced, losing; /* all; whose power is known; and of those, that lose money */
    struct range af, tau, f_tr, area, cycling_af, gaining_sleep;
    size_t af_bins[SUMMARY_BINS], area_bins[SUMMARY_BINS];
    struct stakes stakes, sleepers; /* of all that are priced, and of those that ever sleep */
    unsigned assumed;               /* by any of them */
};

enum assumption {
    ASSUMED_AF_SLEEP = 1,
    ASSUMED_CHI = 2,
    ASSUMED_FIT = 4,
    ASSUMED_POWER_SLEEP = 8,
    ASSUMED_FAILURE_COST = 16
};

/* The name must outlive the summary. */
void summary_add(struct summary *summary, const char *name, const struct hardware *hardware,
                 const struct ageing_params *params, const struct costs *costs, double tau,
                 double f_tr);

#endif
