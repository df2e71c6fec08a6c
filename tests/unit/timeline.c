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
        counted.cycles += was_on && state > STATE_ON;
        was_on = state ? state == STATE_ON : was_on;
        for (int64_t time = start; time < end; time++)
            ledger_spend(&counted, state, !silent[time]);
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

SUITE(timeline_suite, CASE(counters_beat_states_and_polls_beat_imports),
      CASE(a_state_seen_only_once_still_makes_a_cycle),
      CASE(random_histories_match_a_plain_count_and_their_windows_add_up))
