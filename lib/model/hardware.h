/* hardware.h: what a model states about a type of hardware. A figure not stated is NAN. */
#ifndef HARDWARE_H
#define HARDWARE_H
#include <stdbool.h>
#include <stddef.h>

/* A laser's current when new, when it should be replaced, and the most it can be driven with. */
enum limit { LIMIT_BOL, LIMIT_THRESHOLD, LIMIT_MAX, LIMITS };

extern const char *const limit_names[LIMITS + 1];

struct laser_limits {
    const char *laser; /* its name, or NULL for every laser */
    double value[LIMITS];
};

enum model_param {
    PARAM_FIT,               /* failures in 10^9 hours, when always on */
    PARAM_AF_SLEEP,          /* failure rate asleep, as a share of that when on */
    PARAM_ACTIVATION_ENERGY, /* eV */
    PARAM_TEMPERATURE_ON,    /* degrees Celsius */
    PARAM_TEMPERATURE_SLEEP,
    PARAM_CHI, /* hours of life that a cycle costs */
    PARAM_CYCLES_TO_FAILURE,
    PARAM_C0, /* the three of Coffin-Manson */
    PARAM_Q,
    PARAM_DELTA_T0,
    PARAM_DESIGN_LIFE, /* hours */
    PARAM_SLEEPS,      /* 1 if going dark is its way of sleeping */
    PARAM_POWER_ON,    /* watts */
    PARAM_POWER_SLEEP,
    PARAM_PRICE,
    PARAM_CREW,
    PARAM_TRAVEL_TIME, /* hours */
    PARAM_REPAIR_TIME,
    PARAM_OUTAGE_TIME,
    PARAM_CUSTOMERS,
    PARAM_WORKING, /* channels that it needs, and those that it has to spare */
    PARAM_SPARE,
    MODEL_PARAMS
};

struct hardware {
    const char *name;
    double param[MODEL_PARAMS];
    struct {
        const struct laser_limits *at;
        size_t n;
    } limits;
};

/* A model that states nothing. */
struct hardware hardware_blank(const char *name);

/* The figure, or the fallback if it is not stated. */
double hardware_param(const struct hardware *hardware, enum model_param param, double fallback);

/* A limit given for that laser by name, else for every laser, else NAN. */
double hardware_limit(const struct hardware *hardware, const char *laser, enum limit limit);

/* True if those of the three that are stated rise in order. */
bool hardware_limits_in_order(const double value[LIMITS]);

/* Puts the figures that are given in place of a model's own, and of any that would outrank them. */
void hardware_override(struct hardware *hardware, const struct hardware *given);

#endif
