#include "model/plan.h"

#include <math.h>

enum { MOST_CANDIDATES = 300 }; /* later tours that are tried as an addition to one */

const char *const strategy_names[STRATEGIES + 1] = { "worn", "all", "window", NULL };

struct planner {
    const struct plan_rules *rules;
    const struct logistics *logistics;
    const struct plan_unit *units;
    size_t *visit_of; /* by unit */
    double reach;     /* how long before it is due a unit may be swapped for company */
    struct plan *plan;
};

void plan_add(struct outlay *sum, struct outlay more)
{
    sum->units += more.units;
    sum->outages += more.outages;
    sum->hours_down += more.hours_down;
    sum->travel_hours += more.travel_hours;
    sum->parts += more.parts;
    sum->labour += more.labour;
    sum->penalties += more.penalties;
}

double plan_cost(struct outlay outlay)
{
    return outlay.parts + outlay.labour + outlay.penalties;
}

double plan_hours_down(const struct logistics *logistics, double units, double km)
{
    return units * logistics->swap_time + km / logistics->speed;
}

static struct outlay swap_outlay(const struct plan_rules *rules, const struct plan_unit *unit,
                                 double travel_hours)
{
    return (struct outlay){ .units = 1,
                            .travel_hours = travel_hours,
                            .parts = unit->price,
                            .labour = unit->crew * rules->costs.labour *
                                      (rules->logistics.swap_time + travel_hours) };
}

static struct outlay outage_outlay(const struct plan_rules *rules, double hours, double customers)
{
    return (struct outlay){ .outages = 1,
                            .hours_down = hours,
                            .penalties = hours * customers * rules->costs.penalty };
}

struct outlay plan_failure(const struct plan_rules *rules, const struct plan_unit *unit)
{
    const struct logistics *logistics = &rules->logistics;
    const struct depot *depot = tour_nearest_depot(logistics, unit->where);
    double out = depot ? tour_km(logistics, depot->where, unit->where) / logistics->speed
                       : unit->travel_time;
    struct outlay outlay = swap_outlay(rules, unit, depot ? 2 * out : out);

    plan_add(&outlay, outage_outlay(rules, out + logistics->swap_time, unit->customers));
    return outlay;
}

static int compare_units(const void *left, const void *right)
{
    const struct plan_unit *a = left, *b = right;

    if (a->link != b->link)
        return a->link < b->link ? -1 : 1;
    return a->due != b->due ? (a->due < b->due ? -1 : 1)
                            : (a->owner > b->owner) - (a->owner < b->owner);
}

void plan_sort(struct plan_unit *units, size_t n)
{
    if (n)
        qsort(units, n, sizeof *units, compare_units);
}

/* A depot's crews work in parallel, and each takes the next tour when it is free. */
static double hours_down(const struct logistics *logistics, const struct tour *tours, size_t n)
{
    double longest = 0;

    for (size_t first = 0, end = 0; first < n; first = end) {
        size_t crews = tours[first].depot ? (size_t)tours[first].depot->crews : 1;
        double *busy = xcalloc(crews, sizeof *busy);

        for (; end < n && tours[end].depot == tours[first].depot; end++) {
            double *idlest = busy;

            for (size_t i = 1; i < crews; i++)
                idlest = busy[i] < *idlest ? &busy[i] : idlest;
            *idlest += plan_hours_down(logistics, (double)tours[end].stops.n,
                                       tour_km_between(logistics, &tours[end]));
            longest = fmax(longest, *idlest);
        }
        free(busy);
    }
    return longest;
}

static void add_visit(struct planner *p, size_t first, size_t n, double customers)
{
    struct plan *plan = p->plan;
    struct stop *stops = xcalloc(n, sizeof *stops);
    size_t before = plan->tours.n;
    struct visit visit = {
        .link = p->units[first].link, .first = first, .n = n, .date = p->units[first].due
    };

    for (size_t i = 0; i < n; i++) {
        stops[i] = (struct stop){ first + i, p->units[first + i].where };
        p->visit_of[first + i] = plan->visits.n;
    }
    tour_plan(p->logistics, stops, n, visit.date, &plan->tours);
    visit.outlay = outage_outlay(
        p->rules, hours_down(p->logistics, plan->tours.at + before, plan->tours.n - before),
        customers);
    VEC_PUSH(plan->visits, visit);
    free(stops);
}

