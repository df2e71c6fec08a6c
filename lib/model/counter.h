/* counter.h: a device's own counters, which wrap at 2^32 and go back to zero when it restarts. */
#ifndef COUNTER_H
#define COUNTER_H
#include <stdbool.h>
#include <stdint.h>

/* How far a counter rose from `before` to `after`, or NAN if it was reset or jumped: that is, if
 * it would have had to rise by more than `most`. `wrap` is where it starts again from zero. */
double counter_rise(double before, double after, double wrap, double most);

/* Whether two sysUpTime readings (hundredths of a second), `elapsed` ms apart, show a restart. */
bool counter_shows_restart(double before, double after, int64_t elapsed);

#define COUNTER32_WRAP 4294967296.0

#endif
