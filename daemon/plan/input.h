/* input.h: all that a plan needs to know about the fleet. It is a copy, so that a worker thread can
 * make the plan while the fleet goes on changing. */
#ifndef PLAN_INPUT_H
#define PLAN_INPUT_H
#include "fleet/verdict.h"
#include "model/plan.h"

/* The devices that are visited together. That is a link, or a site where no link is given, or a
 * single device where neither is. */
struct plan_input_link {
    const char *link;
    const char *site;
    size_t number; /* The index in the input's list of links. */
};

struct plan_input_model {
    const char *name;
    double price;
    double fit;    /* The sum of the failure rates of the model's devices, at their recent AF. */
    size_t number; /* The index in the input's list of models. */
    size_t devices;
};

/* The `owner` of a plan_unit, with what the answer says about the unit. */
struct plan_input_unit {
    const char *device; /* The id. */
    const char *agent;
    const char *name;
    const char *full_name;
    const char *description;
    const char *serial;
    const char *part;
    const char *site;
    const struct plan_input_model *model;
    enum health health;
    struct replacement_due due;
};

/* What the plan has had to assume for at least one unit. */
enum guess { GUESS_PRICE = 1, GUESS_CUSTOMERS = 2, GUESS_PLACE = 4, GUESS_THRESHOLD = 8 };

struct plan_input {
    int64_t now;
    bool clock_in_doubt; /* `now` may be wrong. The caller of plan_input_make sets this. */
    struct plan_rules rules;
    double order_lead_time; /* hours */
    double service_level;
    VEC(struct plan_input_link *) links;
    VEC(struct plan_input_model *) models;
    VEC(struct plan_unit) units; /* Only links on which something is due are included. */
    unsigned guesses;            /* The bits of enum guess. */
    size_t devices;
    size_t without_forecast; /* How many devices have a laser that has no forecast yet. */
    struct arena arena;
};

/* Makes the input for a plan about these devices. */
void plan_input_make(struct plan_input *input, const struct fleet *fleet,
                     const struct device *const *devices, size_t count, int64_t horizon,
                     int64_t window, int64_t now);
void plan_input_free(struct plan_input *input);

#endif
