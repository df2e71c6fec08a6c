#include "check.h"

#include "base/random.h"
#include "model/wear.h"

TEST(readings_against_limits)
{
    static const struct {
        const char *name;
        double readings[8]; /* The list ends with 0. */
        enum wear_level level;
        bool failed;
    } rows[] = {
        { "two are not enough", { 660, 660 }, WEAR_FINE, false },
        { "three at the limit", { 620.1, 620.1, 620.1 }, WEAR_AT_THRESHOLD, false },
        { "a broken run", { 660, 660, 600, 660, 660 }, WEAR_FINE, false },
        { "at the maximum", { 670, 680, 690 }, WEAR_AT_MAX, false },
        { "just below", { 630, 630, 630, 610, 610, 610 }, WEAR_AT_THRESHOLD, false },
        { "well below", { 630, 630, 630, 560, 560, 560 }, WEAR_FINE, false },
        { "going dark keeps the level",
          { 630, 630, 630, 0.002, 0.002, 0.002 },
          WEAR_AT_THRESHOLD,
          true },
        { "nearly dark", { 600, 600, 600, 9, 9, 9 }, WEAR_FINE, true },
        { "one outlier", { 600, 65535, 600, 600, 600 }, WEAR_FINE, false },
        { "never lit", { 0.002, 0.002, 0.002 }, WEAR_FINE, false },
        { "a flicker is no repair", { 600, 0.1, 0.1, 0.1, 600 }, WEAR_FINE, true },
        { "repaired", { 600, 0.1, 0.1, 0.1, 600, 600, 600 }, WEAR_FINE, false },
    };

    for (size_t i = 0; i < COUNT(rows); i++) {
        struct wear wear = wear_new();

        for (const double *current = rows[i].readings; *current > 0; current++) {
            if (wear_is_dark(&wear, *current))
                wear_record_dark(&wear, true);
            else
                wear_record_lit(&wear, *current);
            wear_judge(&wear, 620.1, 670);
        }
        if (wear.level != rows[i].level || wear.failed != rows[i].failed)
            fail_msg("%s: got level %d, failed %d", rows[i].name, wear.level, wear.failed);
    }
}

TEST(a_week_of_dither_changes_the_level_once)
{
    struct wear wear = wear_new();
    uint64_t seed = 1;
    int changes = 0;

    for (int minute = 0; minute < 7 * 24 * 60; minute++) {
        uint8_t before = wear.level;

        wear_record_lit(&wear, 620 + 5 * random_normal(&seed));
        wear_judge(&wear, 620, NAN);
        if (wear.level != before)
            changes++;
    }
    assert_int_equal(changes, 1);
}

TEST(which_readings_are_wear)
{
    static const struct {
        const char *name;
        double current; /* The laser drew 600 mA before. */
        struct reading_conditions conditions;
        enum reading_class want;
    } rows[] = {
        { "on", 600, { .state = STATE_ON }, READING_WEAR },
        { "state unknown", 600, { .state = STATE_UNKNOWN }, READING_WEAR },
        { "asleep", 600, { .state = STATE_SLEEP }, READING_AT_REST },
        { "off", 600, { .state = STATE_OFF }, READING_AT_REST },
        { "reduced power", 600, { .state = STATE_ON, .reduced_power = true }, READING_AT_REST },
        { "unreachable", 600, { .state = STATE_ON, .unreachable = true }, READING_AT_REST },
        { "idle without input", 200, { .state = STATE_ON, .input_dark = true }, READING_AT_REST },
        { "driving hard without input",
          650,
          { .state = STATE_ON, .input_dark = true },
          READING_AT_REST },
        { "working on a weak input", 590, { .state = STATE_ON, .input_dark = true }, READING_WEAR },
        { "over a twentieth", 31, { .state = STATE_ON }, READING_DOUBTED },
        { "a marker while asleep", 65535, { .state = STATE_SLEEP }, READING_AT_REST },
        { "negative while off", -1, { .state = STATE_OFF }, READING_DARK },
        { "under a twentieth", 29, { .state = STATE_ON }, READING_DARK },
        { "dark and asleep", 0, { .state = STATE_SLEEP }, READING_DARK },
    };
    struct wear wear = wear_new();

    for (int i = 0; i < WEAR_RUN; i++)
        wear_record_lit(&wear, 600);
    for (size_t i = 0; i < COUNT(rows); i++) {
        enum reading_class got =
            wear_classify(&wear, rows[i].current, rows[i].conditions, wear_no_limits);

        if (got != rows[i].want)
            fail_msg("%s: got class %d, want %d", rows[i].name, got, rows[i].want);
    }
}

