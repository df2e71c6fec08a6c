/* The replacement case study (Merkle 2010). Every policy is run against the same pumps and the
 * same fibre cuts. A link with a worn pump is visited at the end of the year, or during a cut.
 * Times are in hours from the start of a run. */
#include "base/random.h"
#include "base/units.h"
#include "model/plan.h"
#include "model/reliability.h"
#include "print.h"
#include "sim/pumps.h"
#include "sim/studies.h"
#include "sim/topology.h"
#include "text/words.h"

#define SALARY 36.19  /* For an hour of a technician's work. */
#define PRICE 11850.0 /* For an amplifier. */

/* The prior is learned again when it is this old. */
#define RELEARN_INTERVAL (3 * HOURS_PER_YEAR)

/* A policy is one of the planner's strategies, or no preventive replacement at all. */
enum { RUN_TO_FAILURE = STRATEGIES, POLICIES };

struct scenario {
    struct topology topology;
    struct plan_rules rules;
    double hours;        /* The length of a run. */
    double threshold;    /* A pump is worn from this current on, in mA. */
    double fit;          /* The rate of an amplifier's random failures. */
    double fibre_fit;    /* The rate of cuts, in FIT per km. */
    double splice_hours; /* The time to repair a cut. */
    double order_lead_time;
    double service_level; /* The probability that the spares last until an order arrives. */
    struct predictor *predictor;
};

/* The place of an amplifier in a hut. */
struct slot {
    size_t pump;   /* The pump in service, as an index into the run's pumps. */
    double worn;   /* The time at which that pump reaches the threshold. */
    uint64_t seed; /* Draws the slot's pumps, so that every policy gets the same sequence. */
    struct plan_unit unit;
};

struct run {
    const struct scenario *scenario;
    int policy;
    struct slot *slots;     /* One for each hut. */
    VEC(struct pump) pumps; /* Every pump installed so far, oldest first. */
    VEC(size_t) hut_of;     /* The hut of each pump. */
    double now;
    double learned_at; /* When the prior was last learned, or 0. */
    struct outlay outlay;
    double failures;
    double in_cuts; /* The number of visits made during a fibre cut. */
};

/* Puts a new pump in a hut, and marks its previous pump, if any, as removed. */
static void install(struct run *run, size_t hut)
{
    struct slot *slot = &run->slots[hut];
    struct pump pump = pump_new(random_next(&slot->seed), run->now, run->scenario->fit);

    if (run->pumps.n >= run->scenario->topology.huts.n && run->pumps.at)
        run->pumps.at[slot->pump].removed = run->now;
    slot->pump = run->pumps.n;
    slot->worn = pump_reaches(&pump, run->scenario->threshold);
    VEC_PUSH(run->pumps, pump);
    VEC_PUSH(run->hut_of, hut);
}

/* Returns the hours until a slot's pump is due, or 0 if it is worn already. Only the window
 * strategy uses a forecast. */
static double hours_until_due(struct run *run, const struct slot *slot)
{
    if (slot->worn <= run->now)
        return 0;
    if (run->policy != STRATEGY_WINDOW)
        return INFINITY;
    if (run->learned_at == 0 || run->now - run->learned_at > RELEARN_INTERVAL) {
        predictor_learn(run->scenario->predictor, run->pumps.at, run->pumps.n, run->now);
        run->learned_at = run->now;
    }

    const struct pump *pump = &run->pumps.at[slot->pump];
    double due = predictor_due(run->scenario->predictor, pump, run->scenario->threshold, run->now);

    return fmax(due, 1);
}

/* Adds the cost of a visit. During a cut the link is down anyway, so the visit is not an outage,
 * and only the downtime beyond the splice counts. */
static void add_visit_cost(struct run *run, struct outlay outlay, bool cut)
{
    if (cut) {
        double share = fmax(1 - run->scenario->splice_hours / outlay.hours_down, 0);

        outlay.hours_down *= share;
        outlay.penalties *= share;
        run->in_cuts++;
    }
    outlay.outages = cut ? 0 : 1;
    plan_add(&run->outlay, outlay);
}

