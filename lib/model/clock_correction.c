#include "model/clock_correction.h"

/* So much of a gap stays, because a silence needs room for the transitions at its two ends. */
#define MIN_GAP_MS 10

/* A history with less running time than this is no evidence against the system clock. */
#define SHORT_HISTORY DAY

/* Only a jump or a setback that has lasted less than this can be recognised by its size alone. */
#define MAX_MATCHED_AGE (30 * DAY)

/* A correction in the making. */
struct plan {
    const struct clock_record *record;
    int64_t system;
    int64_t *closed; /* For each jump, how much of its gap is taken out. */
    int64_t excess;  /* How far the history would still be ahead of the system clock. */
};

static int64_t size_of(const struct clock_jump *jump)
{
    return jump->to - jump->from;
}

/* Downtime before and after a wrong run makes its two jumps differ, by about this much at most. */
static int64_t slack_of(int64_t size)
{
    return MAX(CLOCK_TOLERANCE, size / 10);
}

static void start_over(struct plan *plan)
{
    for (size_t i = 0; i < plan->record->jumps.n; i++)
        plan->closed[i] = 0;
    plan->excess = plan->record->latest - plan->system;
}

static void close_gap(struct plan *plan, size_t index, int64_t at_most)
{
    plan->closed[index] = MIN(size_of(&plan->record->jumps.at[index]) - MIN_GAP_MS, at_most);
    plan->excess -= plan->closed[index];
}

/* Closes the gaps that end after the system time, as far as is needed. The largest goes first,
 * since the others are more likely to be true downtime. */
static void close_later_gaps(struct plan *plan, bool even_accepted)
{
    const struct clock_jump *jumps = plan->record->jumps.at;
    size_t n = plan->record->jumps.n;

    start_over(plan);
    while (plan->excess > 0) {
        size_t largest = n;

        for (size_t i = 0; i < n; i++) {
            if (plan->closed[i] || jumps[i].to <= plan->system ||
                size_of(&jumps[i]) <= MIN_GAP_MS || (jumps[i].accepted && !even_accepted))
                continue;
            if (largest == n || size_of(&jumps[i]) > size_of(&jumps[largest]))
                largest = i;
        }
        if (largest == n)
            return;
        close_gap(plan, largest, plan->excess);
    }
}

/* A right clock has moved on since the jump by at least the running time. So a system time in the
 * gap that leaves no room for that running time is wrong too. */
static bool falls_into_gap(struct plan *plan)
{
    VEC_EACH (jump, plan->record->jumps) {
        if (jump->accepted || plan->system < jump->from - CLOCK_TOLERANCE ||
            plan->system >= jump->to)
            continue;
        close_later_gaps(plan, false);
        if (plan->excess <= slack_of(size_of(jump)))
            return true;
    }
    return false;
}

/* A clock that was some hours ahead for days comes back to a time that is long past the gap. */
static bool undoes_jump(struct plan *plan)
{
    start_over(plan);
    for (size_t i = plan->record->jumps.n; i-- > 0;) {
        const struct clock_jump *jump = &plan->record->jumps.at[i];

        if (clock_record_running_time(plan->record, jump->to) > MAX_MATCHED_AGE)
            return false;
        if (!jump->accepted && jump->to <= plan->system &&
            llabs(size_of(jump) - plan->excess) <= slack_of(size_of(jump))) {
            close_gap(plan, i, plan->excess);
            return true;
        }
    }
    return false;
}

static bool has_accepted_jump_since(const struct clock_record *record, int64_t time)
{
    VEC_EACH (jump, record->jumps)
        if (jump->accepted && jump->from >= time)
            return true;
    return false;
}

static bool is_short(const struct clock_record *record)
{
    return !has_accepted_jump_since(record, record->began) &&
           clock_record_running_time(record, record->began) < SHORT_HISTORY;
}

/* A clock that is far ahead at one boot often is so again at a later boot. Reversing a large
 * setback would then skip the wait for the jump to last, so that setback is final after a day. */
static bool is_final(const struct clock_record *record, int64_t corrected_at, int64_t amount)
{
    int64_t max_age = amount > LARGE_JUMP ? SHORT_HISTORY : MAX_MATCHED_AGE;

    return has_accepted_jump_since(record, corrected_at) ||
           clock_record_running_time(record, corrected_at) >= max_age;
}

/* A system clock that leads by as much as the latest corrections took back shows that they trusted
 * a slow clock. Downtime can only add to the lead. */
static struct clock_correction reverse_setbacks(const struct clock_record *record, int64_t lead)
{
    struct clock_correction correction = { 0 };
    int64_t total = 0;
    size_t matched = 0;

    for (size_t i = record->setbacks.n; i-- > 0;) {
        const struct clock_setback *setback = &record->setbacks.at[i];

        total += setback->amount;
        if (lead <= total - CLOCK_TOLERANCE || is_final(record, setback->corrected_at, total))
            break;
        VEC_PUSH(correction.shifts, (struct clock_shift){ setback->since, -setback->amount });
        if (setback->is_first && lead <= total + slack_of(total))
            matched = correction.shifts.n;
    }
    correction.shifts.n = matched;
    return correction;
}

/* What the gaps cannot take is either taken by moving the whole history, or is cut off its end. A
 * remainder of less than a minute is left to slewing. */
static struct clock_correction finish(const struct plan *plan, bool move_whole)
{
    const struct clock_record *record = plan->record;
    struct clock_correction correction = { 0 };

