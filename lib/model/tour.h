/* tour.h: routes crews from a depot to the units that they replace, and back.
 *
 * The routing is a greedy heuristic. Times are in hours, and distances in km. */
#ifndef TOUR_H
#define TOUR_H
#include <stdbool.h>

#include "base/vec.h"

/* A location on the unit sphere. All three coordinates are NAN if the location is not known. */
struct point {
    double x, y, z;
};

struct depot {
    const char *name;
    struct point where;
    int crews;
};

struct logistics {
    double speed;     /* In km/h. */
    double detour;    /* The km of road for each km of great-circle distance. */
    double swap_time; /* The time to replace one unit. */
    double shift;     /* The length of a crew's shift. */
    struct {
        const struct depot *at;
        size_t n;
    } depots;
};

struct stop {
    size_t unit; /* The caller's index of the unit. */
    struct point where;
};

struct tour {
    const struct depot *depot; /* NULL if there are no depots, or the stops have no location. */
    VEC(struct stop) stops;    /* In the order in which they are driven. */
    double date;
};

typedef VEC(struct tour) tour_list;

/* Takes degrees. If either is NAN, the location is not known. */
struct point tour_point(double latitude, double longitude);

/* Returns the distance by road, or 0 if either location is not known. */
double tour_km(const struct logistics *logistics, struct point a, struct point b);

/* Returns NULL if there are no depots, or the location is not known. */
const struct depot *tour_nearest_depot(const struct logistics *logistics, struct point point);

/* Returns the distance from the first stop to the last. */
double tour_km_between(const struct logistics *logistics, const struct tour *tour);

/* Returns the whole distance, including the legs from and to the depot. */
double tour_total_km(const struct logistics *logistics, const struct tour *tour);

/* Returns the time for all of the driving and the swaps. */
double tour_hours(const struct logistics *logistics, const struct tour *tour);

/* Appends tours that serve every stop from its nearest depot. A tour fits in one shift, or in as
 * many shifts as its furthest stop would take alone. The array of stops is overwritten. The caller
 * must free the stops of each new tour. */
void tour_plan(const struct logistics *logistics, struct stop *stops, size_t n, double date,
               tour_list *tours);

/* Moves the second tour's stops to the end of the first tour, and returns true. It does so only if
 * the tours have the same depot, and the joined tour saves driving and fits in the time allowed. */
bool tour_join(const struct logistics *logistics, struct tour *first, struct tour *second);

#endif
