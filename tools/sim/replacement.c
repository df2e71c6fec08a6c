/* The replacement case study (Merkle 2010). Each policy meets the same pumps and the same cuts.
 * A link is visited at the year's end, or while its fibre is cut, if a pump on it is worn. */
#include "base/random.h"
#include "base/units.h"
#include "model/plan.h"
#include "model/reliability.h"
#include "print.h"
#include "sim/pumps.h"
#include "sim/studies.h"
#include "sim/topology.h"
#include "text/words.h"

#define SALARY 36.19
#define PRICE 11850.0

enum { RUN_TO_FAILURE = STRATEGIES, POLICIES };

struct scenario {
    struct topology topology;
    struct plan_rules rules;
    double hours, threshold, fit, fibre_fit, splice_hours, order_lead_time, service_level;
    struct seer *seer;
};

struct slot {
    size_t pump;
    double worn;
    uint64_t seed;
    struct plan_unit unit;
};

struct run {
    const struct scenario *s;
    int policy;
    struct slot *slots;     /* one for each hut */
    VEC(struct pump) pumps; /* all that there have been, oldest first */
    VEC(size_t) hut_of;     /* by pump */
    double now, learned_at;
    struct outlay outlay;
    double failures, in_cuts;
};

static void install(struct run *run, size_t hut)
{
    struct slot *slot = &run->slots[hut];
    struct pump pump = pump_new(random_next(&slot->seed), run->now, run->s->fit);

    if (run->pumps.n >= run->s->topology.huts.n && run->pumps.at)
        run->pumps.at[slot->pump].removed = run->now;
    slot->pump = run->pumps.n;
    slot->worn = pump_reaches(&pump, run->s->threshold);
    VEC_PUSH(run->pumps, pump);
    VEC_PUSH(run->hut_of, hut);
}

static double due_of(struct run *run, const struct slot *slot)
{
    if (slot->worn <= run->now)
        return 0;
    if (run->policy != STRATEGY_WINDOW)
        return INFINITY;
    if (run->learned_at == 0 || run->now - run->learned_at > 3 * HOURS_PER_YEAR) {
        seer_learn(run->s->seer, run->pumps.at, run->pumps.n, run->now);
        run->learned_at = run->now;
    }
    return fmax(seer_due(run->s->seer, &run->pumps.at[slot->pump], run->s->threshold, run->now), 1);
}

/* While the fibre is being spliced, the link is down anyway. */
static void book_visit(struct run *run, struct outlay outlay, bool cut)
{
    double share = cut ? fmax(1 - run->s->splice_hours / outlay.hours_down, 0) : 1;

    outlay.hours_down *= share;
    outlay.penalties *= share;
    outlay.outages = !cut;
    run->in_cuts += cut;
    plan_add(&run->outlay, outlay);
}

static void maintain(struct run *run, const struct fibre *links, size_t n_links, bool cut)
{
    VEC(struct plan_unit) units = { 0 };
    struct plan plan;

    for (const struct fibre *link = links; link < links + n_links && run->policy != RUN_TO_FAILURE;
         link++) {
        struct slot *first = run->slots + link->first;
        bool worn = false;

        for (size_t i = 0; i < link->n; i++)
            worn |= first[i].worn <= run->now;
        for (size_t i = 0; worn && i < link->n; i++) {
            first[i].unit.due = due_of(run, &first[i]);
            VEC_PUSH(units, first[i].unit);
        }
    }
    if (!units.n)
        return;
    plan_sort(units.at, units.n);
    plan_make(&run->s->rules, (enum strategy)run->policy, units.at, units.n, &plan);
    VEC_EACH (visit, plan.visits) {
        book_visit(run, visit->outlay, cut);
        for (size_t i = 0; i < visit->n; i++)
            install(run,
                    (size_t)((const struct slot *)units.at[visit->first + i].owner - run->slots));
    }
    plan_free(&plan);
    VEC_FREE(units);
}

static struct run start_run(const struct scenario *s, int policy, uint64_t *seed)
{
    struct run run = { .s = s,
                       .policy = policy,
                       .slots = xcalloc(s->topology.huts.n, sizeof(struct slot)) };

