#include "model/plan.h"

#include <math.h>

/* At most this many later tours are tried as an addition to one tour, which bounds the time. */
enum { MAX_CANDIDATES = 300 };

const char *const strategy_names[STRATEGIES + 1] = { "worn", "all", "window", NULL };

struct planner {
    const struct plan_rules *rules;
    const struct logistics *logistics;
    const struct plan_unit *units;
    size_t *visit_of; /* For each unit, the index of its visit. */
    double window;    /* How early a unit may be replaced, in order to share a visit or a tour. */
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
    double drive_out = unit->travel_time;
    double travel_hours = unit->travel_time;

    if (depot) {
        drive_out = tour_km(logistics, depot->where, unit->where) / logistics->speed;
        travel_hours = 2 * drive_out;
    }

    struct outlay outlay = swap_outlay(rules, unit, travel_hours);

    plan_add(&outlay, outage_outlay(rules, drive_out + logistics->swap_time, unit->customers));
    return outlay;
}

static int compare_units(const void *left, const void *right)
{
    const struct plan_unit *a = left;
    const struct plan_unit *b = right;

    if (a->link != b->link)
        return a->link < b->link ? -1 : 1;
    if (a->due != b->due)
        return a->due < b->due ? -1 : 1;
    return (a->owner > b->owner) - (a->owner < b->owner);
}

void plan_sort(struct plan_unit *units, size_t n)
{
    if (n)
        qsort(units, n, sizeof *units, compare_units);
}

/* Returns how long a link is down for one visit's tours, which are grouped by depot. All crews work
 * in parallel, and each tour goes to the crew of its depot that is free first. */
static double visit_hours_down(const struct logistics *logistics, const struct tour *tours,
                               size_t n)
{
    double longest = 0;

    for (size_t first = 0, end = 0; first < n; first = end) {
        size_t crews = tours[first].depot ? (size_t)tours[first].depot->crews : 1;
        double *busy = xcalloc(crews, sizeof *busy);

        for (; end < n && tours[end].depot == tours[first].depot; end++) {
            double *first_free = busy;

            for (size_t i = 1; i < crews; i++)
                if (busy[i] < *first_free)
                    first_free = &busy[i];
            *first_free += plan_hours_down(logistics, (double)tours[end].stops.n,
                                           tour_km_between(logistics, &tours[end]));
            longest = fmax(longest, *first_free);
        }
        free(busy);
    }
    return longest;
}

/* Adds a visit for n consecutive units, with its tours and the cost of its outage. */
static void add_visit(struct planner *p, size_t first, size_t n, double customers)
{
    struct plan *plan = p->plan;
    struct stop *stops = xcalloc(n, sizeof *stops);
    size_t first_tour = plan->tours.n;
    struct visit visit = {
        .link = p->units[first].link, .first = first, .n = n, .date = p->units[first].due
    };

    for (size_t i = 0; i < n; i++) {
        stops[i] = (struct stop){ .unit = first + i, .where = p->units[first + i].where };
        p->visit_of[first + i] = plan->visits.n;
    }
    tour_plan(p->logistics, stops, n, visit.date, &plan->tours);

    double hours_down =
        visit_hours_down(p->logistics, plan->tours.at + first_tour, plan->tours.n - first_tour);

    visit.outlay = outage_outlay(p->rules, hours_down, customers);
    VEC_PUSH(plan->visits, visit);
    free(stops);
}

static bool is_within_window(const struct planner *p, double due, double date)
{
    return due <= date + p->window;
}

/* Plans the visits to one link, whose units are those from `first` up to `end`. */
static void plan_link(struct planner *p, enum strategy strategy, size_t first, size_t end)
{
    double customers = 0;

    for (size_t i = first; i < end; i++)
        customers = fmax(customers, p->units[i].customers);
    while (first < end && p->units[first].due <= p->rules->horizon) {
        double date = p->units[first].due;
        size_t next = first;

        while (next < end &&
               (strategy == STRATEGY_ALL || is_within_window(p, p->units[next].due, date)))
            next++;
        add_visit(p, first, next - first, customers);
        first = next;
    }
}

static int compare_tours(const void *left, const void *right)
{
    const struct tour *a = left;
    const struct tour *b = right;

    if (a->date != b->date)
        return a->date < b->date ? -1 : 1;
    return (a->stops.at[0].unit > b->stops.at[0].unit) -
           (a->stops.at[0].unit < b->stops.at[0].unit);
}

static struct visit *visit_of_stop(const struct planner *p, const struct stop *stop)
{
    return &p->plan->visits.at[p->visit_of[stop->unit]];
}

/* Lets a crew with time to spare make later visits too. Such a visit must consist of one tour from
 * the same depot. If its date moves, all of its units must be due within the window. */
static void extend_tour(struct planner *p, struct tour *tour, struct tour *end)
{
    size_t tried = 0;

    for (struct tour *other = tour + 1; other < end && tried < MAX_CANDIDATES; other++) {
        if (!is_within_window(p, other->date, tour->date))
            break;
        if (other->stops.n == 0 || other->depot != tour->depot)
            continue;

        struct visit *visit = visit_of_stop(p, &other->stops.at[0]);

        if (visit->n != other->stops.n)
            continue;
        tried++;

        double last_due = p->units[visit->first + visit->n - 1].due;
        bool date_fits = other->date == tour->date || is_within_window(p, last_due, tour->date);

        if (date_fits && tour_join(p->logistics, tour, other))
            visit->date = tour->date;
    }
}

/* Sorts the tours by date, joins those that can be joined, and drops those that are left empty. */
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

/* Adds the cost of a tour's swaps to their visits. The travel is shared evenly among the stops. */
static void book_tour(struct planner *p, const struct tour *tour)
{
    double stops = (double)tour->stops.n;
    double driving = tour_total_km(p->logistics, tour) / p->logistics->speed / stops;

    VEC_EACH (stop, tour->stops) {
        const struct plan_unit *unit = &p->units[stop->unit];
        double travel_hours = driving;

        if (!tour->depot)
            travel_hours += unit->travel_time / stops;
        plan_add(&visit_of_stop(p, stop)->outlay, swap_outlay(p->rules, unit, travel_hours));
    }
}

void plan_make(const struct plan_rules *rules, enum strategy strategy,
               const struct plan_unit *units, size_t n, struct plan *plan)
{
    struct planner p = { .rules = rules,
                         .logistics = &rules->logistics,
                         .units = units,
                         .visit_of = xcalloc(n, sizeof(size_t)),
                         .window = strategy == STRATEGY_WINDOW ? rules->window : 0,
                         .plan = plan };

    *plan = (struct plan){ 0 };
    for (size_t first = 0, end = 0; first < n; first = end) {
        while (end < n && units[end].link == units[first].link)
            end++;
        plan_link(&p, strategy, first, end);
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
