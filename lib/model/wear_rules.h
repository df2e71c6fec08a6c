/* wear_rules.h: which rules about wear hold for a laser, and how severe each is.
 *
 * The alarm and the verdict on a device both come from this. docs/alarms.md lists the rules. */
#ifndef WEAR_RULES_H
#define WEAR_RULES_H
#include "model/condition.h"
#include "model/kind.h"
#include "model/laser_forecast.h"
#include "model/wear.h"

/* A standing alarm or verdict has a lead time that is longer by this factor, so that it does not
 * flap. */
#define LEAD_TIME_HYSTERESIS 1.25

struct ratio_limit {
    double value;
    bool stated; /* The limit is threshold / bol. Otherwise it is assumed. */
};

/* Returns the limit on the ageing ratio. */
struct ratio_limit wear_ratio_limit(const double stated[LIMITS], enum kind kind);

double wear_assumed_ratio_limit(enum kind kind);

/* Of two rules with the same severity, the earlier one says more. */
enum wear_rule {
    RULE_NONE,
    RULE_STATED_LIMIT, /* The raw readings are at a stated threshold or maximum. */
    RULE_RATIO,        /* The ageing ratio has reached its limit. */
    RULE_FAST_RISE,
    RULE_OUTPUT_LOSS,
    RULE_FORECAST, /* The forecast reaches a limit within the lead time. */
    RULE_STEEP_SLOPE,
    RULE_ACCELERATING, /* The wear speeds up, and may reach a limit within the lead time. */
    WEAR_RULES
};

/* What the rules look at. Times are in hours. */
struct wear_facts {
    enum wear_level level;
    const struct laser_forecast *forecast;
    const struct laser_signs *signs;
    bool ratio_limit_stated;
    double now, lead_time;
    bool raised;          /* The laser's wear alarm is raised. */
    bool limits_inferred; /* The current or its stated limits rest on inference. */
    bool ratio_inferred;  /* The current, the temperature or a power rests on inference. */
};

struct wear_judgement {
    enum wear_rule rule; /* The most severe rule that holds. */
    enum severity severity;
    bool worn;     /* The laser has reached a limit, stated or assumed. */
    bool inferred; /* The rule rests on inference, so it is only a warning. */
    bool replace;  /* The rule is at least major, or a stated limit falls within the lead time. */
};

struct wear_judgement wear_rules_apply(const struct wear_facts *facts);

#endif
