/* margin.h: how much of a rise in the ageing ratio need not be wear.
 *
 * A rise counts as wear only beyond these margins. They are in the logarithm of the ratio. */
#ifndef MARGIN_H
#define MARGIN_H
#include "model/ageing.h"

/* Returns the margin for the rise from a point to the last one. Such a rise may come from errors in
 * the correction, from joining steps, or from the weather and the seasons. The margin does not
 * allow for the noise of single points. */
double margin_since(const struct ageing *ageing, size_t from);

/* Returns the margin for the ratio itself. It also allows for steps that were too small to find. */
double margin_of_ratio(const struct ageing *ageing);

#endif
