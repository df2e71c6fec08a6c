/* clock_correction.h: decides whether a wrong clock has dated part of the history, and maps the
 * wrong times to right ones. All times are in milliseconds. */
#ifndef CLOCK_CORRECTION_H
#define CLOCK_CORRECTION_H
#include "model/clock_record.h"

/* Moves every time from `since` on back by `amount`, which is negative for a move forward. An
 * earlier time stays, unless the moved ones would pass it. It then goes to `since - amount`, so
 * times never change their order. */
struct clock_shift {
    int64_t since, amount;
};

/* The shifts apply one after the other. A zeroed correction changes nothing. */
struct clock_correction {
    VEC(struct clock_shift) shifts;
};

/* Returns the correction that makes the history end at the system time. The caller frees the
 * shifts. There are none if the two agree, or if the system clock may be the one that is wrong.
 * `accepted` means that an operator vouches for the system clock.
 *
 * If the system clock has returned to where the history was before recent setbacks, the correction
 * reverses those. The history then ends before the system time, by the downtime in between. */
struct clock_correction clock_correction_plan(const struct clock_record *record, int64_t system,
                                              bool accepted);

int64_t clock_correction_apply(const struct clock_correction *correction, int64_t time);

/* Returns a time before which the correction changes nothing, and to which it moves nothing. */
int64_t clock_correction_earliest(const struct clock_correction *correction);

/* Returns how much of the history's running time the correction leaves no room for. */
int64_t clock_correction_loss(const struct clock_correction *correction,
                              const struct clock_record *record);

/* Returns the record as it is after the correction. It has no setbacks. The caller frees it. */
struct clock_record clock_correction_record(const struct clock_correction *correction,
                                            const struct clock_record *record);

/* Updates the record's setbacks for a correction after which the history ended at `now`. A
 * correction that an operator accepted, or that moved anything forward, makes all of them final. */
void clock_correction_remember(const struct clock_correction *correction, int64_t now,
                               bool accepted, struct clock_record *record);

#endif
