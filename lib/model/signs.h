/* signs.h: looks for the signs of trouble that need neither a limit nor a forecast.
 *
 * Each function returns 0 if the sign is absent. `standing` says that the previous assessment found
 * the sign. A standing sign needs less to stay, so that its alarm does not flap. */
#ifndef SIGNS_H
#define SIGNS_H
#include "model/ageing.h"

/* A standing sign stays while it has this share of the size that raised it. */
#define SIGN_HYSTERESIS 0.6

/* Returns the share of its usual size that a sign needs. */
static inline double signs_share_needed(bool standing)
{
    return standing ? SIGN_HYSTERESIS : 1;
}

/* Returns the fraction by which the ratio has risen in a week, if it has risen on most days. */
double signs_fast_rise(const struct ageing *ageing, bool standing);

/* Returns the point after the latest large step that the conditions do not explain, or NULL. */
const struct ageing_point *signs_unexplained_step(const struct ageing *ageing);

#endif
