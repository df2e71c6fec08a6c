#include "check.h"

#include "base/random.h"
#include "model/wear.h"

TEST(readings_against_limits)
{
    static const struct {
        const char *name;
        double readings[8]; /* ends with 0 */
        enum wear_level level;
        bool failed;
    } rows[] = {
        { "two are not enough", { 660, 660 }, WEAR_FINE, false },
        { "three at the limit", { 620.1, 620.1, 620.1 }, WEAR_AT_THRESHOLD, false },
        { "a broken run", { 660, 660, 600, 660, 660 }, WEAR_FINE, false },
        { "at the maximum", { 670, 680, 690 }, WEAR_AT_MAX, false },
        { "just below", { 630, 630, 630, 610, 610, 610 }, WEAR_AT_THRESHOLD, false },
        { "well below", { 630, 630, 630, 560, 560, 560 }, WEAR_FINE, false },
        { "darkness is no cure", { 630, 630, 630, 0.002, 0.002, 0.002 }, WEAR_AT_THRESHOLD, true },
        { "nearly dark", { 600, 600, 600, 9, 9, 9 }, WEAR_FINE, true },
        { "one wild reading", { 600, 65535, 600, 600, 600 }, WEAR_FINE, false },
        { "never lit", { 0.002, 0.002, 0.002 }, WEAR_FINE, false },
        { "a flicker is no repair", { 600, 0.1, 0.1, 0.1, 600 }, WEAR_FINE, true },
        { "repaired", { 600, 0.1, 0.1, 0.1, 600, 600, 600 }, WEAR_FINE, false },
    };

    for (size_t i = 0; i < COUNT(rows); i++) {
        struct wear wear = wear_new();

        for (const double *current = rows[i].readings; *current > 0; current++) {
            if (wear_is_dark(&wear, *current))
                wear_note_dark(&wear, true);
            else
                wear_note_lit(&wear, *current);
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

        wear_note_lit(&wear, 620 + 5 * random_normal(&seed));
        wear_judge(&wear, 620, NAN);
        changes += wear.level != before;
    }
    assert_int_equal(changes, 1);
}

SUITE(wear_suite, CASE(readings_against_limits), CASE(a_week_of_dither_changes_the_level_once))
