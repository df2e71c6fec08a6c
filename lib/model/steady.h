/* steady.h: a time for history that follows the system's clock, but not its steps.
 *
 * It never runs backwards. It closes a difference by running up to 1% fast or slow, and jumps
 * only forwards, and only once the system's clock has stayed far ahead for an hour. */
#ifndef STEADY_H
#define STEADY_H
#include <stdint.h>

struct steady {
    int64_t offset;      /* added to the monotonic time */
    int64_t adjusted;    /* monotonic time of the last adjustment */
    int64_t ahead_since; /* monotonic time since when the system's clock is far ahead, or -1 */
};

/* Starts at the system's time, or at `not_before` if that is later. */
struct steady steady_start(int64_t monotonic, int64_t system, int64_t not_before);
int64_t steady_read(struct steady *steady, int64_t monotonic, int64_t system);

#endif
