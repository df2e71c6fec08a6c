/* input.h: all that a plan needs to know of the fleet, copied so that a thread can work on it. */
#ifndef PLAN_INPUT_H
#define PLAN_INPUT_H
#include "fleet/fleet.h"
#include "model/plan.h"

/* What is visited as one: a link; or without one, a site; or without that, a device alone. */
struct plan_input_link {
    const char *link, *site;
    size_t number;
};

struct plan_input_model {
    const char *name;
    double price, fit; /* the sum of its devices' rates, at their recent AF */
    size_t number, devices;
};

/* The owner of a plan_unit. */
struct plan_input_unit {
    const char *device, *serial, *site;
    const struct plan_input_model *model;
    const char *reason; /* why it is due, or NULL if it never is */
    double median;      /* hours until then, at 50%, or NAN */
    bool provisional, assumed;
};

enum guess { GUESS_PRICE = 1, GUESS_CUSTOMERS = 2, GUESS_PLACE = 4, GUESS_THRESHOLD = 8 };

struct plan_input {
    int64_t now;
    struct plan_rules rules;
    double order_lead_time, service_level;
    VEC(struct plan_input_link *) links;
    VEC(struct plan_input_model *) models;
    VEC(struct plan_unit) units;
    unsigned guesses;
    size_t devices, unforeseen; /* all; and those with a laser that has no forecast yet */
    struct arena arena;
};

/* The devices are those that the plan is about. */
void plan_input_make(struct plan_input *input, const struct fleet *fleet,
                     const struct device *const *devices, size_t n, int64_t horizon, int64_t window,
                     int64_t now);
void plan_input_free(struct plan_input *input);

#endif
