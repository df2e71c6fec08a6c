#include "model/cost.h"

#include <math.h>

#include "base/units.h"

#define KWH_PER_WATT_YEAR (HOURS_PER_YEAR / 1000)

/* The power when asleep as a fraction of the power when on, if the model does not state it. */
#define DEFAULT_SLEEP_POWER 0.2

/* The yearly interest on the price of the spares in stock. */
#define STOCK_INTEREST 0.05

double cost_power_sleep(const struct hardware *hardware)
{
    return hardware_param(hardware, PARAM_POWER_SLEEP,
                          DEFAULT_SLEEP_POWER * hardware->param[PARAM_POWER_ON]);
}

double cost_of_failure(const struct hardware *hardware, const struct costs *costs)
{
    double work_hours = hardware_param(hardware, PARAM_TRAVEL_TIME, 0) +
                        hardware_param(hardware, PARAM_REPAIR_TIME, 0);
    double customer_hours = hardware_param(hardware, PARAM_OUTAGE_TIME, 0) *
                            hardware_param(hardware, PARAM_CUSTOMERS, 0);
    double labour = work_hours * hardware_param(hardware, PARAM_CREW, 1) * costs->labour;

    return labour + hardware_param(hardware, PARAM_PRICE, 0) + customer_hours * costs->penalty;
}

static double yearly_repair(const struct hardware *hardware, double fit, const struct costs *costs)
{
    return HOURS_PER_YEAR / acceleration_lifetime(fit) * cost_of_failure(hardware, costs);
}

struct sleep_economics cost_economics(const struct hardware *hardware,
                                      const struct ageing_params *params, const struct costs *costs,
                                      double tau, double f_tr)
{
    double repair = yearly_repair(hardware, params->fit, costs);
    double watts_saved = hardware->param[PARAM_POWER_ON] - cost_power_sleep(hardware);
    double full_saving = watts_saved * KWH_PER_WATT_YEAR * costs->energy;
    double full_gain = full_saving + repair * (1 - params->af_sleep);

    return (struct sleep_economics){ .saving = tau * full_saving,
                                     .repair = repair,
                                     .extra_repair =
                                         repair * (acceleration_factor(params, tau, f_tr) - 1),
                                     .cycle_cost = repair * params->chi,
                                     .sleep_gain = tau * full_gain,
                                     .full_gain = full_gain };
}

void cost_add(struct sleep_economics *sum, struct sleep_economics more)
{
    sum->saving += more.saving;
    sum->repair += more.repair;
    sum->extra_repair += more.extra_repair;
    sum->cycle_cost += more.cycle_cost;
    sum->sleep_gain += more.sleep_gain;
    sum->full_gain += more.full_gain;
}

double cost_max_lifetime_decrease(double saving, double repair)
{
    return saving + repair > 0 ? saving / (saving + repair) : NAN;
}

double cost_max_lifetime_decrease_10(const struct hardware *hardware, double fit,
                                     const struct costs *costs)
{
    double saving = 0.1 * hardware->param[PARAM_POWER_ON] * KWH_PER_WATT_YEAR * costs->energy;

    return cost_max_lifetime_decrease(saving, yearly_repair(hardware, fit, costs));
}

double cost_shortest_gaining_sleep(const struct ageing_params *params)
{
    return params->af_sleep < 1 ? params->chi / (1 - params->af_sleep) : INFINITY;
}

double cost_shortest_paying_sleep(struct sleep_economics economics)
{
    return economics.full_gain <= 0 ? INFINITY : economics.cycle_cost / economics.full_gain;
}

double cost_max_cycles_per_day(struct sleep_economics economics)
{
    return economics.cycle_cost <= 0 ? INFINITY : 24 * economics.sleep_gain / economics.cycle_cost;
}

double cost_of_upkeep(double salary, double hours, double units, double price, double stock)
{
    return salary * hours + units * price + STOCK_INTEREST * price * stock;
}
