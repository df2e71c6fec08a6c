/* units.h: units of time. Times and durations are milliseconds in an int64_t, and a time counts
 * from 1970-01-01 00:00 UTC. */
#ifndef UNITS_H
#define UNITS_H
#include <stdint.h>

#define SECOND INT64_C(1000)
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)
#define YEAR (365 * DAY)
#define HOURS_PER_WEEK 168.0
#define HOURS_PER_YEAR 8760.0

#define NEVER INT64_C(0)           /* a time that is not known */
#define FOREVER (INT64_C(1) << 60) /* later than any time, and safe to add to */

/* Converts milliseconds to hours, the unit of the reliability models. */
static inline double in_hours(int64_t duration)
{
    return (double)duration / (double)HOUR;
}

#endif
