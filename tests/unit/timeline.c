#include "check.h"

#include "base/random.h"
#include "model/timeline.h"

enum { LENGTH = 200 };

static struct ledger sum(const struct timeline *timeline, int64_t from, int64_t to)
{
    struct ledger ledger = { 0 };

    timeline_sum(timeline, from, to, 0, &ledger);
    return ledger;
}

static void assert_ledger(struct ledger got, struct ledger want)
{
    assert_memory_equal(&got, &want, sizeof got);
}

TEST(counters_beat_states_and_polls_beat_imports)
{
    struct timeline timeline = { 0 };

    VEC_PUSH(timeline.spans[SOURCE_IMPORTED_STATE], (struct span){ 0, 400, .state = STATE_OFF });
    timeline_add_polled(&timeline, 100, 250, STATE_ON);
    timeline_add_polled(&timeline, 250, 400, STATE_SLEEP);
    VEC_PUSH(timeline.spans[SOURCE_IMPORTED_COUNTER],
             (struct span){ 200, 400, .sleep = 100, .cycles = 8 });
    VEC_PUSH(timeline.spans[SOURCE_POLLED_COUNTER],
             (struct span){ 300, 400, .sleep = 10, .cycles = 1 });
    assert_ledger(
        sum(&timeline, 0, 500),
        (struct ledger){
            .on = 100 + 50 + 90, .sleep = 50 + 10, .off = 100, .cycles = 4 + 1, .counted = 200 });
    timeline_free(&timeline);
}

TEST(a_state_seen_only_once_still_makes_a_cycle)
{
    struct timeline timeline = { 0 };

    VEC_PUSH(timeline.silences, (struct interval){ 10, 50 });
    timeline_add_polled(&timeline, 0, 10, STATE_ON);
    timeline_add_polled(&timeline, 10, 50, STATE_SLEEP);
    timeline_add_polled(&timeline, 50, 60, STATE_ON);
    assert_ledger(sum(&timeline, 0, 100), (struct ledger){ .on = 20, .cycles = 1 });
    timeline_free(&timeline);
}

TEST(an_import_follows_the_last_poll_before_a_silence)
{
    struct timeline timeline = { 0 };

    VEC_PUSH(timeline.silences, (struct interval){ 10, 50 });
    timeline_add_polled(&timeline, 0, 10, STATE_SLEEP);
    timeline_add_polled(&timeline, 10, 60, STATE_ON);
    VEC_PUSH(timeline.spans[SOURCE_IMPORTED_STATE], (struct span){ 5, 55, .state = STATE_SLEEP });
    assert_int_equal(sum(&timeline, 0, 100).cycles, 1);
    assert_int_equal(sum(&timeline, 0, 30).cycles + sum(&timeline, 30, 100).cycles, 1);

    /* The counter was last read by that poll, so it does not include the imported change. */
    VEC_PUSH(timeline.spans[SOURCE_POLLED_COUNTER], (struct span){ 0, 10, .sleep = 9 });
    assert_int_equal(sum(&timeline, 0, 100).cycles, 1);
    timeline_free(&timeline);
}

static int64_t below(uint64_t *seed, int64_t limit)
{
    return (int64_t)(random_next(seed) % (uint64_t)limit);
}

/* Builds a random history, and counts it one millisecond at a time. */
static struct ledger random_history(uint64_t *seed, struct timeline *timeline)
{
    struct ledger counted = { 0 };
    bool silent[LENGTH + 20] = { false }, was_on = false;

    for (int64_t start = below(seed, 40), end; start < LENGTH; start = end + 1 + below(seed, 60)) {
        end = start + 1 + below(seed, 19);
        VEC_PUSH(timeline->silences, (struct interval){ start, end });
        memset(silent + start, true, (size_t)(end - start));
    }
    for (int64_t start = 0, end; start < LENGTH; start = end) {
        enum state state = (enum state)below(seed, STATES);

        end = start + 1 + below(seed, 20);
        end = MIN(end, LENGTH);
        timeline_add_polled(timeline, start, end, state);
        if (was_on && state > STATE_ON)
            counted.cycles++;
        if (state != STATE_UNKNOWN)
            was_on = state == STATE_ON;
        for (int64_t time = start; time < end; time++)
            if (!silent[time])
                ledger_spend(&counted, state, 1);
    }
    return counted;
}

TEST(random_histories_match_a_plain_count_and_their_windows_add_up)
{
    for (uint64_t round = 0; round < 2000; round++) {
        struct timeline timeline = { 0 };
        uint64_t seed = round;
        struct ledger counted = random_history(&seed, &timeline), halves[2] = { { 0 } };
        int64_t cut = below(&seed, LENGTH), start = below(&seed, LENGTH / 2);

        assert_ledger(sum(&timeline, 0, LENGTH), counted);
        VEC_PUSH(timeline.spans[SOURCE_IMPORTED_COUNTER],
                 (struct span){ start, start + 77, .sleep = 31, .off = 5, .cycles = 7 });
        timeline_sum(&timeline, 0, LENGTH, LENGTH / 2, halves);
        assert_ledger(ledger_plus(sum(&timeline, 0, cut), sum(&timeline, cut, LENGTH)),
                      sum(&timeline, 0, LENGTH));
        assert_ledger(ledger_plus(halves[0], halves[1]), sum(&timeline, 0, LENGTH));
        timeline_free(&timeline);
    }
}

TEST(the_figures_of_a_window_are_those_of_a_difference_of_ledgers)
{
    const struct ledger earlier = { .on = 5 * HOUR, .cycles = 1 };
    const struct ledger later = {
        .on = 23 * HOUR, .sleep = 4 * HOUR, .off = 2 * HOUR, .cycles = 4, .counted = DAY
    };
    const struct ledger empty = { 0 };
    struct ledger window = ledger_minus(later, earlier);

    assert_near(ledger_tau_sleep(&window), 0.25, 1e-12);
    assert_near(ledger_f_tr(&window), 0.125, 1e-12);
    assert_true(ledger_cycles_exact(&window));
    assert_false(ledger_cycles_exact(&later));
    assert_false(ledger_cycles_exact(&empty));
    assert_near(ledger_tau_sleep(&empty), NAN, 0);
}

/* An edited database can hold spans that overlap, run backwards or have impossible totals. They
 * must not trip an assertion, and no time may be counted twice. */
TEST(malformed_spans_are_never_counted_twice)
{
    for (uint64_t seed = 1, round = 0; round < 2000; round++) {
        struct timeline timeline = { 0 };

        for (int i = 0; i < 12; i++) {
            struct span span = { .start = below(&seed, LENGTH) - 20 };
            int64_t source = below(&seed, SOURCES);

            span.end = span.start + below(&seed, 60) - 10;
            span.state = (enum state)below(&seed, STATES + 2);
            span.sleep = below(&seed, 200) - 50;
            span.off = below(&seed, 200) - 50;
            span.cycles = below(&seed, 6) - 3;
            VEC_PUSH(timeline.spans[source], span);
        }

        struct ledger ledger = sum(&timeline, 0, LENGTH);

        assert_in_range(ledger_observed(&ledger), ledger.counted, LENGTH);
        timeline_free(&timeline);
    }
}

SUITE(timeline_suite, CASE(counters_beat_states_and_polls_beat_imports),
      CASE(a_state_seen_only_once_still_makes_a_cycle),
      CASE(an_import_follows_the_last_poll_before_a_silence),
      CASE(random_histories_match_a_plain_count_and_their_windows_add_up),
      CASE(the_figures_of_a_window_are_those_of_a_difference_of_ledgers),
      CASE(malformed_spans_are_never_counted_twice))
