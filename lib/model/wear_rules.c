#include "model/wear_rules.h"

/* A fast rise is major if it will reach a stated limit within this time. */
#define URGENT_HOURS (30 * 24.0)

double wear_assumed_ratio_limit(enum kind kind)
{
    double limits[LIMITS] = { NAN, NAN, NAN };

    wear_guess_limits(limits, 1, kind == KIND_EDFA);
    return limits[LIMIT_THRESHOLD];
}

struct ratio_limit wear_ratio_limit(const double stated[LIMITS], enum kind kind)
{
    double ratio = stated[LIMIT_THRESHOLD] / stated[LIMIT_BOL];

    if (ratio > 1)
        return (struct ratio_limit){ .value = ratio, .stated = true };
    return (struct ratio_limit){ .value = wear_assumed_ratio_limit(kind) };
}

static void consider(struct wear_judgement *judgement, const struct wear_facts *facts,
                     enum wear_rule rule, enum severity severity)
{
    bool inferred = rule == RULE_STATED_LIMIT ? facts->limits_inferred : facts->ratio_inferred;

    if (inferred)
        severity = SEVERITY_WARNING;
    if (judgement->rule == RULE_NONE || severity > judgement->severity) {
        judgement->rule = rule;
        judgement->severity = severity;
        judgement->inferred = inferred;
    }
}

/* Returns the median time at which the laser reaches a stated limit that can be relied on. */
static double stated_crossing_of(const struct wear_facts *facts)
{
    double later = facts->signs->value[SIGN_STATED_CROSSING];

    if (facts->limits_inferred || facts->ratio_inferred)
        return INFINITY;
    if (facts->forecast->limit_stated)
        return facts->forecast->crossing[0][QUANTILE_50];
    return later > 0 ? later : INFINITY;
}

static double end_of_lead_time(const struct wear_facts *facts, bool standing)
{
    return facts->now + (standing ? LEAD_TIME_HYSTERESIS : 1) * facts->lead_time;
}

struct wear_judgement wear_rules_apply(const struct wear_facts *facts)
{
    const struct laser_forecast *forecast = facts->forecast;
    const float *signs = facts->signs->value;
    double horizon = end_of_lead_time(facts, facts->raised);
    bool is_wearing = forecast->rising && !forecast->provisional;
    double stated_crossing = stated_crossing_of(facts);
    struct wear_judgement judgement = { .worn = facts->level != WEAR_FINE };

    if (facts->level != WEAR_FINE)
        consider(&judgement, facts, RULE_STATED_LIMIT,
                 facts->level == WEAR_AT_MAX ? SEVERITY_CRITICAL : SEVERITY_MAJOR);
    if (is_wearing && forecast->worn) {
        judgement.worn = true;
        consider(&judgement, facts, RULE_RATIO,
                 facts->ratio_limit_stated && !facts->limits_inferred ? SEVERITY_MAJOR
                                                                      : SEVERITY_WARNING);
    }
    if (signs[SIGN_FAST_RISE] > 0)
        consider(&judgement, facts, RULE_FAST_RISE,
                 stated_crossing <= facts->now + URGENT_HOURS ? SEVERITY_MAJOR : SEVERITY_MINOR);
    if (signs[SIGN_OUTPUT_LOSS] > 0)
        consider(&judgement, facts, RULE_OUTPUT_LOSS, SEVERITY_MINOR);
    if (is_wearing && forecast->crossing[0][QUANTILE_50] <= horizon)
        consider(&judgement, facts, RULE_FORECAST, SEVERITY_WARNING);
    if (signs[SIGN_STEEP_SLOPE] > 0)
        consider(&judgement, facts, RULE_STEEP_SLOPE, SEVERITY_WARNING);
    if (is_wearing && forecast->accelerating && forecast->crossing[0][QUANTILE_05] <= horizon)
        consider(&judgement, facts, RULE_ACCELERATING, SEVERITY_WARNING);
    judgement.replace =
        (judgement.rule != RULE_NONE && judgement.severity >= SEVERITY_MAJOR) ||
        (is_wearing && stated_crossing <= end_of_lead_time(facts, forecast->was_due));
    return judgement;
}