static bool is_within_reach(const struct planner *p, double due, double date)
{
    return due <= date + p->reach;
}

static void visit_link(struct planner *p, enum strategy strategy, size_t first, size_t end)
{
    double customers = 0;

    for (size_t i = first; i < end; i++)
        customers = fmax(customers, p->units[i].customers);
    for (size_t next = first; first < end && p->units[first].due <= p->rules->horizon;
         first = next) {
        while (next < end && (strategy == STRATEGY_ALL ||
                              is_within_reach(p, p->units[next].due, p->units[first].due)))
            next++;
        add_visit(p, first, next - first, customers);
    }
}

static int compare_tours(const void *left, const void *right)
{
    const struct tour *a = left, *b = right;

    if (a->date != b->date)
        return a->date < b->date ? -1 : 1;
    return (a->stops.at[0].unit > b->stops.at[0].unit) -
           (a->stops.at[0].unit < b->stops.at[0].unit);
}

/* A crew with time to spare makes another link's visit too, if that is one tour and
 * near in time. */
static void extend_tour(struct planner *p, struct tour *tour, struct tour *end)
{
    size_t tried = 0;

    for (struct tour *other = tour + 1;
         other < end && tried < MOST_CANDIDATES && is_within_reach(p, other->date, tour->date);
         other++) {
        struct visit *visit = other->stops.n && other->depot == tour->depot
                                  ? &p->plan->visits.at[p->visit_of[other->stops.at[0].unit]]
                                  : NULL;

        if (!visit || visit->n != other->stops.n)
            continue;
        tried++;
        if ((other->date == tour->date ||
             is_within_reach(p, p->units[visit->first + visit->n - 1].due, tour->date)) &&
            tour_join(p->logistics, tour, other))
            visit->date = tour->date;
    }
}

static void join_tours(struct planner *p)
{
    tour_list *tours = &p->plan->tours;
    size_t kept = 0;

    VEC_SORT(*tours, compare_tours);
    VEC_EACH (tour, *tours) {
        if (tour->stops.n && tour->depot)
            extend_tour(p, tour, tours->at + tours->n);
        if (tour->stops.n)
            tours->at[kept++] = *tour;
    }
    tours->n = kept;
}

/* Its driving is shared evenly among its stops. */
static void book_tour(struct planner *p, const struct tour *tour)
{
    double driving =
        tour_total_km(p->logistics, tour) / p->logistics->speed / (double)tour->stops.n;

    VEC_EACH (stop, tour->stops) {
        const struct plan_unit *unit = &p->units[stop->unit];

        plan_add(
            &p->plan->visits.at[p->visit_of[stop->unit]].outlay,
            swap_outlay(p->rules, unit,
                        driving + (tour->depot ? 0 : unit->travel_time / (double)tour->stops.n)));
    }
}

void plan_make(const struct plan_rules *rules, enum strategy strategy,
               const struct plan_unit *units, size_t n, struct plan *plan)
{
    struct planner p = { rules,
                         &rules->logistics,
                         units,
                         xcalloc(n, sizeof(size_t)),
                         strategy == STRATEGY_WINDOW ? rules->window : 0,
                         plan };

    *plan = (struct plan){ 0 };
    for (size_t first = 0, end = 0; first < n; first = end) {
        while (end < n && units[end].link == units[first].link)
            end++;
        visit_link(&p, strategy, first, end);
    }
    join_tours(&p);
    VEC_EACH (tour, plan->tours)
        book_tour(&p, tour);
    VEC_EACH (visit, plan->visits)
        plan_add(&plan->total, visit->outlay);
    free(p.visit_of);
}

void plan_free(struct plan *plan)
{
    VEC_EACH (tour, plan->tours)
        VEC_FREE(tour->stops);
    VEC_FREE(plan->tours);
    VEC_FREE(plan->visits);
}
