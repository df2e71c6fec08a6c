#include "model/clock_verdict.h"

#include "model/clock_correction.h"

/* A step forward from a time that nothing speaks against is followed only after this long. */
#define STEP_DELAY HOUR

const char *const clock_state_names[CLOCK_STATES + 1] = { "ok",     "unconfirmed", "ahead",
                                                          "behind", "implausible", NULL };

static bool has_correction(const struct clock_record *record, int64_t system)
{
    struct clock_correction correction = clock_correction_plan(record, system, false);
    bool found = correction.shifts.n > 0;

    VEC_FREE(correction.shifts);
    return found;
}

struct clock_verdict clock_judge(const struct clock_record *record, struct steady_offset offset)
{
    int64_t unconfirmed = clock_record_unconfirmed(record).total;
    struct clock_verdict verdict = { .settled =
                                         !offset.far || offset.held >= STEADY_SETTLING_TIME };

    if (offset.far && offset.lead < 0) {
        verdict.state = CLOCK_BEHIND;
        verdict.alarm = true;
        verdict.follow = verdict.settled && has_correction(record, record->latest + offset.lead);
    } else if (offset.far) {
        bool was_wrong = offset.was_behind || record->latest < FIRST_RELEASE_TIME ||
                         has_correction(record, record->latest + offset.lead);

        verdict.state = CLOCK_AHEAD;
        verdict.alarm = unconfirmed + offset.lead > LARGE_JUMP;
        verdict.follow = verdict.settled && (was_wrong || offset.held >= STEP_DELAY);
    } else if (record->latest < EARLIEST_PLAUSIBLE_TIME) {
        verdict.state = CLOCK_IMPLAUSIBLE;
        verdict.alarm = true;
    } else if (unconfirmed) {
        verdict.state = CLOCK_UNCONFIRMED;
        verdict.alarm = unconfirmed > LARGE_JUMP;
    }
    return verdict;
}
