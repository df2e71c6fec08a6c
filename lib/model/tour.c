#include "model/tour.h"

#include <math.h>

#define EARTH_RADIUS 6371.0
#define SAME_PLACE 0.1 /* km */

struct point tour_point(double latitude, double longitude)
{
    double phi = latitude * M_PI / 180, lambda = longitude * M_PI / 180;

    if (isnan(phi + lambda))
        return (struct point){ NAN, NAN, NAN };
    return (struct point){ cos(phi) * cos(lambda), cos(phi) * sin(lambda), sin(phi) };
}

static bool is_known(struct point point)
{
    return !isnan(point.x);
}

/* Cheaper than the distance, and in the same order. */
static double chord_squared(struct point a, struct point b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z);
}

double tour_km(const struct logistics *logistics, struct point a, struct point b)
{
    if (!is_known(a) || !is_known(b))
        return 0;
    return logistics->detour * 2 * EARTH_RADIUS * asin(fmin(sqrt(chord_squared(a, b)) / 2, 1));
}

const struct depot *tour_nearest_depot(const struct logistics *logistics, struct point point)
{
    const struct depot *nearest = NULL;

    VEC_EACH (depot, logistics->depots)
        if (!nearest || chord_squared(depot->where, point) < chord_squared(nearest->where, point))
            nearest = depot;
    return is_known(point) ? nearest : NULL;
}

static struct point last_place(const struct tour *tour)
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
           tour_km_between(logistics, tour) + km_from_depot(logistics, tour, last_place(tour));
}

double tour_hours(const struct logistics *logistics, const struct tour *tour)
{
    return tour_total_km(logistics, tour) / logistics->speed +
           (double)tour->stops.n * logistics->swap_time;
}

static double hours_allowed(const struct logistics *logistics, const struct tour *tour)
{
    double alone = 2 * km_from_depot(logistics, tour, tour->stops.at[0].where) / logistics->speed +
                   logistics->swap_time;

    return logistics->shift * fmax(ceil(alone / logistics->shift), 1);
}

static bool may_follow(const struct logistics *logistics, const struct tour *first,
                       const struct tour *second)
{
    struct point from = last_place(first), to = second->stops.at[0].where;
    double leg = tour_km(logistics, from, to), saved = km_from_depot(logistics, first, from) +
                                                       km_from_depot(logistics, first, to) - leg;

    if (!first->depot)
        return true;
    return (saved > SAME_PLACE || leg < SAME_PLACE) && tour_hours(logistics, first) +
                                                               tour_hours(logistics, second) -
                                                               saved / logistics->speed <=
                                                           hours_allowed(logistics, first);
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

/* With a sign of -1, the furthest. */
static struct stop *nearest_stop(struct stop *stops, size_t n, struct point to, double sign)
{
    struct stop *nearest = stops;
    double least = INFINITY;

    for (struct stop *stop = stops; stop < stops + n; stop++) {
        double distance = sign * chord_squared(stop->where, to);

        if (distance < least) {
            least = distance;
            nearest = stop;
        }
    }
    return nearest;
}

/* Each tour drives out to the furthest stop that is left, and works its way home. */
static void plan_from(const struct logistics *logistics, const struct depot *depot,
                      struct stop *stops, size_t n, double date, tour_list *tours)
{
    while (n) {
        struct tour tour = { .depot = depot, .date = date };
        struct stop *next = nearest_stop(stops, n, depot ? depot->where : stops[0].where, -1);

        do {
            VEC_PUSH(tour.stops, *next);
            *next = stops[--n];
            next = nearest_stop(stops, n, last_place(&tour), 1);
        } while (n && may_follow(logistics, &tour, &(struct tour){ depot, { next, 1, 1 }, date }));
        VEC_PUSH(*tours, tour);
    }
}

void tour_plan(const struct logistics *logistics, struct stop *stops, size_t n, double date,
               tour_list *tours)
{
    while (n) {
        const struct depot *depot = tour_nearest_depot(logistics, stops[0].where);
        size_t own = 0;

        for (size_t i = 0; i < n; i++) {
            struct stop stop = stops[i];

            if (tour_nearest_depot(logistics, stop.where) == depot) {
                stops[i] = stops[own];
                stops[own++] = stop;
            }
        }
        plan_from(logistics, depot, stops, own, date, tours);
        stops += own;
        n -= own;
    }
}
