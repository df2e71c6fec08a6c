/* The severity of each wear rule, and whether the rule calls for a replacement. */
#include "check.h"

#include "model/wear_rules.h"

#define NOW 480000.0
#define LEAD_DAYS 100

/* The facts about a laser, and what should follow. Times are days from now, and 0 means never. */
struct row {
    const char *name;
    enum wear_level level;
    struct laser_forecast flags;
    struct laser_signs signs;
    double early, median; /* The 5% and the 50% time for the first limit. */
    double later_stated;  /* The median time for a stated limit that follows an assumed one. */
    bool ratio_limit_stated, raised, limits_inferred, ratio_inferred;
    struct wear_judgement want;
};

static float time_of(double days)
{
    return days > 0 ? (float)(NOW + 24 * days) : INFINITY;
}

static struct wear_judgement judge(const struct row *row)
{
    struct laser_forecast forecast = row->flags;
    struct laser_signs signs = row->signs;

    forecast.crossing[0][QUANTILE_05] = time_of(row->early > 0 ? row->early : row->median);
    forecast.crossing[0][QUANTILE_50] = time_of(row->median);
    forecast.crossing[0][QUANTILE_95] = INFINITY;
    if (row->later_stated > 0)
        signs.value[SIGN_STATED_CROSSING] = time_of(row->later_stated);
    return wear_rules_apply(&(struct wear_facts){ .level = row->level,
                                                  .forecast = &forecast,
                                                  .signs = &signs,
                                                  .ratio_limit_stated = row->ratio_limit_stated,
                                                  .now = NOW,
                                                  .lead_time = 24 * LEAD_DAYS,
                                                  .raised = row->raised,
                                                  .limits_inferred = row->limits_inferred,
                                                  .ratio_inferred = row->ratio_inferred });
}

static void check_rows(const struct row *rows, size_t n)
{
    for (const struct row *row = rows; row < rows + n; row++) {
        struct wear_judgement got = judge(row);
        struct wear_judgement want = row->want;

        if (got.rule != want.rule || (got.rule != RULE_NONE && got.severity != want.severity) ||
            got.worn != want.worn || got.replace != want.replace)
            fail_msg("%s: got rule %d, %s, worn %d, replace %d; want %d, %s, %d, %d", row->name,
                     (int)got.rule, severity_names[got.severity], got.worn, got.replace,
                     (int)want.rule, severity_names[want.severity], want.worn, want.replace);
    }
}

TEST(the_ratio_limit_is_threshold_over_bol_or_else_assumed)
{
    static const struct {
        double stated[LIMITS];
        enum kind kind;
        struct ratio_limit want;
    } rows[] = {
        { { 500, 600, NAN }, KIND_EDFA, { 1.2, true } },
        { { 10, 18, 25 }, KIND_ONU, { 1.8, true } },
        { { NAN, NAN, NAN }, KIND_EDFA, { 620.0 / 550, false } },
        { { NAN, 900, 1000 }, KIND_EDFA, { 620.0 / 550, false } },
        { { 500, NAN, 1000 }, KIND_EDFA, { 620.0 / 550, false } },
        { { 500, 400, NAN }, KIND_EDFA, { 620.0 / 550, false } },
        { { NAN, 70, 90 }, KIND_ONU, { 1.3, false } },
        { { NAN, NAN, NAN }, KIND_OTHER, { 1.3, false } },
    };

    for (size_t i = 0; i < COUNT(rows); i++) {
        struct ratio_limit got = wear_ratio_limit(rows[i].stated, rows[i].kind);

        assert_near(got.value, rows[i].want.value, 1e-12);
        assert_int_equal(got.stated, rows[i].want.stated);
    }
}

TEST(raw_readings_at_a_stated_limit_are_judged_without_a_forecast)
{
    struct laser_forecast none = laser_forecast_none();
    struct laser_signs signs = { 0 };
    struct wear_facts facts = { .forecast = &none, .signs = &signs, .now = NOW, .lead_time = 1 };
    struct wear_judgement got = wear_rules_apply(&facts);

    assert_true(got.rule == RULE_NONE && !got.worn && !got.replace);
    facts.level = WEAR_AT_THRESHOLD;
    got = wear_rules_apply(&facts);
    assert_true(got.rule == RULE_STATED_LIMIT && got.worn && got.replace);
    assert_int_equal(got.severity, SEVERITY_MAJOR);
    facts.level = WEAR_AT_MAX;
    got = wear_rules_apply(&facts);
    assert_true(got.rule == RULE_STATED_LIMIT && got.worn && got.replace);
    assert_int_equal(got.severity, SEVERITY_CRITICAL);
}