    for (size_t i = record->jumps.n; i-- > 0;)
        if (plan->closed[i] > 0)
            VEC_PUSH(correction.shifts,
                     (struct clock_shift){ record->jumps.at[i].to, plan->closed[i] });
    if (llabs(plan->excess) >= MINUTE)
        VEC_PUSH(correction.shifts,
                 (struct clock_shift){ move_whole ? record->began : plan->system + plan->excess,
                                       plan->excess });
    return correction;
}

static struct clock_correction decide(struct plan *plan, bool accepted)
{
    const struct clock_record *record = plan->record;

    start_over(plan);
    if (!record->latest || plan->system < EARLIEST_PLAUSIBLE_TIME ||
        llabs(plan->excess) < CLOCK_TOLERANCE)
        return (struct clock_correction){ 0 };

    /* All of the history was dated by a clock that had been reset, so its gaps mean nothing. */
    if (record->latest < EARLIEST_PLAUSIBLE_TIME) {
        for (size_t i = 0; i < record->jumps.n; i++)
            close_gap(plan, i, FOREVER);
        return finish(plan, true);
    }
    if (plan->excess < 0)
        return reverse_setbacks(record, -plan->excess);
    if (falls_into_gap(plan) || undoes_jump(plan))
        return finish(plan, false);
    if (!accepted && !(is_short(record) && plan->system >= FIRST_RELEASE_TIME))
        return (struct clock_correction){ 0 };
    close_later_gaps(plan, true);
    return finish(plan, is_short(record) || plan->system < record->began);
}

struct clock_correction clock_correction_plan(const struct clock_record *record, int64_t system,
                                              bool accepted)
{
    struct plan plan = { .record = record,
                         .system = system,
                         .closed = xcalloc(record->jumps.n + 1, sizeof *plan.closed) };
    struct clock_correction correction = decide(&plan, accepted);

    free(plan.closed);
    return correction;
}

static int64_t apply_shift(struct clock_shift shift, int64_t time)
{
    return time >= shift.since ? time - shift.amount : MIN(time, shift.since - shift.amount);
}

int64_t clock_correction_apply(const struct clock_correction *correction, int64_t time)
{
    VEC_EACH (shift, correction->shifts)
        time = apply_shift(*shift, time);
    return time;
}

int64_t clock_correction_earliest(const struct clock_correction *correction)
{
    int64_t earliest = FOREVER;

    VEC_EACH (shift, correction->shifts)
        earliest = MIN(earliest, shift->since - MAX(shift->amount, 0));
    return earliest;
}

int64_t clock_correction_loss(const struct clock_correction *correction,
                              const struct clock_record *record)
{
    int64_t kept = clock_correction_apply(correction, record->latest) -
                   clock_correction_apply(correction, record->began);

    VEC_EACH (jump, record->jumps)
        kept -= clock_correction_apply(correction, jump->to) -
                clock_correction_apply(correction, jump->from);
    return clock_record_running_time(record, record->began) - kept;
}

static int compare_jumps(const void *left, const void *right)
{
    const struct clock_jump *a = left;
    const struct clock_jump *b = right;

    return (a->from > b->from) - (a->from < b->from);
}

/* A shift forward from within the history opens a gap, which is a jump. */
static void add_opened_gap(struct clock_record *record, struct clock_shift shift)
{
    if (shift.amount >= 0 || shift.since <= record->began || shift.since > record->latest)
        return;
    VEC_EACH (jump, record->jumps)
        if (jump->from < shift.since && shift.since <= jump->to)
            return;
    VEC_PUSH(record->jumps, (struct clock_jump){ .from = shift.since - 1, .to = shift.since });
    VEC_SORT(record->jumps, compare_jumps);
}

struct clock_record clock_correction_record(const struct clock_correction *correction,
                                            const struct clock_record *record)
{
    struct clock_record corrected = { .began = record->began, .latest = record->latest };
    size_t kept = 0;

    VEC_EACH (jump, record->jumps)
        VEC_PUSH(corrected.jumps, *jump);
    VEC_EACH (shift, correction->shifts) {
        add_opened_gap(&corrected, *shift);
        corrected.began = apply_shift(*shift, corrected.began);
        corrected.latest = apply_shift(*shift, corrected.latest);
        VEC_EACH (jump, corrected.jumps) {
            jump->from = apply_shift(*shift, jump->from);
            jump->to = apply_shift(*shift, jump->to);
        }
    }
    VEC_EACH (jump, corrected.jumps)
        if (size_of(jump) >= CLOCK_TOLERANCE)
            corrected.jumps.at[kept++] = *jump;
    corrected.jumps.n = kept;
    return corrected;
}

void clock_correction_remember(const struct clock_correction *correction, int64_t now,
                               bool accepted, struct clock_record *record)
{
    VEC_EACH (setback, record->setbacks)
        setback->corrected_at = clock_correction_apply(correction, setback->corrected_at);
    VEC_EACH (shift, correction->shifts) {
        int64_t since = shift->since - shift->amount;

        if (accepted || shift->amount < 0) {
            VEC_FREE(record->setbacks);
            return;
        }

        /* What was cut off the end is lost. So its time must come back as a gap after the end. */
        if (since == now)
            since++;
        VEC_PUSH(record->setbacks,
                 (struct clock_setback){ .since = since,
                                         .amount = shift->amount,
                                         .corrected_at = now,
                                         .is_first = shift == correction->shifts.at });
    }
}
