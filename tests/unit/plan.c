#include "check.h"

#include "base/random.h"
#include "model/plan.h"

static struct point at_km(double km)
{
    return tour_point(0, km / 6371 * 180 / M_PI);
}

/* Merkle 2010, section 4.1. */
TEST(the_papers_downtimes)
{
    const struct logistics logistics = { .speed = 70, .swap_time = 2 };
    double worn = 25 * plan_hours_down(&logistics, 2, 200),
           all = 7 * plan_hours_down(&logistics, 6, 420);

    assert_near(worn, 171.43, 0.005);
    assert_near(all, 126, 1e-9);
    assert_near(1 - all / worn, 0.265, 5e-4);
}

/* With its amplifiers 84 km apart, each crew drives the paper's 420 km. */
TEST(two_crews_take_a_half_of_the_link_each)
{
    const struct depot depot = { "noc", at_km(6.5 * 84), 2 };
    const struct plan_rules rules = {
        .horizon = 100,
        .logistics = { .speed = 70,
                       .detour = 1,
                       .swap_time = 2,
                       .shift = 48,
                       .depots = { &depot, 1 } },
        .costs = { .labour = 10, .penalty = 1000 },
    };
    struct plan_unit units[12];
    struct plan plan;

    for (size_t i = 0; i < COUNT(units); i++)
        units[i] = (struct plan_unit){ .due = i ? INFINITY : 0,
                                       .where = at_km(84.0 * (double)(i + 1)),
                                       .price = 500,
                                       .crew = 1,
                                       .customers = 1 };
    plan_make(&rules, STRATEGY_ALL, units, COUNT(units), &plan);
    assert_int_equal(plan.tours.n, 2);
    assert_near(plan.total.hours_down, 18, 1e-6);
    assert_near(plan_cost(plan.total), 12 * 500 + 10 * (24 + 4 * 462.0 / 70) + 18000, 1e-3);
    assert_near(plan_failure(&rules, &units[0]).hours_down, 462.0 / 70 + 2, 1e-6);
    plan_free(&plan);
}

static void check_plan(const struct plan_rules *rules, enum strategy strategy,
                       const struct plan_unit *units, size_t n)
{
    int *swaps = xcalloc(n, sizeof *swaps);
    struct plan plan;

    plan_make(rules, strategy, units, n, &plan);
    VEC_EACH (tour, plan.tours) {
        struct tour furthest = { .depot = tour->depot, .stops = { .at = tour->stops.at, .n = 1 } };

        assert_true(!tour->depot ||
                    tour_hours(&rules->logistics, tour) <=
                        8 * ceil(tour_hours(&rules->logistics, &furthest) / 8) + 1e-9);
        VEC_EACH (stop, tour->stops) {
            double early = units[stop->unit].due - tour->date;

            swaps[stop->unit]++;
            assert_true(early >= 0 && (strategy == STRATEGY_ALL ||
                                       early <= (strategy == STRATEGY_WINDOW ? rules->window : 0)));
        }
    }
    for (size_t i = 0; i < n; i++)
        assert_in_range(swaps[i], units[i].due <= rules->horizon, 1);
    plan_free(&plan);
    free(swaps);
}

TEST(what_is_due_is_swapped_once_and_in_time_on_tours_that_fit)
{
    const struct depot depots[] = { { "a", tour_point(50, 8), 1 }, { "b", tour_point(52, 12), 3 } };
    struct plan_unit units[150];

    for (uint64_t seed = 1, round = 0; round < 40; round++) {
        const struct plan_rules rules = {
            .horizon = 8760,
            .window = 4000,
            .logistics = { .speed = 70,
                           .detour = 1.2,
                           .swap_time = 2,
                           .shift = 8,
                           .depots = { depots, round % 3 } },
            .costs = { .labour = 1, .penalty = 1 },
        };

        for (size_t i = 0; i < COUNT(units); i++) {
            units[i] = (struct plan_unit){ .link = random_next(&seed) % 40,
                                           .due = 1000 * (double)(random_next(&seed) % 20) };
            units[i].where = tour_point(i % 9 ? random_between(&seed, 49, 53) : NAN,
                                        8 + (double)units[i].link / 10);
        }
        plan_sort(units, COUNT(units));
        for (enum strategy strategy = 0; strategy < STRATEGIES; strategy++)
            check_plan(&rules, strategy, units, COUNT(units));
    }
}

SUITE(plan_suite, CASE(the_papers_downtimes), CASE(two_crews_take_a_half_of_the_link_each),
      CASE(what_is_due_is_swapped_once_and_in_time_on_tours_that_fit))
