/* rescalings.h: corrects polled days for the later changes of `current_scale`. Sealed rows cannot
 * be rewritten, so every query for a polled current must use this expression. */
#ifndef RESCALINGS_H
#define RESCALINGS_H

/* An SQL expression for the mean current of the row `r` of daily_readings. */
#define POLLED_CURRENT_SQL                                                                         \
    "(r.current_sum / r.readings * (SELECT product(factor) FROM rescalings s"                      \
    " WHERE s.unit = r.unit AND s.laser = r.laser AND s.day > r.day))"

#endif