    for (size_t i = 0; i < s->topology.huts.n; i++) {
        const struct hut *hut = &s->topology.huts.at[i];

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

static void live_a_day(struct run *run, uint64_t *seed)
{
    const struct scenario *s = run->s;

    run->now += 24;
    for (size_t i = 0; i < s->topology.huts.n; i++) {
        if (run->pumps.at[run->slots[i].pump].fails <= run->now) {
            plan_add(&run->outlay, plan_failure(&s->rules, &run->slots[i].unit));
            run->failures++;
            install(run, i);
        }
    }
    VEC_EACH (link, s->topology.links)
        if (random_between(seed, 0, 1e9) < 24 * link->km * s->fibre_fit)
            maintain(run, link, 1, true);
    if (fmod(run->now, HOURS_PER_YEAR) == 0)
        maintain(run, s->topology.links.at, s->topology.links.n, false);
}

static void free_run(struct run *run)
{
    free(run->slots);
    VEC_FREE(run->pumps);
    VEC_FREE(run->hut_of);
}

static void age_as(struct machine *machine, const struct pump *pump, double now)
{
    machine->age = now - pump->born;
    machine->life = pump->life;
    machine->power = pump->power;
}

/* The world becomes the run as it stands, with the pumps that have been taken out as its past. */
static void populate(struct world *world, const struct run *run)
{
    const struct topology *topology = &run->s->topology;
    size_t first = world->positions.n;

    for (size_t i = 0; i < topology->huts.n; i++) {
        const struct hut *hut = &topology->huts.at[i];
        struct position *position = equipment_add_amplifier(world, hut->name);
        struct site *site = &world->sites.at[position->site];

        age_as(position->machine, &run->pumps.at[run->slots[i].pump], run->now);
        position->model = "edfa-redundant";
        site->link = topology->links.at[hut->link].name;
        site->latitude = hut->latitude;
        site->longitude = hut->longitude;
    }
    for (size_t i = 0; i < run->pumps.n; i++) {
        struct position earlier = world->positions.at[first + run->hut_of.at[i]];

        if (isinf(run->pumps.at[i].removed))
            continue;
        earlier.machine = arena_copy(&world->arena, earlier.machine, 1, sizeof *earlier.machine);
        earlier.serial = arena_printf(&world->arena, "SIM-P%05zu", i);
        earlier.until = run->pumps.at[i].removed - run->now;
        age_as(earlier.machine, &run->pumps.at[i], run->now);
        VEC_PUSH(world->positions, earlier);
    }
    VEC_EACH (depot, topology->depots)
        VEC_PUSH(world->depots, *depot);
}

void study_neglected_link(struct world *world)
{
    struct scenario s = { .threshold = 664 };

    topology_of_link(&s.topology, &world->arena);

    struct run run = start_run(&s, RUN_TO_FAILURE, &world->seed);

    run.now = INFINITY;
    for (size_t i = 0; i < s.topology.huts.n; i++)
        run.now = fmin(run.now, run.slots[i].worn);
    populate(world, &run);
    free_run(&run);
    topology_free(&s.topology);
}

struct tally_of_runs {
    struct outlay outlay;
    double failures, in_cuts;
    double gap, gap_squared; /* of its cost over the window strategy's, in the same run */
};

static json_t *view_policy(const struct scenario *s, int policy, const struct tally_of_runs *t,
                           double runs)
{
    double stock =
        reliability_spares(t->failures / runs / s->hours * s->order_lead_time, s->service_level);
    double upkeep = (t->outlay.parts + t->outlay.labour) / runs +
                    cost_of_upkeep(0, 0, 0, PRICE, stock) * s->hours / HOURS_PER_YEAR;
    double spread = fmax(t->gap_squared / runs - pow(t->gap / runs, 2), 0);
    json_t *json = json_pack("{ss}", "name",
                             policy == RUN_TO_FAILURE ? "run-to-failure" : strategy_names[policy]);

    SET("units", json_of_number(t->outlay.units / runs));
    SET("failures", json_of_number(t->failures / runs));
    SET("outages", json_of_number(t->outlay.outages / runs));
    SET("visits_in_cuts", json_of_number(t->in_cuts / runs));
    SET("hours_down", json_of_number(t->outlay.hours_down / runs));
    SET("stock", json_of_number(stock));
    SET("repair_cost", json_of_number(upkeep));
    SET("downtime_cost", json_of_number(t->outlay.penalties / runs));
    SET("cost", json_of_number(upkeep + t->outlay.penalties / runs));
    SET("standard_error",
        json_of_number(policy == STRATEGY_WINDOW ? NAN : sqrt(spread / (runs - 1))));
    return json;
}

static json_t *compare_policies(const struct scenario *s, int runs, struct world *world)
{
    static const int order[POLICIES] = { RUN_TO_FAILURE, STRATEGY_WORN, STRATEGY_ALL,
                                         STRATEGY_WINDOW };
    struct tally_of_runs daily_sums[POLICIES] = { 0 };
    json_t *policies = json_array();

    for (int i = 0; i < runs; i++) {
        uint64_t shared = random_next(&world->seed);
        double cost[POLICIES];

        for (int policy = 0; policy < POLICIES; policy++) {
            uint64_t seed = shared;
            struct run run = start_run(s, policy, &seed);

            while (run.now < s->hours)
                live_a_day(&run, &seed);
            plan_add(&daily_sums[policy].outlay, run.outlay);
            daily_sums[policy].failures += run.failures;
            daily_sums[policy].in_cuts += run.in_cuts;
            cost[policy] = plan_cost(run.outlay);
            if (i == 0 && policy == STRATEGY_WINDOW)
                populate(world, &run);
            free_run(&run);
        }
        for (int policy = 0; policy < POLICIES; policy++) {
            daily_sums[policy].gap += cost[policy] - cost[STRATEGY_WINDOW];
            daily_sums[policy].gap_squared += pow(cost[policy] - cost[STRATEGY_WINDOW], 2);
        }
    }
    for (int i = 0; i < POLICIES; i++)
        json_array_append_new(policies, view_policy(s, order[i], &daily_sums[order[i]], runs));
    return policies;
}

static void read_topology(const struct inquiry *inquiry, struct scenario *s)
{
    const char *sites = yaml_text(yaml_get(inquiry->options, "sites"), NULL, inquiry->err),
               *links = yaml_text(yaml_get(inquiry->options, "links"), NULL, inquiry->err);
    const struct yaml *named = yaml_get(inquiry->options, "depots");
    struct logistics *logistics = &s->rules.logistics;
    struct arena *arena = &inquiry->world->arena;

    if (sites && links)
        topology_load(&s->topology, sites, links, named, arena, inquiry->err);
    else if (sites || links || named)
        diag_fail(inquiry->err, NOWHERE, "a topology is two files; give both --sites and --links");
    else
        topology_of_link(&s->topology, arena);

    struct depot *depots = ARENA_NEW(arena, struct depot, s->topology.depots.n);

    logistics->depots.at = depots;
    VEC_EACH (depot, s->topology.depots)
        depots[logistics->depots.n++] =
            (struct depot){ depot->name, tour_point(depot->latitude, depot->longitude), 2 };
    /* On the paper's link, each crew does its half in one go. */
    logistics->shift = sites ? logistics->shift : 48;
}

json_t *study_replacement(const struct inquiry *inquiry)
{
    const struct plan_settings *plan = &inquiry->defaults->plan;
    struct scenario s = {
        .rules = { .window = in_hours(yaml_duration(yaml_get(inquiry->options, "window"),
                                                    plan->window, 0, 100 * YEAR, inquiry->err)),
                   .logistics = plan->logistics,
                   .costs = { .labour = SALARY,
                              .penalty = study_number(inquiry, "penalty", 1200, 0, 1e9) } },
        .hours = HOURS_PER_YEAR * floor(study_number(inquiry, "years", 30, 1, 100)),
        .threshold = study_number(inquiry, "threshold", 660, PUMP_BOL + 1, PUMP_MAX),
        .fit = study_number(inquiry, "fit", 2850, 0, 1e6),
        .fibre_fit = study_number(inquiry, "fibre-fit", 380.22, 0, 1e4),
        .splice_hours = study_number(inquiry, "splice-hours", 12, 0, 1000),
        .order_lead_time = in_hours(plan->order_lead_time),
        .service_level = plan->service_level,
        .seer = seer_new(),
    };
    json_t *json = NULL;

    read_topology(inquiry, &s);

    int runs = (int)study_number(inquiry, "runs", s.topology.links.n > 1 ? 20 : 100, 1, 100000);

    if (!diag_failed(inquiry->err))
        json =
            json_pack("{sI sI sf si sf so}", "amplifiers", (json_int_t)s.topology.huts.n, "links",
                      (json_int_t)s.topology.links.n, "hours", s.hours, "runs", runs, "threshold",
                      s.threshold, "policies", compare_policies(&s, runs, inquiry->world));
    topology_free(&s.topology);
    free(s.seer);
    return json;
}

void study_print_replacement(const json_t *results)
{
    const json_t *policies = member(results, "policies");
    struct print_table table =
        print_table_new(WORDS("STRATEGY", ">UNITS", ">FAILED", ">OUTAGES", ">IN CUTS",
                              ">HOURS DOWN", ">REPAIRS", ">DOWNTIME", ">COST", ">OVER WINDOW'S"));
    double ours = member_number(json_array_get(policies, POLICIES - 1), "cost");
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
            print_cell(&table, "%+.1f ± %.1f %%", 100 * (member_number(policy, "cost") / ours - 1),
                       100 * member_number(policy, "standard_error") / ours);
    }
    print_table(&table);
    puts("Visits made in a fibre cut are no outage of their own. The ± is one standard error.");
}
