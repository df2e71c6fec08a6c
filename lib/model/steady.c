#include "model/steady.h"

#include "base/alloc.h"
#include "base/units.h"

/* A system clock that leads by this much is far ahead. If it stays so for STEP_DELAY, we step. */
#define STEP_THRESHOLD MINUTE
#define STEP_DELAY HOUR

/* Slewing corrects one millisecond in this many. */
#define SLEW_DIVISOR 100

#define NOT_AHEAD (-1)

struct steady steady_start(int64_t monotonic, int64_t system, int64_t not_before)
{
    return (struct steady){ .offset = MAX(system, not_before) - monotonic,
                            .adjusted = monotonic,
                            .ahead_since = NOT_AHEAD };
}

int64_t steady_read(struct steady *steady, int64_t monotonic, int64_t system)
{
    int64_t lead = system - (monotonic + steady->offset);
    int64_t max_slew = (monotonic - steady->adjusted) / SLEW_DIVISOR;

    if (lead < STEP_THRESHOLD)
        steady->ahead_since = NOT_AHEAD;
    else if (steady->ahead_since == NOT_AHEAD)
        steady->ahead_since = monotonic;

    if (steady->ahead_since == NOT_AHEAD)
        steady->offset += MAX(-max_slew, MIN(lead, max_slew));
    else if (monotonic - steady->ahead_since >= STEP_DELAY)
        steady->offset += lead;

    /* The remainder of the division is kept for the next call, so frequent calls still slew. */
    steady->adjusted += max_slew * SLEW_DIVISOR;
    return monotonic + steady->offset;
}