TEST(a_ratio_at_its_limit_is_major_only_if_the_limit_is_stated)
{
    static const struct row rows[] = {
        { "stated", .flags = { .rising = true, .worn = true }, .ratio_limit_stated = true,
          .want = { RULE_RATIO, SEVERITY_MAJOR, .worn = true, .replace = true } },
        { "assumed", .flags = { .rising = true, .worn = true },
          .want = { RULE_RATIO, SEVERITY_WARNING, .worn = true } },
        { "provisional", .flags = { .rising = true, .worn = true, .provisional = true },
          .ratio_limit_stated = true },
    };

    check_rows(rows, COUNT(rows));
}

TEST(a_rule_that_rests_on_inference_is_only_a_warning)
{
    static const struct row rows[] = {
        { "at an inferred max", .level = WEAR_AT_MAX, .limits_inferred = true,
          .want = { RULE_STATED_LIMIT, SEVERITY_WARNING, .worn = true } },
        { "at a sure max, with inferred meters", .level = WEAR_AT_MAX, .ratio_inferred = true,
          .want = { RULE_STATED_LIMIT, SEVERITY_CRITICAL, .worn = true, .replace = true } },
        { "a sure fast rise towards an inferred limit",
          .flags = { .rising = true, .limit_stated = true },
          .signs = { { [SIGN_FAST_RISE] = 0.05F } }, .median = 10, .limits_inferred = true,
          .want = { RULE_FAST_RISE, SEVERITY_MINOR, .replace = false } },
        { "an inferred loss of output", .signs = { { [SIGN_OUTPUT_LOSS] = 1 } },
          .ratio_inferred = true,
          .want = { RULE_OUTPUT_LOSS, SEVERITY_WARNING, .replace = false } },
        { "an inferred ratio at a stated limit", .flags = { .rising = true, .worn = true },
          .ratio_limit_stated = true, .ratio_inferred = true,
          .want = { RULE_RATIO, SEVERITY_WARNING, .worn = true } },
    };

    check_rows(rows, COUNT(rows));
}

TEST(a_forecast_within_the_lead_time_warns_and_only_a_stated_limit_calls_for_replacement)
{
    static const struct row rows[] = {
        { "stated", .flags = { .rising = true, .limit_stated = true }, .median = 100,
          .want = { RULE_FORECAST, SEVERITY_WARNING, .replace = true } },
        { "assumed", .flags = { .rising = true }, .median = 100,
          .want = { RULE_FORECAST, SEVERITY_WARNING, .replace = false } },
        { "assumed, then stated", .flags = { .rising = true }, .median = 50, .later_stated = 100,
          .want = { RULE_FORECAST, SEVERITY_WARNING, .replace = true } },
        { "assumed, then stated too late", .flags = { .rising = true }, .median = 50,
          .later_stated = 101, .want = { RULE_FORECAST, SEVERITY_WARNING, .replace = false } },
        { "too late", .flags = { .rising = true, .limit_stated = true }, .early = 10,
          .median = 101 },
        { "not rising", .flags = { .limit_stated = true }, .median = 10 },
        { "provisional", .flags = { .rising = true, .limit_stated = true, .provisional = true },
          .median = 10 },
    };

    check_rows(rows, COUNT(rows));
}

TEST(a_fast_rise_is_major_only_if_a_stated_limit_is_under_a_month_away)
{
    static const struct row rows[] = {
        { "no limit in sight", .signs.value[SIGN_FAST_RISE] = 0.05F,
          .want = { RULE_FAST_RISE, SEVERITY_MINOR, .replace = false } },
        { "stated, in 29 days", .signs.value[SIGN_FAST_RISE] = 0.05F,
          .flags = { .rising = true, .limit_stated = true }, .median = 29,
          .want = { RULE_FAST_RISE, SEVERITY_MAJOR, .replace = true } },
        { "stated, in 32 days", .signs.value[SIGN_FAST_RISE] = 0.05F,
          .flags = { .rising = true, .limit_stated = true }, .median = 32,
          .want = { RULE_FAST_RISE, SEVERITY_MINOR, .replace = true } },
        { "assumed", .signs.value[SIGN_FAST_RISE] = 0.05F, .flags = { .rising = true }, .median = 5,
          .want = { RULE_FAST_RISE, SEVERITY_MINOR, .replace = false } },
        { "assumed, then stated", .signs.value[SIGN_FAST_RISE] = 0.05F, .flags = { .rising = true },
          .median = 5, .later_stated = 29,
          .want = { RULE_FAST_RISE, SEVERITY_MAJOR, .replace = true } },
    };

    check_rows(rows, COUNT(rows));
}

