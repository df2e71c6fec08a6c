#include "model/hardware.h"

#include <math.h>
#include <string.h>

#include "base/vec.h"

const char *const limit_names[LIMITS + 1] = { "bol", "threshold", "max", NULL };

struct hardware hardware_blank(const char *name)
{
    struct hardware hardware = { .name = name };

    for (enum figure figure = 0; figure < FIGURES; figure++)
        hardware.figure[figure] = NAN;
    return hardware;
}

double hardware_figure(const struct hardware *hardware, enum figure figure, double fallback)
{
    return isnan(hardware->figure[figure]) ? fallback : hardware->figure[figure];
}

double hardware_limit(const struct hardware *hardware, const char *laser, enum limit limit)
{
    double general = NAN;

    VEC_EACH (limits, hardware->limits) {
        if (!limits->laser)
            general = limits->value[limit];
        else if (laser && !strcmp(limits->laser, laser) && !isnan(limits->value[limit]))
            return limits->value[limit];
    }
    return general;
}

bool hardware_limits_in_order(const double value[LIMITS])
{
    return !(value[LIMIT_BOL] >= value[LIMIT_THRESHOLD]) &&
           !(value[LIMIT_THRESHOLD] >= value[LIMIT_MAX]) && !(value[LIMIT_BOL] >= value[LIMIT_MAX]);
}

void hardware_override(struct hardware *hardware, const struct hardware *given)
{
    static const enum figure yields_to[][2] = {
        { FIGURE_ACTIVATION_ENERGY, FIGURE_AF_SLEEP },
        { FIGURE_CYCLES_TO_FAILURE, FIGURE_CHI },
        { FIGURE_C0, FIGURE_CHI },
        { FIGURE_C0, FIGURE_CYCLES_TO_FAILURE },
    };

    for (size_t i = 0; i < sizeof yields_to / sizeof *yields_to; i++)
        if (!isnan(given->figure[yields_to[i][0]]))
            hardware->figure[yields_to[i][1]] = NAN;
    for (enum figure figure = 0; figure < FIGURES; figure++)
        hardware->figure[figure] = hardware_figure(given, figure, hardware->figure[figure]);
}
