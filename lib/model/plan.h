/* plan.h: which units to replace on which visit (after Merkle 2010). Times are hours from now.
 *
 * A link is visited when its first unit is due. The strategies differ in what else is swapped. */
#ifndef PLAN_H
#define PLAN_H
#include "model/cost.h"
#include "model/tour.h"

enum strategy { STRATEGY_WORN, STRATEGY_ALL, STRATEGY_WINDOW, STRATEGIES };

extern const char *const strategy_names[STRATEGIES + 1];

struct plan_rules {
    double horizon, window;
    struct logistics logistics;
    struct costs costs;
};

struct plan_unit {
    size_t link; /* from 0 */
    double due;  /* INFINITY if it is not in sight */
    struct point where;
    double price, crew, customers;
    double travel_time; /* for where no tour says better */
    const void *owner;  /* the caller's */
};

struct outlay {
    double units, outages, hours_down, travel_hours;
    double parts, labour, penalties; /* money */
};

/* One outage of a link. Its units are a run of the caller's. */
struct visit {
    size_t link, first, n;
    double date;
    struct outlay outlay;
};

struct plan {
    VEC(struct visit) visits; /* by link, then date */
    tour_list tours;          /* by date; a stop's unit is its position among the caller's */
    struct outlay total;
};

/* Puts units in the order that plan_make needs: by link, and then by when they are due. */
void plan_sort(struct plan_unit *units, size_t n);
void plan_make(const struct plan_rules *rules, enum strategy strategy,
               const struct plan_unit *units, size_t n, struct plan *plan);
void plan_free(struct plan *plan);

/* How long a link is down while one crew swaps so many units, with that drive between them. */
double plan_hours_down(const struct logistics *logistics, double units, double km);

/* Of a unit that fails: its link is down for the drive out as well. */
struct outlay plan_failure(const struct plan_rules *rules, const struct plan_unit *unit);

void plan_add(struct outlay *sum, struct outlay more);
double plan_cost(struct outlay outlay);

#endif
