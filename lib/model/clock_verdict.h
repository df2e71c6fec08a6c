/* clock_verdict.h: judges the system clock against the history, while the daemon runs. */
#ifndef CLOCK_VERDICT_H
#define CLOCK_VERDICT_H
#include "model/clock_record.h"
#include "model/steady.h"

enum clock_state {
    CLOCK_OK,
    CLOCK_UNCONFIRMED, /* The history has followed a jump that has not lasted yet. */
    CLOCK_AHEAD,       /* The system clock has stepped forward, and the history has not followed. */
    CLOCK_BEHIND,      /* The system clock is behind the history. */
    CLOCK_IMPLAUSIBLE, /* The two agree, but on a time before EARLIEST_PLAUSIBLE_TIME. */
    CLOCK_STATES
};

/* The list ends with NULL. */
extern const char *const clock_state_names[CLOCK_STATES + 1];

struct clock_verdict {
    enum clock_state state;
    bool settled; /* The state has held for long enough to raise or clear the alarm. */
    bool alarm;
    bool follow; /* The history must start again from the system time, after any correction. */
};

/* The record's latest time must be the present steady time. */
struct clock_verdict clock_judge(const struct clock_record *record, struct steady_offset offset);

#endif
