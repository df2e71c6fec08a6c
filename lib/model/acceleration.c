#include "model/acceleration.h"

#include <math.h>

#define BOLTZMANN 8.617333e-5 /* eV/K */
#define ZERO_CELSIUS 273.15   /* K */

/* Returns af_sleep by Arrhenius's law, exp(-Ea / k (1 / T_sleep - 1 / T_on)). The temperatures are
 * given in degrees Celsius. */
static double arrhenius(double activation_energy, double on, double asleep)
{
    return exp(-activation_energy / BOLTZMANN *
               (1 / (asleep + ZERO_CELSIUS) - 1 / (on + ZERO_CELSIUS)));
}

/* Returns the cycles to failure by the Coffin-Manson law, C0 (swing - delta_T0)^-q. A temperature
 * swing within the elastic range delta_T0 does no damage. */
static double coffin_manson(const double *param, double swing)
{
    double plastic = swing - param[PARAM_DELTA_T0];

    return plastic <= 0 ? INFINITY : param[PARAM_C0] * pow(plastic, -param[PARAM_Q]);
}

struct ageing_params acceleration_params(const struct hardware *hardware, double fallback_fit,
                                         double measured_on, double measured_sleep)
{
    const double *param = hardware->param;
    double on = hardware_param(hardware, PARAM_TEMPERATURE_ON, measured_on);
    double asleep = hardware_param(hardware, PARAM_TEMPERATURE_SLEEP, measured_sleep);
    double fit = hardware_param(hardware, PARAM_FIT, fallback_fit);
    double af_sleep = param[PARAM_AF_SLEEP];
    double chi = param[PARAM_CHI];

    if (isnan(af_sleep) && !isnan(param[PARAM_ACTIVATION_ENERGY]))
        af_sleep = arrhenius(param[PARAM_ACTIVATION_ENERGY], on, asleep);
    if (isnan(chi) && !isnan(param[PARAM_CYCLES_TO_FAILURE]))
        chi = acceleration_lifetime(fit) / param[PARAM_CYCLES_TO_FAILURE];
    if (isnan(chi) && !isnan(param[PARAM_C0]))
        chi = acceleration_lifetime(fit) / coffin_manson(param, fabs(on - asleep));

    return (struct ageing_params){
        .fit = fit,
        .af_sleep = isnan(af_sleep) ? DEFAULT_AF_SLEEP : af_sleep,
        .chi = isnan(chi) ? DEFAULT_CHI : chi,
        .fit_assumed = isnan(param[PARAM_FIT]),
        .af_sleep_assumed = isnan(af_sleep),
        .chi_assumed = isnan(chi),
    };
}

double acceleration_factor(const struct ageing_params *params, double tau, double f_tr)
{
    return 1 - (1 - params->af_sleep) * tau + params->chi * f_tr;
}

double acceleration_break_even_chi(double af_sleep, double tau, double f_tr)
{
    return f_tr > 0 ? (1 - af_sleep) * tau / f_tr : NAN;
}

double acceleration_efficient_area(double tau, double f_tr)
{
    return acceleration_break_even_chi(0, tau, f_tr) / 2;
}

double acceleration_lifetime(double fit)
{
    return 1e9 / fit;
}

double acceleration_failure_probability(double fit, double hours)
{
    return -expm1(-hours / acceleration_lifetime(fit));
}
