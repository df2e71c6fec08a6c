/* tour.h: crews' tours from a depot and back. Times are hours, and distances km. */
#ifndef TOUR_H
#define TOUR_H
#include <stdbool.h>

#include "base/vec.h"

/* On the unit sphere. All is NAN for a place that is not known. */
struct point {
    double x, y, z;
};

struct depot {
    const char *name;
    struct point where;
    int crews;
};

struct logistics {
    double speed, detour; /* km/h; and the road's length for each km as the crow flies */
    double swap_time, shift;
    struct {
        const struct depot *at;
        size_t n;
    } depots;
};

struct stop {
    size_t unit; /* the caller's */
    struct point where;
};

struct tour {
    const struct depot *depot; /* NULL if there is none, or the stops' places are not known */
    VEC(struct stop) stops;
    double date;
};

typedef VEC(struct tour) tour_list;

struct point tour_point(double latitude, double longitude);
double tour_km(const struct logistics *logistics, struct point a, struct point b);
const struct depot *tour_nearest_depot(const struct logistics *logistics,
                                       struct point point); /* or NULL */

/* From the first stop to the last; and in all. What is not known counts as 0. */
double tour_km_between(const struct logistics *logistics, const struct tour *tour);
double tour_total_km(const struct logistics *logistics, const struct tour *tour);
double tour_hours(const struct logistics *logistics, const struct tour *tour);

/* Adds tours that make all the stops, each from its nearest depot. A tour fits a shift, or as many
 * shifts as its furthest stop alone would take. The stops are overwritten. */
void tour_plan(const struct logistics *logistics, struct stop *stops, size_t n, double date,
               tour_list *tours);

/* Moves the second tour's stops to the end of the first, if that fits and saves driving. */
bool tour_join(const struct logistics *logistics, struct tour *first, struct tour *second);

#endif
