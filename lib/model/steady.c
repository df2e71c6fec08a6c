#include "model/steady.h"

#include "base/alloc.h"
#include "base/units.h"

#define FAR MINUTE
#define SLEW 100 /* one part in so many */

struct steady steady_start(int64_t monotonic, int64_t system, int64_t not_before)
{
    return (struct steady){ MAX(system, not_before) - monotonic, monotonic, -1 };
}

int64_t steady_read(struct steady *steady, int64_t monotonic, int64_t system)
{
    int64_t lead = system - (monotonic + steady->offset);
    int64_t most = (monotonic - steady->adjusted) / SLEW;

    if (lead < FAR)
        steady->ahead_since = -1;
    else if (steady->ahead_since < 0)
        steady->ahead_since = monotonic;

    if (steady->ahead_since < 0)
        steady->offset += MAX(-most, MIN(lead, most));
    else if (monotonic - steady->ahead_since >= HOUR)
        steady->offset += lead;
    steady->adjusted += most * SLEW;
    return monotonic + steady->offset;
}
