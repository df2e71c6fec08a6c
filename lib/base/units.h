/* units.h: times and durations are int64_t milliseconds; a time counts from 1970 UTC. */
#ifndef UNITS_H
#define UNITS_H
#include <stdint.h>

#define SECOND INT64_C(1000)
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)
#define YEAR (365 * DAY)
#define HOURS_PER_YEAR 8760.0

#define NEVER INT64_C(0)           /* a time that is not known */
#define FOREVER (INT64_C(1) << 60) /* later than any time, and safe to add to */

static inline double in_hours(int64_t duration)
{
    return (double)duration / (double)HOUR;
}

#endif
