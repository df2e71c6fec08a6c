/* The record of the clock, its corrections, and what an unconfirmed jump holds back. */
#include "fixture.h"

#include "alarm/shelves.h"
#include "model/clock_correction.h"
#include "model/clock_verdict.h"

/* The clock was right until this time, in 2031. */
#define T (22440 * DAY)

/* A history, as the times at which its runs began and ended. */
struct run {
    int64_t start, end;
};

static struct clock_record record_of(const struct run *runs)
{
    struct clock_record record = { 0 };

    for (; runs->end; runs++) {
        clock_record_resume(&record, runs->start);
        record.latest = runs->end;
    }
    return record;
}

#define RECORD(...) record_of((const struct run[]){ __VA_ARGS__, { 0 } })
#define OLD_RUN                                                                                    \
    {                                                                                              \
        T - 100 * DAY, T                                                                           \
    }

TEST(a_jump_is_confirmed_once_it_has_lasted_across_restarts)
{
    struct clock_record record = RECORD(OLD_RUN, { T + MINUTE, T + HOUR });

    assert_int_equal(record.jumps.n, 0);
    assert_true(clock_record_resume(&record, T + YEAR));
    record.latest += 10 * HOUR;
    assert_true(clock_record_resume(&record, record.latest + 2 * HOUR));
    assert_int_equal(clock_record_unconfirmed(&record).total, YEAR + HOUR);
    record.latest += 2 * HOUR;
    assert_int_equal(clock_record_unconfirmed(&record).total, YEAR - HOUR);
    assert_int_equal(clock_record_unconfirmed(&record).remaining, 12 * HOUR);
    record.latest += 12 * HOUR;
    assert_int_equal(clock_record_unconfirmed(&record).total, 0);
    VEC_FREE(record.jumps);
}

TEST(an_accepted_jump_is_confirmed_and_is_not_taken_back_unasked)
{
    struct clock_record record = RECORD(OLD_RUN, { T + YEAR, T + YEAR + HOUR });

    clock_record_accept(&record);
    assert_int_equal(clock_record_unconfirmed(&record).total, 0);
    assert_int_equal(clock_correction_plan(&record, T + DAY, false).shifts.n, 0);

    struct clock_correction correction = clock_correction_plan(&record, T + DAY, true);

    assert_int_equal(clock_correction_apply(&correction, T + YEAR), T + DAY - HOUR);
    VEC_FREE(correction.shifts);
    VEC_FREE(record.jumps);
}

enum who { NOBODY, OPERATOR, ITSELF };

