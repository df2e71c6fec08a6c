/* cost.h: does sleep save more in power than it costs in repairs? (Wiatr et al. 2013, Chiaraviglio
 * et al. 2015.) Money is for a year, unless it is for one failure. NAN in gives NAN out. */
#ifndef COST_H
#define COST_H
#include "model/acceleration.h"

struct costs {
    double energy, labour, penalty; /* for a kWh, a person's hour, and a customer's hour */
};

/* What is at stake for one device, or summed, for several. */
struct stakes {
    double saving, repair, extra_repair; /* S; R, if it never slept; and R (AF - 1) */
    double cycle_cost,
        sleep_gain;   /* of one more cycle an hour; and of its sleep, before any cycle */
    double full_gain; /* the same, if it always slept */
};

double cost_power_sleep(const struct hardware *hardware); /* as stated, or a fifth of power_on */
double cost_of_failure(const struct hardware *hardware, const struct costs *costs);

struct stakes cost_stakes(const struct hardware *hardware, const struct ageing_params *params,
                          const struct costs *costs, double tau, double f_tr);
void cost_add(struct stakes *sum, struct stakes more);

/* The share of its life that a device may lose before sleep stops paying. */
double cost_max_lifetime_decrease(double saving, double repair);
/* The same, if a tenth of its power were saved. */
double cost_max_lifetime_decrease_10(const struct hardware *hardware, double fit,
                                     const struct costs *costs);

/* In hours: the shortest sleep that gains life, and the shortest that pays. INFINITY for none. */
double cost_shortest_gaining_sleep(const struct ageing_params *params);
double cost_shortest_paying_sleep(struct stakes stakes);

/* Into how many sleeps a day the same time asleep may be cut, and still pay. */
double cost_most_cycles_a_day(struct stakes stakes);

/* Of keeping a fleet in repair (Merkle 2010). */
double cost_of_upkeep(double salary, double hours, double units, double price, double stock);

#endif