/* Visits each of these links that has a worn pump, and swaps the pumps that the planner chooses. */
static void maintain(struct run *run, const struct fibre *links, size_t n_links, bool cut)
{
    VEC(struct plan_unit) units = { 0 };
    struct plan plan;

    if (run->policy == RUN_TO_FAILURE)
        return;
    for (const struct fibre *link = links; link < links + n_links; link++) {
        struct slot *first = run->slots + link->first;
        bool worn = false;

        for (size_t i = 0; i < link->n; i++)
            if (first[i].worn <= run->now)
                worn = true;
        for (size_t i = 0; worn && i < link->n; i++) {
            first[i].unit.due = hours_until_due(run, &first[i]);
            VEC_PUSH(units, first[i].unit);
        }
    }
    if (!units.n)
        return;
    plan_sort(units.at, units.n);
    plan_make(&run->scenario->rules, (enum strategy)run->policy, units.at, units.n, &plan);
    VEC_EACH (visit, plan.visits) {
        add_visit_cost(run, visit->outlay, cut);
        for (size_t i = 0; i < visit->n; i++) {
            const struct slot *slot = units.at[visit->first + i].owner;

            install(run, (size_t)(slot - run->slots));
        }
    }
    plan_free(&plan);
    VEC_FREE(units);
}

static struct run start_run(const struct scenario *scenario, int policy, uint64_t *seed)
{
    struct run run = { .scenario = scenario,
                       .policy = policy,
                       .slots = xcalloc(scenario->topology.huts.n, sizeof(struct slot)) };

    for (size_t i = 0; i < scenario->topology.huts.n; i++) {
        const struct hut *hut = &scenario->topology.huts.at[i];

        run.slots[i] = (struct slot){ .seed = random_next(seed),
                                      .unit = { .link = hut->link,
                                                .where = tour_point(hut->latitude, hut->longitude),
                                                .price = PRICE,
                                                .crew = 1,
                                                .customers = 1,
                                                .owner = &run.slots[i] } };
        install(&run, i);
    }
    return run;
}

static void simulate_day(struct run *run, uint64_t *seed)
{
    const struct scenario *scenario = run->scenario;

    run->now += 24;
    for (size_t i = 0; i < scenario->topology.huts.n; i++) {
        if (run->pumps.at[run->slots[i].pump].fails <= run->now) {
            plan_add(&run->outlay, plan_failure(&scenario->rules, &run->slots[i].unit));
            run->failures++;
            install(run, i);
        }
    }
    VEC_EACH (link, scenario->topology.links)
        if (random_between(seed, 0, 1e9) < 24 * link->km * scenario->fibre_fit)
            maintain(run, link, 1, true);
    if (fmod(run->now, HOURS_PER_YEAR) == 0)
        maintain(run, scenario->topology.links.at, scenario->topology.links.n, false);
}

static void free_run(struct run *run)
{
    free(run->slots);
    VEC_FREE(run->pumps);
    VEC_FREE(run->hut_of);
}

static void copy_ageing(struct sim_unit *unit, const struct pump *pump, double now)
{
    unit->age = now - pump->installed;
    unit->life = pump->life;
    unit->exponent = pump->exponent;
}

/* Adds the run's amplifiers to the world at their present ages. The pumps that were removed become
 * earlier units of the same positions. */
static void populate(struct world *world, const struct run *run)
{
    const struct topology *topology = &run->scenario->topology;
    size_t first = world->positions.n;

    for (size_t i = 0; i < topology->huts.n; i++) {
        const struct hut *hut = &topology->huts.at[i];
        struct position *position = equipment_add_amplifier(world, hut->name);
        struct site *site = &world->sites.at[position->site];

        copy_ageing(position->unit, &run->pumps.at[run->slots[i].pump], run->now);
        position->model = "edfa-redundant";
        site->link = topology->links.at[hut->link].name;
        site->latitude = hut->latitude;
        site->longitude = hut->longitude;
    }
    for (size_t i = 0; i < run->pumps.n; i++) {
        struct position earlier = world->positions.at[first + run->hut_of.at[i]];

        if (isinf(run->pumps.at[i].removed))
            continue;
        earlier.unit = arena_copy(&world->arena, earlier.unit, 1, sizeof *earlier.unit);
        earlier.serial = arena_printf(&world->arena, "SIM-P%05zu", i);
        earlier.until = run->pumps.at[i].removed - run->now;
        copy_ageing(earlier.unit, &run->pumps.at[i], run->now);
        VEC_PUSH(world->positions, earlier);
    }
    VEC_EACH (depot, topology->depots)
        VEC_PUSH(world->depots, *depot);
}

