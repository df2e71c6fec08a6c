#include "model/steady.h"

#include "model/clock_record.h"

/* Slewing corrects one millisecond in this many. */
#define SLEW_DIVISOR 100

static bool is_far(int64_t lead)
{
    return lead >= MINUTE || lead <= -CLOCK_TOLERANCE;
}

struct steady steady_start(int64_t monotonic, int64_t system, int64_t not_before)
{
    int64_t start = MAX(system, not_before);

    return (struct steady){ .offset = start - monotonic,
                            .adjusted = monotonic,
                            .far_since = monotonic - STEADY_SETTLING_TIME,
                            .system = { .lead = system - start, .far = is_far(system - start) } };
}

int64_t steady_read(struct steady *steady, int64_t monotonic, int64_t system)
{
    struct steady_offset before = steady->system;
    int64_t lead = system - (monotonic + steady->offset);
    int64_t max_slew = (monotonic - steady->adjusted) / SLEW_DIVISOR;

    if (!is_far(lead)) {
        steady->offset += MAX(-max_slew, MIN(lead, max_slew));
        steady->system = (struct steady_offset){ .lead = system - (monotonic + steady->offset) };
    } else {
        if (!before.far || (lead < 0) != (before.lead < 0))
            steady->far_since = monotonic;
        steady->system = (struct steady_offset){ .lead = lead,
                                                 .far = true,
                                                 .held = monotonic - steady->far_since,
                                                 .was_behind = before.was_behind || lead < 0 };
    }

    /* The remainder of the division is kept for the next call, so frequent calls still slew. */
    steady->adjusted += max_slew * SLEW_DIVISOR;
    return monotonic + steady->offset;
}
