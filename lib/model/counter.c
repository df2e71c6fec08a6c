#include "model/counter.h"

#include <math.h>

#define MS_PER_TICK 10

/* An agent's clock may drift by this fraction of the elapsed time. */
#define MAX_CLOCK_DRIFT 0.1

/* A reading may be as old as a slow walk, for which this allows one minute. */
#define MAX_READING_AGE_TICKS 6000

double counter_rise(double before, double after, double wrap, double max_rise)
{
    /* A sum of counters may exceed the wrap. It drops by the wrap when one of its terms wraps. */
    double rise = after >= before ? after - before : after - before + wrap;

    return rise >= 0 && rise <= max_rise ? rise : NAN;
}

bool counter_shows_restart(double before, double after, int64_t elapsed)
{
    double ticks = (double)elapsed / MS_PER_TICK;
    double slack = MAX_CLOCK_DRIFT * ticks + MAX_READING_AGE_TICKS;

    if (isnan(before) || isnan(after))
        return false;

    /* A fall is a restart, unless a wrap explains it. */
    if (after < before)
        return isnan(counter_rise(before, after, COUNTER32_WRAP, ticks + slack));

    /* An uptime that rose is a restart too, if it is shorter than the time between the readings. */
    return after > before && after < ticks - slack;
}