void study_neglected_link(struct world *world)
{
    struct scenario scenario = { .threshold = 664 };

    topology_of_link(&scenario.topology, &world->arena);

    struct run run = start_run(&scenario, RUN_TO_FAILURE, &world->seed);

    run.now = INFINITY;
    for (size_t i = 0; i < scenario.topology.huts.n; i++)
        run.now = fmin(run.now, run.slots[i].worn);
    populate(world, &run);
    free_run(&run);
    topology_free(&scenario.topology);
}

/* The sums over all runs of one policy. */
struct policy_totals {
    struct outlay outlay;
    double failures, in_cuts;
    /* The gap is the policy's cost minus the window strategy's cost in the same run. */
    double gap, gap_squared;
};

/* Returns the means of a policy over the runs, and the standard error of its mean gap. */
static json_t *view_policy(const struct scenario *scenario, int policy,
                           const struct policy_totals *totals, double runs)
{
    double stock =
        reliability_spares(totals->failures / runs / scenario->hours * scenario->order_lead_time,
                           scenario->service_level);
    double upkeep = (totals->outlay.parts + totals->outlay.labour) / runs +
                    cost_of_upkeep(0, 0, 0, PRICE, stock) * scenario->hours / HOURS_PER_YEAR;
    double variance = fmax(totals->gap_squared / runs - pow(totals->gap / runs, 2), 0);
    json_t *json = json_pack("{ss}", "name",
                             policy == RUN_TO_FAILURE ? "run-to-failure" : strategy_names[policy]);

    SET("units", json_of_number(totals->outlay.units / runs));
    SET("failures", json_of_number(totals->failures / runs));
    SET("outages", json_of_number(totals->outlay.outages / runs));
    SET("visits_in_cuts", json_of_number(totals->in_cuts / runs));
    SET("hours_down", json_of_number(totals->outlay.hours_down / runs));
    SET("stock", json_of_number(stock));
    SET("repair_cost", json_of_number(upkeep));
    SET("downtime_cost", json_of_number(totals->outlay.penalties / runs));
    SET("cost", json_of_number(upkeep + totals->outlay.penalties / runs));
    SET("standard_error",
        json_of_number(policy == STRATEGY_WINDOW ? NAN : sqrt(variance / (runs - 1))));
    return json;
}

static json_t *compare_policies(const struct scenario *scenario, int runs, struct world *world)
{
    static const int order[POLICIES] = { RUN_TO_FAILURE, STRATEGY_WORN, STRATEGY_ALL,
                                         STRATEGY_WINDOW };
    struct policy_totals totals[POLICIES] = { 0 };
    json_t *policies = json_array();

    for (int i = 0; i < runs; i++) {
        uint64_t shared = random_next(&world->seed);
        double cost[POLICIES];

        for (int policy = 0; policy < POLICIES; policy++) {
            uint64_t seed = shared;
            struct run run = start_run(scenario, policy, &seed);

            while (run.now < scenario->hours)
                simulate_day(&run, &seed);
            plan_add(&totals[policy].outlay, run.outlay);
            totals[policy].failures += run.failures;
            totals[policy].in_cuts += run.in_cuts;
            cost[policy] = plan_cost(run.outlay);
            if (i == 0 && policy == STRATEGY_WINDOW)
                populate(world, &run);
            free_run(&run);
        }
        for (int policy = 0; policy < POLICIES; policy++) {
            double gap = cost[policy] - cost[STRATEGY_WINDOW];

            totals[policy].gap += gap;
            totals[policy].gap_squared += pow(gap, 2);
        }
    }
    for (int i = 0; i < POLICIES; i++)
        json_array_append_new(policies, view_policy(scenario, order[i], &totals[order[i]], runs));
    return policies;
}

