/* smooth.h: takes the noise out of a meter's readings.
 *
 * A power meter that flickers between two tenths of a dB would move a corrected current by 2%,
 * which is ten times the noise of the current itself. */
#ifndef SMOOTH_H
#define SMOOTH_H
#include <stdbool.h>
#include <stddef.h>

/* Replaces the values by the smoothest curve that they support. The curve is constant unless the
 * values clearly drift, but it may jump between i - 1 and i wherever step[i] is set. */
void smooth_between_steps(double *values, const bool *step, size_t n);

#endif
