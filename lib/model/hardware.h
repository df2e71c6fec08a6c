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

enum figure {
    FIGURE_FIT,               /* failures in 10^9 hours, when always on */
    FIGURE_AF_SLEEP,          /* failure rate asleep, as a share of that when on */
    FIGURE_ACTIVATION_ENERGY, /* eV */
    FIGURE_TEMPERATURE_ON,    /* degrees Celsius */
    FIGURE_TEMPERATURE_SLEEP,
    FIGURE_CHI, /* hours of life that a cycle costs */
    FIGURE_CYCLES_TO_FAILURE,
    FIGURE_C0, /* the three of Coffin-Manson */
    FIGURE_Q,
    FIGURE_DELTA_T0,
    FIGURE_DESIGN_LIFE, /* hours */
    FIGURE_SLEEPS,      /* 1 if going dark is its way of sleeping */
    FIGURE_POWER_ON,    /* watts */
    FIGURE_POWER_SLEEP,
    FIGURE_PRICE,
    FIGURE_CREW,
    FIGURE_TRAVEL_TIME, /* hours */
    FIGURE_REPAIR_TIME,
    FIGURE_OUTAGE_TIME,
    FIGURE_CUSTOMERS,
    FIGURE_WORKING, /* channels that it needs, and those that it has to spare */
    FIGURE_SPARE,
    FIGURES
};

struct hardware {
    const char *name;
    double figure[FIGURES];
    struct {
        const struct laser_limits *at;
        size_t n;
    } limits;
};

/* A model that states nothing. */
struct hardware hardware_blank(const char *name);

/* The figure, or the fallback if it is not stated. */
double hardware_figure(const struct hardware *hardware, enum figure figure, double fallback);

/* A limit given for that laser by name, else for every laser, else NAN. */
double hardware_limit(const struct hardware *hardware, const char *laser, enum limit limit);

/* True if those of the three that are stated rise in order. */
bool hardware_limits_in_order(const double value[LIMITS]);

/* Puts the figures that are given in place of a model's own, and of any that would outrank them. */
void hardware_override(struct hardware *hardware, const struct hardware *given);

#endif