static void read_topology(const struct study_context *context, struct scenario *scenario)
{
    const char *sites = yaml_text(yaml_get(context->options, "sites"), NULL, context->err);
    const char *links = yaml_text(yaml_get(context->options, "links"), NULL, context->err);
    const struct yaml *named = yaml_get(context->options, "depots");
    struct logistics *logistics = &scenario->rules.logistics;
    struct arena *arena = &context->world->arena;

    if (sites && links)
        topology_load(&scenario->topology, sites, links, named, arena, context->err);
    else if (sites || links || named)
        diag_fail(context->err, NOWHERE, "a topology is two files; give both --sites and --links");
    else
        topology_of_link(&scenario->topology, arena);

    struct depot *depots = ARENA_NEW(arena, struct depot, scenario->topology.depots.n);

    logistics->depots.at = depots;
    VEC_EACH (depot, scenario->topology.depots)
        depots[logistics->depots.n++] = (struct depot){
            .name = depot->name, .where = tour_point(depot->latitude, depot->longitude), .crews = 2
        };
    /* On the paper's link, each of the two crews covers its half in a single trip. */
    if (!sites)
        logistics->shift = 48;
}

json_t *study_replacement(const struct study_context *context)
{
    const struct plan_settings *plan = &context->defaults->plan;
    struct scenario scenario = {
        .rules = { .window = in_hours(yaml_duration(yaml_get(context->options, "window"),
                                                    plan->window, 0, 100 * YEAR, context->err)),
                   .logistics = plan->logistics,
                   .costs = { .labour = SALARY,
                              .penalty = study_number(context, "penalty", 1200, 0, 1e9) } },
        .hours = HOURS_PER_YEAR * floor(study_number(context, "years", 30, 1, 100)),
        .threshold = study_number(context, "threshold", 660, PUMP_BOL + 1, PUMP_MAX),
        .fit = study_number(context, "fit", 2850, 0, 1e6),
        .fibre_fit = study_number(context, "fibre-fit", 380.22, 0, 1e4),
        .splice_hours = study_number(context, "splice-hours", 12, 0, 1000),
        .order_lead_time = in_hours(plan->order_lead_time),
        .service_level = plan->service_level,
        .predictor = predictor_new(),
    };
    json_t *json = NULL;

    read_topology(context, &scenario);

    int runs =
        (int)study_number(context, "runs", scenario.topology.links.n > 1 ? 20 : 100, 1, 100000);

    if (!diag_failed(context->err))
        json = json_pack("{sI sI sf si sf so}", "amplifiers", (json_int_t)scenario.topology.huts.n,
                         "links", (json_int_t)scenario.topology.links.n, "hours", scenario.hours,
                         "runs", runs, "threshold", scenario.threshold, "policies",
                         compare_policies(&scenario, runs, context->world));
    topology_free(&scenario.topology);
    predictor_free(scenario.predictor);
    return json;
}

void study_print_replacement(const json_t *results)
{
    const json_t *policies = member(results, "policies");
    struct print_table table =
        print_table_new(WORDS("STRATEGY", ">UNITS", ">FAILED", ">OUTAGES", ">IN CUTS",
                              ">HOURS DOWN", ">REPAIRS", ">DOWNTIME", ">COST", ">OVER WINDOW'S"));
    double window_cost = member_number(json_array_get(policies, POLICIES - 1), "cost");
    json_t *policy;
    size_t i;

    printf(
        "Simulated: %.0f amplifiers for %s, with a threshold of %g mA; the mean of %.0f runs.\n\n",
        member_number(results, "amplifiers"), print_hours(member_number(results, "hours")).text,
        member_number(results, "threshold"), member_number(results, "runs"));
    json_array_foreach (policies, i, policy) {
        print_cell(&table, "%s", member_text(policy, "name"));
        for (const char *const *key =
                 WORDS("units", "failures", "outages", "visits_in_cuts", "hours_down");
             *key; key++)
            print_cell(&table, "%.1f", member_number(policy, *key));
        for (const char *const *key = WORDS("repair_cost", "downtime_cost", "cost"); *key; key++)
            print_cell(&table, "%s", print_money(member_number(policy, *key)).text);
        if (isnan(member_number(policy, "standard_error")))
            print_cell(&table, "-");
        else
            print_cell(&table, "%+.1f ± %.1f %%",
                       100 * (member_number(policy, "cost") / window_cost - 1),
                       100 * member_number(policy, "standard_error") / window_cost);
    }
    print_table(&table);
    puts("Visits made in a fibre cut are no outage of their own. The ± is one standard error.");
}
