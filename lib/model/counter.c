#include "model/counter.h"

#include <math.h>

double counter_rise(double before, double after, double wrap, double most)
{
    /* A sum of counters may stand above the wrap, and drops by it when one of them wraps. */
    double rise = after >= before ? after - before : after - before + wrap;

    return rise >= 0 && rise <= most ? rise : NAN;
}

bool counter_shows_restart(double before, double after, int64_t elapsed)
{
    /* Agents' clocks drift, and a reading may be as old as a slow walk. */
    double ticks = (double)elapsed / 10, slack = 0.1 * ticks + 6000;

    if (isnan(before) || isnan(after))
        return false;
    if (after < before)
        return isnan(counter_rise(before, after, COUNTER32_WRAP, ticks + slack));
    return after > before && after < ticks - slack;
}
