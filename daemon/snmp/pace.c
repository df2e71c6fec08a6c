#include "snmp/pace.h"

#include <math.h>

enum { SMALL_REPLY = 2 }; /* The time for so few varbinds is taken to be latency. */

/* How much of the recent cost is left after a reply that took no time. */
#define DECAY 0.75F

struct pacer pacer_start(struct pace *pace, int64_t timeout)
{
    return (struct pacer){ .pace = pace,
                           .budget = (float)timeout / 2,
                           .least_latency = INFINITY,
                           .recent = { pace->cost[PACE_QUICK], pace->cost[PACE_SLOW] },
                           .peak = { -1, -1 } };
}

/* Like fmaxf() and fminf(), which are calls into libm because of their rules for NAN. */
static float larger(float a, float b)
{
    return a > b ? a : b;
}

static float smaller(float a, float b)
{
    return a < b ? a : b;
}

static void raise_cost(struct pacer *pacer, enum pace_class class, float cost)
{
    pacer->recent[class] = larger(pacer->recent[class], cost);
    pacer->peak[class] = larger(pacer->peak[class], cost);
    pacer->pace->cost[class] = larger(pacer->pace->cost[class], cost);
}

static void take_cost(struct pacer *pacer, enum pace_class class, float cost)
{
    pacer->recent[class] = DECAY * pacer->recent[class] + (1 - DECAY) * cost;
    raise_cost(pacer, class, cost);
}

/* The latency is the time of the quickest reply that had no measurements. */
static void learn_latency(struct pacer *pacer, struct load load, float elapsed)
{
    struct pace *pace = pacer->pace;

    if (pace->has_latency)
        pace->latency = smaller(pace->latency, elapsed);
    if (load.slow)
        return;
    pacer->least_latency = smaller(pacer->least_latency, smaller(elapsed, pacer->budget));
    if (!pace->has_latency && load.quick + load.beyond <= SMALL_REPLY) {
        pace->latency = pacer->least_latency;
        pace->has_latency = true;
    }
}

void pacer_learn(struct pacer *pacer, struct load load, int64_t elapsed)
{
    size_t costly = load.slow + load.beyond;

    learn_latency(pacer, load, (float)elapsed);

    float work = larger((float)elapsed - pacer->pace->latency, 0);

    /* A mixed reply gives only an upper bound for the cost of its quick varbinds. */
    if (load.quick && (!costly || work < pacer->recent[PACE_QUICK] * (float)load.quick))
        take_cost(pacer, PACE_QUICK, work / (float)load.quick);
    if (!costly)
        return;

    float cost = larger(work - pacer->recent[PACE_QUICK] * (float)load.quick, 0) / (float)costly;

    /* If what lies beyond a column was quick, that says nothing about the measurements. */
    if (!load.slow) {
        if (cost > pacer->recent[PACE_SLOW])
            raise_cost(pacer, PACE_SLOW, cost);
        return;
    }
    take_cost(pacer, PACE_SLOW, cost);
    pacer->last_slow[1] = pacer->last_slow[0];
    pacer->last_slow[0] = cost;
    pacer->has_slow_reply = true;
}

void pacer_finish(struct pacer *pacer, bool read_everything)
{
    struct pace *pace = pacer->pace;

    if (pacer->peak[PACE_QUICK] >= 0 || read_everything)
        pace->cost[PACE_QUICK] = larger(pacer->peak[PACE_QUICK], pace->cost[PACE_QUICK] / 2);
    if (read_everything) {
        pace->cost[PACE_SLOW] = larger(pacer->peak[PACE_SLOW], pace->cost[PACE_SLOW] / 2);
        pace->settled = true;
    }
    if (isfinite(pacer->least_latency)) {
        pace->latency = pacer->least_latency;
        pace->has_latency = true;
    }
}

bool pacer_allows(const struct pacer *pacer, size_t varbinds)
{
    const float *cost = pacer->pace->cost;

    return larger(cost[PACE_QUICK], cost[PACE_SLOW]) * (float)varbinds <= pacer->budget;
}

int64_t pacer_worst_case(const struct pacer *pacer, struct load load)
{
    const struct pace *pace = pacer->pace;
    float any = larger(pace->cost[PACE_QUICK], pace->cost[PACE_SLOW]);

    return (int64_t)(pace->latency + pacer->recent[PACE_QUICK] * (float)load.quick +
                     any * (float)(load.slow + load.beyond));
}

float pacer_sustained_cost(const struct pacer *pacer)
{
    return smaller(pacer->last_slow[0], pacer->last_slow[1]);
}
