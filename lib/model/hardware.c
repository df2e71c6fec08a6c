#include "model/hardware.h"

#include <fnmatch.h>
#include <math.h>
#include <string.h>

#include "base/vec.h"

const char *const limit_names[LIMITS + 1] = { "bol", "threshold", "max", NULL };

struct hardware hardware_blank(const char *name)
{
    struct hardware hardware = { .name = name };

    for (enum model_param param = 0; param < MODEL_PARAMS; param++)
        hardware.param[param] = NAN;
    return hardware;
}

double hardware_param(const struct hardware *hardware, enum model_param param, double fallback)
{
    return isnan(hardware->param[param]) ? fallback : hardware->param[param];
}

bool hardware_name_matches(const char *pattern, const char *name)
{
    return strcasecmp(pattern, name) == 0 ||
           fnmatch(pattern, name, FNM_CASEFOLD | FNM_NOESCAPE) == 0;
}

double hardware_limit(const struct hardware *hardware, const char *laser, enum limit limit)
{
    double general = NAN;
    double by_pattern = NAN;

    VEC_EACH (limits, hardware->limits) {
        if (!limits->laser)
            general = limits->value[limit];
        else if (laser && !strcmp(limits->laser, laser) && !isnan(limits->value[limit]))
            return limits->value[limit];
        else if (laser && isnan(by_pattern) && strpbrk(limits->laser, "*?") &&
                 hardware_name_matches(limits->laser, laser))
            by_pattern = limits->value[limit];
    }
    return isnan(by_pattern) ? general : by_pattern;
}

bool hardware_limits_in_order(const double value[LIMITS])
{
    return !(value[LIMIT_BOL] >= value[LIMIT_THRESHOLD]) &&
           !(value[LIMIT_THRESHOLD] >= value[LIMIT_MAX]) && !(value[LIMIT_BOL] >= value[LIMIT_MAX]);
}

void hardware_override(struct hardware *hardware, const struct hardware *given)
{
    /* acceleration_params uses `source` only if `derived` is not stated. */
    static const struct {
        enum model_param source, derived;
    } derivations[] = {
        { PARAM_ACTIVATION_ENERGY, PARAM_AF_SLEEP },
        { PARAM_CYCLES_TO_FAILURE, PARAM_CHI },
        { PARAM_C0, PARAM_CHI },
        { PARAM_C0, PARAM_CYCLES_TO_FAILURE },
    };

    for (size_t i = 0; i < COUNT(derivations); i++)
        if (!isnan(given->param[derivations[i].source]))
            hardware->param[derivations[i].derived] = NAN;
    for (enum model_param param = 0; param < MODEL_PARAMS; param++)
        hardware->param[param] = hardware_param(given, param, hardware->param[param]);
}