TEST(a_correction_ends_the_history_at_the_system_time)
{
    /* clang-format off */
    static const struct {
        const char *name;
        struct run runs[5];
        int64_t system;
        enum who who;   /* Who can bring the correction about. */
        int64_t began;  /* When the corrected history began. */
        int64_t loss;
    } rows[] = {
        { "a right clock", { OLD_RUN }, T + YEAR, NOBODY, 0, 0 },
        { "a little behind", { OLD_RUN }, T - 4 * MINUTE, NOBODY, 0, 0 },
        { "reset to 2000", { OLD_RUN }, 30 * YEAR, NOBODY, 0, 0 },
        { "a year ahead", { OLD_RUN, { T + YEAR, T + YEAR + HOUR } },
          T + 2 * HOUR, ITSELF, T - 100 * DAY, 0 },
        { "a year ahead for weeks", { OLD_RUN, { T + YEAR, T + YEAR + 50 * DAY } },
          T + 51 * DAY, ITSELF, T - 100 * DAY, 0 },
        { "two wrong runs", { OLD_RUN, { T + YEAR, T + YEAR + HOUR }, { T + 9 * YEAR, T + 9 * YEAR + HOUR } },
          T + 3 * HOUR, ITSELF, T - 100 * DAY, 0 },
        { "hours ahead for days", { OLD_RUN, { T + 5 * HOUR + MINUTE, T + 3 * DAY } },
          T + 3 * DAY - 5 * HOUR, ITSELF, T - 100 * DAY, 0 },
        { "behind by as much as an old gap", { { T - 200 * DAY, T - 100 * DAY - 5 * HOUR }, OLD_RUN },
          T - 5 * HOUR, OPERATOR, T - 200 * DAY, 5 * HOUR },
        { "in a gap, with no room for the runs since", { { T - 200 * DAY, T - 160 * DAY }, OLD_RUN },
          T - 150 * DAY, OPERATOR, T - 200 * DAY, 90 * DAY },
        { "a month behind", { OLD_RUN }, T - 30 * DAY, OPERATOR, T - 100 * DAY, 30 * DAY },
        { "a month behind after a wrong run", { OLD_RUN, { T + 9 * YEAR, T + 9 * YEAR + HOUR } },
          T - 30 * DAY, OPERATOR, T - 100 * DAY, 30 * DAY + HOUR },
        { "ahead from the first start", { { T + YEAR, T + YEAR + HOUR } }, T, ITSELF, T - HOUR, 0 },
        { "the same for days", { { T + YEAR, T + YEAR + 3 * DAY } }, T, OPERATOR, T - 3 * DAY, 0 },
        { "a new history, and a clock from before the release", { { T, T + HOUR } },
          FIRST_RELEASE_TIME - DAY, OPERATOR, FIRST_RELEASE_TIME - DAY - HOUR, 0 },
        { "1970 and then 2000 from the first start", { { MINUTE, HOUR }, { 30 * YEAR, 30 * YEAR + MINUTE } },
          T, ITSELF, T - HOUR, 0 },
    };
    /* clang-format on */

    for (size_t i = 0; i < 2 * COUNT(rows); i++) {
        __typeof__(rows[0]) *row = &rows[i / 2];
        bool accepted = i % 2;
        struct clock_record record = record_of(row->runs);
        struct clock_correction correction = clock_correction_plan(&record, row->system, accepted);
        struct clock_record after = clock_correction_record(&correction, &record);
        int64_t untouched = clock_correction_earliest(&correction) - 1;

        if ((correction.shifts.n > 0) != (row->who == ITSELF || (row->who == OPERATOR && accepted)))
            fail_msg("%s: %zu shifts", row->name, correction.shifts.n);
        if (correction.shifts.n > 0) {
            check_near(row->name, (double)after.latest, (double)row->system, 0);
            check_near(row->name, (double)after.began, (double)row->began, SECOND);
            check_near(row->name, (double)clock_correction_loss(&correction, &record),
                       (double)row->loss, SECOND);
            assert_int_equal(clock_correction_apply(&correction, untouched), untouched);
        }
        VEC_FREE(correction.shifts);
        VEC_FREE(record.jumps);
        VEC_FREE(after.jumps);
    }
}

TEST(a_correction_keeps_true_downtime_within_the_wrong_period)
{
    struct clock_record record =
        RECORD(OLD_RUN, { T + YEAR, T + YEAR + DAY }, { T + YEAR + 3 * DAY, T + YEAR + 4 * DAY });
    struct clock_correction correction = clock_correction_plan(&record, T + 5 * DAY, false);

    assert_int_equal(clock_correction_apply(&correction, T + YEAR), T + DAY);
    assert_int_equal(clock_correction_apply(&correction, T + YEAR + 3 * DAY), T + 4 * DAY);
    assert_int_equal(clock_correction_apply(&correction, T + HOUR), T + HOUR);
    assert_int_equal(clock_correction_apply(&correction, T + 100 * DAY), T + DAY);
    VEC_FREE(correction.shifts);
    VEC_FREE(record.jumps);
}

