/* hardware.h: the parameters of a hardware model. A value that is not stated is NAN. */
#ifndef HARDWARE_H
#define HARDWARE_H
#include <stdbool.h>
#include <stddef.h>

/* The limits on a laser's current. */
enum limit {
    LIMIT_BOL,       /* The current at the beginning of life. */
    LIMIT_THRESHOLD, /* The current at which the laser should be replaced. */
    LIMIT_MAX,       /* The highest current that the laser can be driven with. */
    LIMITS
};

/* These are the names that users see. The list ends with NULL. */
extern const char *const limit_names[LIMITS + 1];

struct laser_limits {
    const char *laser; /* A pattern for the laser's name, or NULL for every laser. */
    double value[LIMITS];
};

enum model_param {
    PARAM_FIT,               /* Failures per 10^9 hours, when always on. */
    PARAM_AF_SLEEP,          /* The failure rate asleep, as a fraction of that when on. */
    PARAM_ACTIVATION_ENERGY, /* In eV, for Arrhenius's law. */
    PARAM_TEMPERATURE_ON,    /* In degrees Celsius. */
    PARAM_TEMPERATURE_SLEEP, /* In degrees Celsius. */
    PARAM_CHI,               /* The hours of life that one cycle costs. */
    PARAM_CYCLES_TO_FAILURE,
    PARAM_C0,          /* The Coffin-Manson coefficient. */
    PARAM_Q,           /* The Coffin-Manson exponent. */
    PARAM_DELTA_T0,    /* The Coffin-Manson elastic range, in kelvin. */
    PARAM_DESIGN_LIFE, /* In hours. */
    PARAM_SLEEPS,      /* 1 if its pumps go dark on purpose, so that dark means asleep. */
    PARAM_POWER_ON,    /* In watts. */
    PARAM_POWER_SLEEP, /* In watts. */
    PARAM_PRICE,       /* The price of a replacement unit. */
    PARAM_CREW,        /* The number of people that a repair takes. */
    PARAM_TRAVEL_TIME, /* In hours, for each failure. */
    PARAM_REPAIR_TIME, /* In hours, for each failure. */
    PARAM_OUTAGE_TIME, /* In hours, for each failure. */
    PARAM_CUSTOMERS,   /* The number of customers that an outage affects. */
    PARAM_WORKING,     /* The number of channels that the device needs. */
    PARAM_SPARE,       /* The number of redundant channels. */
    MODEL_PARAMS
};

/* The struct does not own its name, its limits or its part numbers. */
struct hardware {
    const char *name;
    double param[MODEL_PARAMS];
    struct {
        const struct laser_limits *at;
        size_t n;
    } limits;
    struct {
        const char *const *at;
        size_t n;
    } part_numbers; /* Shell patterns for the units that have this model. */
};

/* Returns a model that states nothing. */
struct hardware hardware_blank(const char *name);

/* Returns the parameter, or the fallback if it is not stated. */
double hardware_param(const struct hardware *hardware, enum model_param param, double fallback);

/* Returns true if a part number or a laser's name fits a shell pattern, in any letter case. A name
 * may itself have brackets, so it also fits its own plain text. */
bool hardware_name_matches(const char *pattern, const char *name);

/* Returns the limit for the named laser, or else that of the first pattern which fits it, or else
 * the limit for every laser, or else NAN. `laser` may be NULL. */
double hardware_limit(const struct hardware *hardware, const char *laser, enum limit limit);

/* Returns true if bol < threshold < max. A limit that is NAN is left out of the comparison. */
bool hardware_limits_in_order(const double value[LIMITS]);

/* Replaces the model's parameters with those that `given` states. It also clears any parameter that
 * would take precedence over a given one. For example, a given activation energy clears af_sleep.
 * The laser limits are not changed. */
void hardware_override(struct hardware *hardware, const struct hardware *given);

#endif
