#include "model/summary.h"

#include <math.h>

const double summary_af_edges[SUMMARY_BINS - 1] = { 0.6, 0.8, 0.9, 0.95, 1, 1.05, 1.2, 1.5, 2 };
const double summary_area_edges[SUMMARY_BINS - 1] = { 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000 };

static void range_add(struct range *range, const char *name, double value)
{
    if (isnan(value))
        return;
    if (!range->n || value < range->min) {
        range->min = value;
        range->min_at = name;
    }
    if (!range->n || value > range->max) {
        range->max = value;
        range->max_at = name;
    }
    range->n++;
    range->sum += value;
}

static void bins_add(size_t *bins, const double *edges, double value)
{
    size_t at = 0;

    while (at < SUMMARY_BINS - 1 && value > edges[at])
        at++;
    if (!isnan(value))
        bins[at]++;
}

void summary_add(struct summary *s, const char *name, const struct hardware *hardware,
                 const struct ageing_params *params, const struct costs *costs, double tau,
                 double f_tr)
{
    double af = acceleration_factor(params, tau, f_tr),
           area = acceleration_efficient_area(tau, f_tr);
    struct stakes stakes = cost_stakes(hardware, params, costs, tau, f_tr);

    s->devices++;
    s->assumed |=
        (params->af_sleep_assumed ? ASSUMED_AF_SLEEP : 0) | (params->chi_assumed ? ASSUMED_CHI : 0);
    range_add(&s->af, name, af);
    range_add(&s->tau, name, tau);
    range_add(&s->f_tr, name, f_tr);
    range_add(&s->area, name, area);
    range_add(&s->cycling_af, name, f_tr > 0 ? af : NAN);
    range_add(&s->gaining_sleep, name, cost_shortest_gaining_sleep(params));
    bins_add(s->af_bins, summary_af_edges, af);
    bins_add(s->area_bins, summary_area_edges, area);
    if (isnan(stakes.saving))
        return;
    s->priced++;
    s->losing += stakes.saving < stakes.extra_repair;
    s->assumed |= (params->fit_assumed ? ASSUMED_FIT : 0) |
                  (isnan(hardware->param[PARAM_POWER_SLEEP]) ? ASSUMED_POWER_SLEEP : 0) |
                  (stakes.repair > 0 ? 0 : ASSUMED_FAILURE_COST);
    cost_add(&s->stakes, stakes);
    if (tau > 0)
        cost_add(&s->sleepers, stakes);
}
