#include "model/acceleration.h"

#include <math.h>

#define BOLTZMANN 8.617333e-5 /* eV/K */
#define ZERO_CELSIUS 273.15

static double arrhenius(double activation_energy, double on, double asleep)
{
    return exp(-activation_energy / BOLTZMANN *
               (1 / (asleep + ZERO_CELSIUS) - 1 / (on + ZERO_CELSIUS)));
}

/* Cycles to failure; a swing within the elastic range does no damage. */
static double coffin_manson(const double *figure, double swing)
{
    double plastic = swing - figure[FIGURE_DELTA_T0];

    return plastic <= 0 ? INFINITY : figure[FIGURE_C0] * pow(plastic, -figure[FIGURE_Q]);
}

struct response acceleration_response(const struct hardware *hardware, double fallback_fit,
                                      double measured_on, double measured_sleep)
{
    const double *figure = hardware->figure;
    double on = hardware_figure(hardware, FIGURE_TEMPERATURE_ON, measured_on);
    double asleep = hardware_figure(hardware, FIGURE_TEMPERATURE_SLEEP, measured_sleep);
    double fit = hardware_figure(hardware, FIGURE_FIT, fallback_fit);
    double af_sleep = figure[FIGURE_AF_SLEEP], chi = figure[FIGURE_CHI];

    if (isnan(af_sleep) && !isnan(figure[FIGURE_ACTIVATION_ENERGY]))
        af_sleep = arrhenius(figure[FIGURE_ACTIVATION_ENERGY], on, asleep);
    if (isnan(chi) && !isnan(figure[FIGURE_CYCLES_TO_FAILURE]))
        chi = acceleration_lifetime(fit) / figure[FIGURE_CYCLES_TO_FAILURE];
    if (isnan(chi) && !isnan(figure[FIGURE_C0]))
        chi = acceleration_lifetime(fit) / coffin_manson(figure, fabs(on - asleep));

    return (struct response){
        .fit = fit,
        .af_sleep = isnan(af_sleep) ? DEFAULT_AF_SLEEP : af_sleep,
        .chi = isnan(chi) ? DEFAULT_CHI : chi,
        .fit_assumed = isnan(figure[FIGURE_FIT]),
        .af_sleep_assumed = isnan(af_sleep),
        .chi_assumed = isnan(chi),
    };
}

double acceleration_factor(const struct response *response, double tau, double f_tr)
{
    return 1 - (1 - response->af_sleep) * tau + response->chi * f_tr;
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