TEST(which_readings_are_doubted)
{
    static const struct {
        const char *name;
        double before[WEAR_RUN]; /* 0 is no reading. */
        double limits[LIMITS];
        double current;
        enum doubt want;
    } rows[] = {
        { "negative", { 0 }, { NAN, NAN, NAN }, -1, DOUBT_NEGATIVE },
        { "an offset in the dark", { 560, 560, 560 }, { NAN, NAN, NAN }, -0.4, DOUBT_NONE },
        { "a 16-bit marker", { 0 }, { NAN, NAN, NAN }, 32767, DOUBT_MARKER },
        { "a marker in tenths", { 0 }, { NAN, NAN, NAN }, 6553.5, DOUBT_MARKER },
        { "a 32-bit marker", { 0 }, { NAN, NAN, NAN }, 2147483.647, DOUBT_MARKER },
        { "eight times", { 560, 560, 560 }, { NAN, NAN, NAN }, 4480, DOUBT_JUMP },
        { "seven times", { 560, 560, 560 }, { NAN, NAN, NAN }, 3920, DOUBT_NONE },
        { "an eighth", { 560, 560, 560 }, { NAN, NAN, NAN }, 70, DOUBT_JUMP },
        { "dark", { 560, 560, 560 }, { NAN, NAN, NAN }, 5.6, DOUBT_NONE },
        { "after two readings", { 56, 56 }, { NAN, NAN, NAN }, 560, DOUBT_NONE },
        { "after a wrong first reading", { 56, 560, 560 }, { NAN, NAN, NAN }, 560, DOUBT_NONE },
        { "down into the limits", { 5600, 5600, 5600 }, { NAN, NAN, 670 }, 560, DOUBT_NONE },
        { "up into the limits", { 56, 56, 56 }, { 550, NAN, NAN }, 560, DOUBT_NONE },
        { "out of the limits", { 560, 560, 560 }, { 550, 620, 670 }, 56, DOUBT_JUMP },
        { "twice the maximum", { 560, 560, 560 }, { NAN, NAN, 670 }, 1340, DOUBT_NONE },
        { "over twice the maximum", { 560, 560, 560 }, { NAN, NAN, 670 }, 1341, DOUBT_OVER_MAX },
        { "always that far over", { 8230, 8230, 8230 }, { NAN, NAN, 670 }, 8230, DOUBT_NONE },
    };

    for (size_t i = 0; i < COUNT(rows); i++) {
        struct wear wear = wear_new();

        for (size_t n = 0; n < WEAR_RUN && rows[i].before[n] > 0; n++)
            wear_record_lit(&wear, rows[i].before[n]);

        enum doubt got = wear_doubt(&wear, rows[i].current, rows[i].limits);

        if (got != rows[i].want)
            fail_msg("%s: got doubt %d, want %d", rows[i].name, got, rows[i].want);
    }
}

TEST(a_run_of_high_outliers_does_not_make_normal_readings_dark)
{
    struct wear wear = wear_new();

    wear_record_lit(&wear, 600);
    for (int i = 1; i < WEAR_RUN; i++)
        wear_record_lit(&wear, 56000);
    assert_false(wear_is_dark(&wear, 600));
}

TEST(a_run_is_unsettled_until_it_is_complete)
{
    struct wear wear = wear_new();

    for (int i = 1; i <= WEAR_RUN; i++) {
        wear_record_lit(&wear, 630);
        wear_judge(&wear, 620, 670);
        assert_int_equal(wear_is_unsettled(&wear, 620, 670), i < WEAR_RUN);
    }
    for (int i = 1; i <= WEAR_RUN; i++) {
        wear_record_dark(&wear, true);
        assert_int_equal(wear_is_unsettled(&wear, 620, 670), i < WEAR_RUN);
    }
}

/* An amplifier's limits are in the proportions of Merkle's 550, 620 and 670 mA. The assumed limit
 * on the ratio applies beside a stated maximum, which may be far above the normal current. */
TEST(missing_limits_are_guessed)
{
    static const struct {
        const char *name;
        double stated[LIMITS], baseline;
        bool amplifier;
        double want[LIMITS];
    } rows[] = {
        { "an amplifier", { NAN, NAN, NAN }, 275, true, { 275, 310, 335 } },
        { "another laser", { NAN, NAN, NAN }, 10, false, { 10, 13, 15 } },
        { "a stated maximum", { NAN, NAN, 790 }, 550, true, { 550, 620, 790 } },
        { "a maximum that comes first", { NAN, NAN, 600 }, 550, true, { 550, 600, 600 } },
        { "a stated threshold", { NAN, 690, NAN }, 550, true, { 550, 690, 790 } },
        { "first read over the threshold", { NAN, 620, NAN }, 640, true, { 550, 620, 670 } },
        { "first read over the maximum", { NAN, NAN, 670 }, 700, true, { 550, 670, 670 } },
        { "all stated", { 1, 2, 3 }, 550, true, { 1, 2, 3 } },
        { "never read", { NAN, NAN, 670 }, NAN, true, { NAN, NAN, 670 } },
    };

    for (size_t i = 0; i < COUNT(rows); i++) {
        double limits[LIMITS];

        memcpy(limits, rows[i].stated, sizeof limits);
        wear_guess_limits(limits, rows[i].baseline, rows[i].amplifier);
        for (enum limit limit = 0; limit < LIMITS; limit++)
            check_near(rows[i].name, limits[limit], rows[i].want[limit], 1e-9);
    }
    assert_true(hardware_limits_in_order((const double[]){ 550, NAN, 670 }));
    assert_false(hardware_limits_in_order((const double[]){ 700, NAN, 670 }));
}

TEST(a_lasers_own_limit_comes_before_the_limit_for_all)
{
    const struct laser_limits limits[] = { { NULL, { NAN, 620, 670 } },
                                           { "pump2", { NAN, NAN, 900 } } };
    struct hardware hardware = hardware_blank("m");

    hardware.limits.at = limits;
    hardware.limits.n = COUNT(limits);
    assert_near(hardware_limit(&hardware, "pump1", LIMIT_MAX), 670, 0);
    assert_near(hardware_limit(&hardware, "pump2", LIMIT_MAX), 900, 0);
    assert_near(hardware_limit(&hardware, "pump2", LIMIT_THRESHOLD), 620, 0);
    assert_near(hardware_limit(&hardware, "pump2", LIMIT_BOL), NAN, 0);
}

SUITE(wear_suite, CASE(readings_against_limits), CASE(a_week_of_dither_changes_the_level_once),
      CASE(which_readings_are_wear), CASE(which_readings_are_doubted),
      CASE(a_run_of_high_outliers_does_not_make_normal_readings_dark),
      CASE(a_run_is_unsettled_until_it_is_complete), CASE(missing_limits_are_guessed),
      CASE(a_lasers_own_limit_comes_before_the_limit_for_all))
