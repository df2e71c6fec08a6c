/* cost.h: whether sleep saves more in power than it costs in repairs (Wiatr et al. 2013,
 * Chiaraviglio et al. 2015).
 *
 * Money is per year unless a comment says otherwise. acceleration.h defines tau and f_tr. A NAN
 * argument gives a NAN result. */
#ifndef COST_H
#define COST_H
#include "model/acceleration.h"

/* The operator's prices. */
struct costs {
    double energy;  /* For one kWh. */
    double labour;  /* For one hour of one person's work. */
    double penalty; /* For one hour of one customer's downtime. */
};

/* The money that sleep gains and loses, for one device or summed over several. */
struct sleep_economics {
    double saving;       /* S: the energy that sleep saves. */
    double repair;       /* R: the repairs if the device never slept. */
    double extra_repair; /* R (AF - 1): the repairs that sleep adds, which may be negative. */
    double cycle_cost;   /* R chi: the repairs that one more cycle per hour would add. */
    double sleep_gain;   /* The energy and repairs that the time asleep saves, ignoring cycles. */
    double full_gain;    /* What sleep_gain would be if the device always slept. */
};

/* Returns the power when asleep, in watts. The default is a fifth of the power when on. */
double cost_power_sleep(const struct hardware *hardware);

/* Returns the cost of one failure: labour, the spare part and the penalty for downtime. */
double cost_of_failure(const struct hardware *hardware, const struct costs *costs);

/* Returns what one device gains and loses by a pattern of sleep. */
struct sleep_economics cost_economics(const struct hardware *hardware,
                                      const struct ageing_params *params, const struct costs *costs,
                                      double tau, double f_tr);

/* Adds each member of `more` to *sum. */
void cost_add(struct sleep_economics *sum, struct sleep_economics more);

/* Returns S / (S + R), the fraction of its life that a device may lose before sleep stops saving
 * money. Returns NAN if both are 0. */
double cost_max_lifetime_decrease(double saving, double repair);

/* Returns that fraction for a device that saves 10% of its power. */
double cost_max_lifetime_decrease_10(const struct hardware *hardware, double fit,
                                     const struct costs *costs);

/* Returns the shortest sleep that lengthens life, in hours, or INFINITY if none does. */
double cost_shortest_gaining_sleep(const struct ageing_params *params);

/* Returns the shortest sleep that saves money, in hours, or INFINITY if none does. */
double cost_shortest_paying_sleep(struct sleep_economics economics);

/* Returns the most cycles a day at which the same time asleep still saves money. Returns INFINITY
 * if cycles cost nothing. */
double cost_max_cycles_per_day(struct sleep_economics economics);

/* Returns the cost of maintaining a fleet (Merkle 2010): `hours` of work at an hourly `salary`,
 * `units` replaced at `price` each, and the interest on a `stock` of spares. */
double cost_of_upkeep(double salary, double hours, double units, double price, double stock);

#endif
