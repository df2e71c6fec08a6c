#include "model/clock_record.h"

#define MAX_CONFIRMATION_TIME DAY

void clock_record_free(struct clock_record *record)
{
    VEC_FREE(record->jumps);
    VEC_FREE(record->setbacks);
}

bool clock_record_resume(struct clock_record *record, int64_t now)
{
    bool jumped = record->latest && now - record->latest >= CLOCK_TOLERANCE;

    if (jumped)
        VEC_PUSH(record->jumps, (struct clock_jump){ .from = record->latest, .to = now });
    if (!record->latest)
        record->began = now;
    record->latest = MAX(record->latest, now);
    return jumped;
}

int64_t clock_record_running_time(const struct clock_record *record, int64_t time)
{
    int64_t running = record->latest - time;

    for (size_t i = record->jumps.n; i > 0 && record->jumps.at[i - 1].from >= time; i--)
        running -= record->jumps.at[i - 1].to - record->jumps.at[i - 1].from;
    return running;
}

/* Returns how much longer the jump must last, which is 0 or less if the jump is confirmed. */
static int64_t time_to_confirm(const struct clock_record *record, const struct clock_jump *jump)
{
    if (jump->accepted)
        return 0;
    return MIN(jump->to - jump->from, MAX_CONFIRMATION_TIME) -
           clock_record_running_time(record, jump->to);
}

struct unconfirmed_jumps clock_record_unconfirmed(const struct clock_record *record)
{
    struct unconfirmed_jumps sum = { 0 };

    for (size_t i = record->jumps.n; i-- > 0;) {
        const struct clock_jump *jump = &record->jumps.at[i];
        int64_t remaining = time_to_confirm(record, jump);

        if (clock_record_running_time(record, jump->to) >= MAX_CONFIRMATION_TIME)
            break;
        if (remaining <= 0)
            continue;
        sum.total += jump->to - jump->from;
        sum.from = jump->from;
        sum.to = MAX(sum.to, jump->to);
        sum.remaining = MAX(sum.remaining, remaining);
    }
    return sum;
}

void clock_record_accept(struct clock_record *record)
{
    VEC_EACH (jump, record->jumps)
        if (time_to_confirm(record, jump) > 0)
            jump->accepted = true;
}