/* Starts by that system time, as the daemon does, and runs for a while. */
static void boot(struct clock_record *record, int64_t system, int64_t duration, bool accepted)
{
    struct clock_correction correction = clock_correction_plan(record, system, accepted);
    struct clock_record after = clock_correction_record(&correction, record);

    clock_correction_remember(&correction, after.latest, accepted, record);
    after.setbacks = record->setbacks;
    VEC_FREE(record->jumps);
    *record = after;
    clock_record_resume(record, system);
    record->latest += duration;
    VEC_FREE(correction.shifts);
}

TEST(a_correction_that_trusted_a_slow_clock_is_reversed)
{
    /* clang-format off */
    static const struct {
        const char *name;
        struct run runs[6]; /* By the system clock. */
        int64_t began, first_jump_ends; /* Afterwards. The latter is 0 if there is no jump. */
    } rows[] = {
        { "a new history", { { T, T + HOUR }, { T + HOUR - 8 * DAY, T + 2 * HOUR - 8 * DAY },
          { T + 2 * HOUR, T + 3 * HOUR } }, T, 0 },
        { "slow for a week", { { T, T + HOUR }, { T + HOUR - 8 * DAY, T - DAY },
          { T + 7 * DAY + HOUR, T + 8 * DAY } }, T, T + 7 * DAY + HOUR },
        { "slow, and then slower", { { T, T + HOUR }, { T + HOUR - DAY, T + 2 * HOUR - DAY },
          { T + 2 * HOUR - YEAR, T + 3 * HOUR - YEAR }, { T + 3 * HOUR, T + DAY } }, T, 0 },
        { "into true downtime", { OLD_RUN, { T + 40 * DAY, T + 43 * DAY }, { T + 13 * DAY, T + 14 * DAY },
          { T + 44 * DAY, T + 45 * DAY } }, T - 100 * DAY, T + 40 * DAY },
        { "by all of the downtime", { OLD_RUN, { T + 5 * HOUR, T + 3 * DAY },
          { T + 3 * DAY - 5 * HOUR, T + 4 * DAY - 5 * HOUR }, { T + 4 * DAY, T + 5 * DAY } },
          T - 100 * DAY, T + 5 * HOUR },
        { "shorter downtime is no return", { { T + 8 * DAY, T + 8 * DAY + HOUR }, { T + HOUR, T + DAY },
          { T + 8 * DAY, T + 9 * DAY } }, T, T + 8 * DAY },
        { "nor is longer downtime", { { T + 8 * DAY, T + 8 * DAY + HOUR }, { T + HOUR, T + DAY },
          { T + 10 * DAY, T + 11 * DAY } }, T, T + 10 * DAY },
        { "an old correction is final", { { T + 8 * DAY, T + 8 * DAY + HOUR }, { T + HOUR, T + 31 * DAY },
          { T + 39 * DAY, T + 40 * DAY } }, T, T + 39 * DAY },
        { "far ahead again after days", { OLD_RUN, { T + YEAR, T + YEAR + HOUR }, { T + HOUR, T + 2 * DAY },
          { T + YEAR + 2 * DAY, T + YEAR + 3 * DAY } }, T - 100 * DAY, T + YEAR + 2 * DAY },
        { "ahead at every other boot", { OLD_RUN, { T + YEAR, T + YEAR + HOUR }, { T + HOUR, T + 2 * HOUR },
          { T + YEAR + 2 * HOUR, T + YEAR + 3 * HOUR }, { T + 3 * HOUR, T + DAY } }, T - 100 * DAY, 0 },
    };
    /* clang-format on */

    for (size_t i = 0; i < COUNT(rows); i++) {
        struct clock_record record = { 0 };

        for (const struct run *run = rows[i].runs; run->end; run++)
            boot(&record, run->start, run->end - run->start, false);
        check_near(rows[i].name, (double)record.began, (double)rows[i].began, SECOND);
        check_near(rows[i].name, record.jumps.n ? (double)record.jumps.at[0].to : 0,
                   (double)rows[i].first_jump_ends, SECOND);
        clock_record_free(&record);
    }
}

