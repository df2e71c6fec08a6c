/* counter.h: reads a device's own counters, which wrap at 2^32 and are reset by a restart. */
#ifndef COUNTER_H
#define COUNTER_H
#include <stdbool.h>
#include <stdint.h>

#define COUNTER32_WRAP 4294967296.0

/* Returns how far a counter rose from `before` to `after`. `wrap` is the value at which it starts
 * again from zero. Returns NAN if the rise would exceed `max_rise`, which means that the counter
 * was reset or has jumped. */
double counter_rise(double before, double after, double wrap, double max_rise);

/* Returns true if two readings of sysUpTime show a restart. The readings are in hundredths of a
 * second, or NAN if not known, and were taken `elapsed` ms apart. */
bool counter_shows_restart(double before, double after, int64_t elapsed);

#endif