TEST(the_lesser_signs_call_for_no_replacement)
{
    static const struct row rows[] = {
        { "output loss", .signs.value[SIGN_OUTPUT_LOSS] = 0.5F,
          .want = { RULE_OUTPUT_LOSS, SEVERITY_MINOR, .replace = false } },
        { "steep slope", .signs.value[SIGN_STEEP_SLOPE] = 0.01F,
          .want = { RULE_STEEP_SLOPE, SEVERITY_WARNING, .replace = false } },
        { "accelerating", .flags = { .rising = true, .accelerating = true, .limit_stated = true },
          .early = 100, .median = 300,
          .want = { RULE_ACCELERATING, SEVERITY_WARNING, .replace = false } },
        { "accelerating, but far from a limit", .flags = { .rising = true, .accelerating = true },
          .early = 101, .median = 300 },
        { "step", .signs.value[SIGN_STEP] = 0.2F, .want = { .rule = RULE_NONE } },
    };

    check_rows(rows, COUNT(rows));
}

TEST(the_most_severe_rule_is_reported_and_the_earlier_rule_wins_a_tie)
{
    static const struct row rows[] = {
        { "output loss and an assumed ratio", .signs.value[SIGN_OUTPUT_LOSS] = 1,
          .flags = { .rising = true, .worn = true },
          .want = { RULE_OUTPUT_LOSS, SEVERITY_MINOR, .worn = true } },
        { "threshold and a stated ratio", .level = WEAR_AT_THRESHOLD,
          .flags = { .rising = true, .worn = true }, .ratio_limit_stated = true,
          .want = { RULE_STATED_LIMIT, SEVERITY_MAJOR, .worn = true, .replace = true } },
        { "forecast and steep slope", .signs.value[SIGN_STEEP_SLOPE] = 0.01F,
          .flags = { .rising = true }, .median = 50,
          .want = { RULE_FORECAST, SEVERITY_WARNING, .replace = false } },
    };

    check_rows(rows, COUNT(rows));
}

TEST(a_laser_that_was_due_stays_due_for_a_quarter_more_than_the_lead_time)
{
    static const struct row rows[] = {
        { "125 days", .flags = { .rising = true, .limit_stated = true, .was_due = true },
          .median = 125, .raised = true,
          .want = { RULE_FORECAST, SEVERITY_WARNING, .replace = true } },
        { "126 days", .flags = { .rising = true, .limit_stated = true, .was_due = true },
          .median = 126, .raised = true },
        { "assumed", .flags = { .rising = true, .was_due = true }, .median = 110, .raised = true,
          .want = { RULE_FORECAST, SEVERITY_WARNING, .replace = false } },
    };

    check_rows(rows, COUNT(rows));
}

TEST(a_raised_alarm_alone_does_not_widen_the_lead_time_for_replacement)
{
    static const struct row rows[] = {
        { "forecast", .flags = { .rising = true, .limit_stated = true }, .median = 110,
          .raised = true, .want = { RULE_FORECAST, SEVERITY_WARNING, .replace = false } },
        { "output loss", .signs.value[SIGN_OUTPUT_LOSS] = 1,
          .flags = { .rising = true, .limit_stated = true }, .median = 110, .raised = true,
          .want = { RULE_OUTPUT_LOSS, SEVERITY_MINOR, .replace = false } },
    };

    check_rows(rows, COUNT(rows));
}

SUITE(wear_rules_suite, CASE(the_ratio_limit_is_threshold_over_bol_or_else_assumed),
      CASE(raw_readings_at_a_stated_limit_are_judged_without_a_forecast),
      CASE(a_ratio_at_its_limit_is_major_only_if_the_limit_is_stated),
      CASE(a_rule_that_rests_on_inference_is_only_a_warning),
      CASE(a_forecast_within_the_lead_time_warns_and_only_a_stated_limit_calls_for_replacement),
      CASE(a_fast_rise_is_major_only_if_a_stated_limit_is_under_a_month_away),
      CASE(the_lesser_signs_call_for_no_replacement),
      CASE(the_most_severe_rule_is_reported_and_the_earlier_rule_wins_a_tie),
      CASE(a_laser_that_was_due_stays_due_for_a_quarter_more_than_the_lead_time),
      CASE(a_raised_alarm_alone_does_not_widen_the_lead_time_for_replacement))