TEST(a_correction_that_an_operator_accepted_is_final)
{
    struct clock_record record = RECORD({ T, T + HOUR });

    boot(&record, T + HOUR - DAY, HOUR, true);
    boot(&record, T + 2 * HOUR, HOUR, false);
    assert_int_equal(record.began, T - DAY);
    clock_record_free(&record);
}

TEST(the_steady_clock_slews_a_small_difference_and_only_reports_a_large_one)
{
    struct steady steady = steady_start(0, T, NEVER);

    assert_int_equal(steady_read(&steady, MINUTE, T + MINUTE - 10 * SECOND), T + MINUTE - 600);
    assert_false(steady.system.far);
    assert_int_equal(steady_read(&steady, HOUR, T + HOUR), T + HOUR);
    assert_int_equal(steady_read(&steady, 2 * HOUR, T + YEAR), T + 2 * HOUR);
    assert_int_equal(steady_read(&steady, 9 * HOUR, T + YEAR), T + 9 * HOUR);
    assert_int_equal(steady.system.held, 7 * HOUR);
    assert_int_equal(steady_read(&steady, 10 * HOUR, T), T + 10 * HOUR);
    assert_int_equal(steady.system.held, 0);
    steady_read(&steady, 11 * HOUR, T + DAY);
    assert_true(steady.system.was_behind);
    steady_read(&steady, 12 * HOUR, T + 12 * HOUR);
    assert_false(steady.system.was_behind);

    steady = steady_start(0, T - DAY, T);
    assert_int_equal(steady_read(&steady, 0, T - DAY), T);
    assert_int_equal(steady.system.held, STEADY_SETTLING_TIME);
}

TEST(the_verdict_waits_for_a_step_to_hold)
{
    /* clang-format off */
    static const struct {
        const char *name;
        struct run runs[3];
        struct steady_offset offset;
        struct clock_verdict want;
    } rows[] = {
        { "agreed", { OLD_RUN }, { .lead = SECOND }, { CLOCK_OK, true, false, false } },
        { "a weekend", { OLD_RUN, { T + 3 * DAY, T + 3 * DAY } }, { 0 },
          { CLOCK_UNCONFIRMED, true, false, false } },
        { "a year", { OLD_RUN, { T + YEAR, T + YEAR } }, { 0 }, { CLOCK_UNCONFIRMED, true, true, false } },
        { "a glitch", { OLD_RUN }, { YEAR, true, SECOND, false }, { CLOCK_AHEAD, false, true, false } },
        { "a step", { OLD_RUN }, { YEAR, true, MINUTE, false }, { CLOCK_AHEAD, true, true, false } },
        { "a step that held", { OLD_RUN }, { DAY, true, HOUR, false }, { CLOCK_AHEAD, true, false, true } },
        { "right again", { OLD_RUN }, { DAY, true, MINUTE, true }, { CLOCK_AHEAD, true, false, true } },
        { "behind", { OLD_RUN }, { -DAY, true, HOUR, true }, { CLOCK_BEHIND, true, true, false } },
        { "back from a jump", { OLD_RUN, { T + YEAR, T + YEAR } }, { DAY - YEAR, true, MINUTE, true },
          { CLOCK_BEHIND, true, true, true } },
        { "1970", { { MINUTE, HOUR } }, { 0 }, { CLOCK_IMPLAUSIBLE, true, true, false } },
        { "set from 1970", { { MINUTE, HOUR } }, { T, true, MINUTE, false }, { CLOCK_AHEAD, true, true, true } },
    };
    /* clang-format on */

    for (size_t i = 0; i < COUNT(rows); i++) {
        struct clock_record record = record_of(rows[i].runs);
        struct clock_verdict got = clock_judge(&record, rows[i].offset);
        struct clock_verdict want = rows[i].want;

        if (got.state != want.state || got.settled != want.settled || got.alarm != want.alarm ||
            got.follow != want.follow)
            fail_msg("%s: %s, %d %d %d", rows[i].name, clock_state_names[got.state], got.settled,
                     got.alarm, got.follow);
        VEC_FREE(record.jumps);
    }
}

