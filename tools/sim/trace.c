#include "sim/trace.h"

#include <math.h>

void trace_set(struct trace *trace, double hours, bool asleep)
{
    int64_t time = llround(3600 * hours);
    bool flipped = trace->changes.n % 2 == 1;
    bool was_asleep = trace->starts_asleep != flipped;

    if (asleep == was_asleep)
        return;
    if (time == 0)
        trace->starts_asleep = asleep;
    else if (trace->changes.n && trace->changes.at[trace->changes.n - 1] == time)
        trace->changes.n--; /* Two changes in the same second cancel out. */
    else
        VEC_PUSH(trace->changes, time);
}

static struct sleep_totals totals_without_repeat(const struct trace *trace, double seconds)
{
    struct sleep_totals totals = { .asleep = trace->starts_asleep };
    double since = 0;

    for (size_t i = 0; i < trace->changes.n && (double)trace->changes.at[i] <= seconds; i++) {
        double time = (double)trace->changes.at[i];

        if (totals.asleep)
            totals.seconds_asleep += time - since;
        else
            totals.cycles++;
        totals.asleep = !totals.asleep;
        since = time;
    }
    if (totals.asleep)
        totals.seconds_asleep += seconds - since;
    return totals;
}

struct sleep_totals trace_totals(const struct trace *trace, double seconds)
{
    double length = (double)trace->length;
    double rounds = fmax(ceil(seconds / length) - 1, 0);
    struct sleep_totals totals = totals_without_repeat(trace, seconds - rounds * length);

    if (rounds > 0) {
        struct sleep_totals round = totals_without_repeat(trace, length);

        /* A trace that ends awake and starts asleep gains a cycle each time that it repeats. */
        if (trace->starts_asleep && !round.asleep)
            round.cycles++;
        totals.seconds_asleep += rounds * round.seconds_asleep;
        totals.cycles += (int64_t)rounds * round.cycles;
    }
    return totals;
}
