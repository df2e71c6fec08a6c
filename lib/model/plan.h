/* plan.h: decides which units to replace on which visit (after Merkle 2010).
 *
 * A link is visited when its first unit is due. The strategies differ in which other units are
 * replaced during that outage. Times are in hours, and dates are hours from now. */
#ifndef PLAN_H
#define PLAN_H
#include "model/cost.h"
#include "model/tour.h"

enum strategy {
    STRATEGY_WORN,   /* Replace only the units that are due. */
    STRATEGY_ALL,    /* Replace every unit of the link. */
    STRATEGY_WINDOW, /* Replace the units that are due within plan_rules.window. */
    STRATEGIES
};

/* The list ends with NULL. */
extern const char *const strategy_names[STRATEGIES + 1];

struct plan_rules {
    double horizon; /* No visit is planned after this date. */
    double window;  /* How early STRATEGY_WINDOW may replace a unit. */
    struct logistics logistics;
    struct costs costs;
};

struct plan_unit {
    size_t link; /* Links are numbered from 0. */
    double due;  /* The date by which to replace the unit, or INFINITY if none is foreseen. */
    struct point where;
    double price;
    double crew;        /* The number of people that a replacement takes. */
    double customers;   /* The number of customers that an outage affects. */
    double travel_time; /* This is used only if no depot serves the unit. */
    const void *owner;  /* This belongs to the caller. The plan uses it only to break ties. */
};

/* What some replacements take, in work and in money. */
struct outlay {
    double units, outages, hours_down, travel_hours;
    double parts, labour, penalties; /* These three are money. */
};

/* One outage of a link. */
struct visit {
    size_t link;
    size_t first, n; /* It replaces n consecutive units of the caller's array, from `first` on. */
    double date;
    struct outlay outlay;
};

struct plan {
    VEC(struct visit) visits; /* Sorted by link, and then by date. */
    tour_list tours; /* Sorted by date. A stop's unit is an index into the caller's array. */
    struct outlay total;
};

/* Sorts units as plan_make needs them: by link, and then by due date. */
void plan_sort(struct plan_unit *units, size_t n);

/* Fills in *plan, which the caller must release with plan_free. */
void plan_make(const struct plan_rules *rules, enum strategy strategy,
               const struct plan_unit *units, size_t n, struct plan *plan);
void plan_free(struct plan *plan);

/* Returns how long a link is down while one crew replaces that many units and drives `km` between
 * them. */
double plan_hours_down(const struct logistics *logistics, double units, double km);

/* Returns the outlay for an unplanned failure. The link is then also down while the crew drives
 * out. */
struct outlay plan_failure(const struct plan_rules *rules, const struct plan_unit *unit);

/* Adds each member of `more` to *sum. */
void plan_add(struct outlay *sum, struct outlay more);

/* Returns the total of an outlay's money. */
double plan_cost(struct outlay outlay);

#endif