static void jump(int64_t duration)
{
    observe_gap(agent_named("olt"));
    observe_gap(agent_named("ila"));
    advance(duration);
    observe_unconfirmed_time(rig.fleet, duration);
    sweep();
}

static void confirm(void)
{
    observe_unconfirmed_time(rig.fleet, 0);
    sweep();
}

TEST(no_unit_becomes_due_or_retires_until_a_jump_has_lasted)
{
    configure("models: {short: {design_life: 3y}, merkle: {laser: {bol: 550, threshold: 620}}}\n"
              "agents:\n" AGENT("olt", "model: short") AGENT("ila", "model: merkle"));
    POLL("olt", onu("1", "A", STATE_ON), onu("2", "B", STATE_ON));
    poll_hourly("olt", onu("1", "A", STATE_ON), 1);
    poll_hourly("ila", amplifier("1", "C", 560), 3);
    deliver_forecast("ila:1", "1", forecast_in(5 * YEAR));
    jump(10 * YEAR);
    assert_true(is_clear("olt:1", ALARM_END_OF_LIFE) && is_clear("ila:1", ALARM_LASER_WEAR));
    assert_false(device_is_retired(device_named("olt:2")));

    /* A reading is true whatever the date. */
    poll_hourly("ila", amplifier("1", "C", 630), 3);
    raised("ila:1", ALARM_LASER_WEAR, SEVERITY_MAJOR);
    confirm();
    raised("olt:1", ALARM_END_OF_LIFE, SEVERITY_WARNING);
    assert_true(device_is_retired(device_named("olt:2")));
}

TEST(a_jump_alone_shows_no_restart_of_an_agent)
{
    configure(PLAIN_CONFIG);
    observe_uptime(rig.fleet, agent_named("ila"), 9e6, rig.now);
    observe_uptime(rig.fleet, agent_named("olt"), 9e6, rig.now);
    jump(20 * DAY);
    assert_false(observe_uptime(rig.fleet, agent_named("ila"), 9.1e6, rig.now));
    assert_true(observe_uptime(rig.fleet, agent_named("olt"), 100, rig.now));
}

TEST(a_weekend_of_downtime_ends_a_shelf_but_a_large_jump_does_not)
{
    configure(PLAIN_CONFIG);

    struct shelf shelf = { .agent = "ila", .from = rig.now, .until = rig.now + DAY };
    const struct shelf *opened = shelves_open(&rig.alarms, shelf, rig.now);

    jump(YEAR);
    assert_false(shelves_advance(&rig.alarms, rig.now));
    assert_false(shelves_has_ended(&rig.alarms, opened, rig.now));
    rig.now = START;
    jump(3 * DAY);
    assert_true(shelves_advance(&rig.alarms, rig.now));
}

SUITE(clock_suite, CASE(a_jump_is_confirmed_once_it_has_lasted_across_restarts),
      CASE(an_accepted_jump_is_confirmed_and_is_not_taken_back_unasked),
      CASE(a_correction_ends_the_history_at_the_system_time),
      CASE(a_correction_keeps_true_downtime_within_the_wrong_period),
      CASE(a_correction_that_trusted_a_slow_clock_is_reversed),
      CASE(a_correction_that_an_operator_accepted_is_final),
      CASE(the_steady_clock_slews_a_small_difference_and_only_reports_a_large_one),
      CASE(the_verdict_waits_for_a_step_to_hold),
      FLEET_CASE(no_unit_becomes_due_or_retires_until_a_jump_has_lasted),
      FLEET_CASE(a_jump_alone_shows_no_restart_of_an_agent),
      FLEET_CASE(a_weekend_of_downtime_ends_a_shelf_but_a_large_jump_does_not))
