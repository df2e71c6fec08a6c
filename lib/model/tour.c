#include "model/tour.h"

#include <math.h>

#define EARTH_RADIUS 6371.0 /* km */

/* Stops that are closer than this many km are at the same site. */
#define SAME_SITE 0.1

struct point tour_point(double latitude, double longitude)
{
    double phi = latitude * M_PI / 180;
    double lambda = longitude * M_PI / 180;

    if (isnan(phi) || isnan(lambda))
        return (struct point){ NAN, NAN, NAN };
    return (struct point){ cos(phi) * cos(lambda), cos(phi) * sin(lambda), sin(phi) };
}

static bool is_known(struct point point)
{
    return !isnan(point.x);
}

/* The squared chord orders pairs of points as their distance does, and is cheaper to compute. */
static double chord_squared(struct point a, struct point b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z);
}

double tour_km(const struct logistics *logistics, struct point a, struct point b)
{
    if (!is_known(a) || !is_known(b))
        return 0;

    /* A chord c of the unit sphere spans the angle 2 asin(c / 2). */
    double half_angle = asin(fmin(sqrt(chord_squared(a, b)) / 2, 1));

    return logistics->detour * 2 * EARTH_RADIUS * half_angle;
}

const struct depot *tour_nearest_depot(const struct logistics *logistics, struct point point)
{
    const struct depot *nearest = NULL;

    if (!is_known(point))
        return NULL;
    VEC_EACH (depot, logistics->depots)
        if (!nearest || chord_squared(depot->where, point) < chord_squared(nearest->where, point))
            nearest = depot;
    return nearest;
}

static struct point last_location(const struct tour *tour)
{
    return tour->stops.at[tour->stops.n - 1].where;
}

static double km_from_depot(const struct logistics *logistics, const struct tour *tour,
                            struct point point)
{
    return tour->depot ? tour_km(logistics, tour->depot->where, point) : 0;
}

double tour_km_between(const struct logistics *logistics, const struct tour *tour)
{
    double km = 0;

    for (size_t i = 1; i < tour->stops.n; i++)
        km += tour_km(logistics, tour->stops.at[i - 1].where, tour->stops.at[i].where);
    return km;
}

double tour_total_km(const struct logistics *logistics, const struct tour *tour)
{
    return km_from_depot(logistics, tour, tour->stops.at[0].where) +
           tour_km_between(logistics, tour) + km_from_depot(logistics, tour, last_location(tour));
}

double tour_hours(const struct logistics *logistics, const struct tour *tour)
{
    return tour_total_km(logistics, tour) / logistics->speed +
           (double)tour->stops.n * logistics->swap_time;
}

/* A tour may last as many whole shifts as its first stop would take alone. */
static double hours_allowed(const struct logistics *logistics, const struct tour *tour)
{
    double round_trip = 2 * km_from_depot(logistics, tour, tour->stops.at[0].where);
    double hours_alone = round_trip / logistics->speed + logistics->swap_time;

    return logistics->shift * fmax(ceil(hours_alone / logistics->shift), 1);
}

/* Returns true if the crew of the first tour should go on to the stops of the second. A tour
 * without a depot has no limit. */
static bool may_follow(const struct logistics *logistics, const struct tour *first,
                       const struct tour *second)
{
    if (!first->depot)
        return true;

    /* The saving is that of Clarke and Wright: the direct leg replaces two legs via the depot. */
    struct point from = last_location(first);
    struct point to = second->stops.at[0].where;
    double leg = tour_km(logistics, from, to);
    double via_depot = km_from_depot(logistics, first, from) + km_from_depot(logistics, first, to);
    double saving = via_depot - leg;
    bool worthwhile = saving > SAME_SITE || leg < SAME_SITE;

    if (!worthwhile)
        return false;

    double hours_apart = tour_hours(logistics, first) + tour_hours(logistics, second);

    return hours_apart - saving / logistics->speed <= hours_allowed(logistics, first);
}

bool tour_join(const struct logistics *logistics, struct tour *first, struct tour *second)
{
    if (!first->depot || first->depot != second->depot || !may_follow(logistics, first, second))
        return false;
    VEC_EACH (stop, second->stops)
        VEC_PUSH(first->stops, *stop);
    VEC_FREE(second->stops);
    return true;
}

/* The value is the sign with which find_stop minimises the distance. */
enum extreme { NEAREST = 1, FURTHEST = -1 };

/* Returns the nearest or the furthest stop. If no distance is known, it returns the first. */
static struct stop *find_stop(struct stop *stops, size_t n, enum extreme which, struct point from)
{
    struct stop *found = stops;
    double best = INFINITY;

    for (struct stop *stop = stops; stop < stops + n; stop++) {
        double score = (double)which * chord_squared(stop->where, from);

        if (score < best) {
            best = score;
            found = stop;
        }
    }
    return found;
}

static bool may_add_stop(const struct logistics *logistics, const struct tour *tour,
                         struct stop *stop)
{
    struct tour alone = { .depot = tour->depot, .stops = { .at = stop, .n = 1 } };

    return may_follow(logistics, tour, &alone);
}

/* Each tour drives out to the furthest stop that is left, and then always to the nearest one. */
static void plan_depot(const struct logistics *logistics, const struct depot *depot,
                       struct stop *stops, size_t n, double date, tour_list *tours)
{
    while (n > 0) {
        struct tour tour = { .depot = depot, .date = date };
        struct stop *next = find_stop(stops, n, FURTHEST, depot ? depot->where : stops[0].where);

        do {
            VEC_PUSH(tour.stops, *next);
            *next = stops[--n];
            next = find_stop(stops, n, NEAREST, last_location(&tour));
        } while (n > 0 && may_add_stop(logistics, &tour, next));
        VEC_PUSH(*tours, tour);
    }
}

/* Moves the stops that a depot serves to the front, and returns their number. */
static size_t partition_stops(const struct logistics *logistics, const struct depot *depot,
                              struct stop *stops, size_t n)
{
    size_t served = 0;

    for (size_t i = 0; i < n; i++) {
        struct stop stop = stops[i];

        if (tour_nearest_depot(logistics, stop.where) == depot) {
            stops[i] = stops[served];
            stops[served++] = stop;
        }
    }
    return served;
}

void tour_plan(const struct logistics *logistics, struct stop *stops, size_t n, double date,
               tour_list *tours)
{
    while (n > 0) {
        const struct depot *depot = tour_nearest_depot(logistics, stops[0].where);
        size_t served = partition_stops(logistics, depot, stops, n);

        plan_depot(logistics, depot, stops, served, date, tours);
        stops += served;
        n -= served;
    }
}
