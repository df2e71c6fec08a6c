/* Words the state of the clock for the alarm and for the API. */
#include "timekeeper/timekeeper.h"

#include "text/duration.h"
#include "text/timestamp.h"

#define ACCEPT "`lifetimectl clock --accept`"

static void explain_jump(int64_t from, int64_t to, struct buf *text)
{
    buf_printf(text,
               "Time has jumped by %s, from %s to %s. Either lifetimed was not running, or the "
               "system clock is wrong. Until the jump has lasted, nothing expires and no unit "
               "becomes due because of it. If the clock is wrong, set it right, and lifetimed "
               "corrects its dates by itself. If the clock is right, run " ACCEPT
               ", or wait for up to a day.",
               duration_format(in_hours(to - from)).text, timestamp_format(from).text,
               timestamp_format(to).text);
}

static void explain_behind(const struct clock_status *status, struct buf *text)
{
    buf_printf(text,
               "The system clock said %s when the stored history had reached %s, which is %s "
               "later. lifetimed counts on from the history, so its dates may be wrong. ",
               timestamp_format(status->system).text, timestamp_format(status->now).text,
               duration_format(in_hours(status->now - status->system)).text);
    if (status->system < EARLIEST_PLAUSIBLE_TIME) {
        buf_puts(text, "Set the system clock right, and lifetimed returns to it by itself.");
        return;
    }
    buf_puts(text, "If the system clock is wrong, set it right, and lifetimed returns to it by "
                   "itself. If it is right, run " ACCEPT " to move the history back.");
    if (status->loss >= MINUTE)
        buf_printf(text, " That takes out %s of polled history, so make a backup first.",
                   duration_format(in_hours(status->loss)).text);
}

void timekeeper_explain(const struct clock_status *status, struct buf *text)
{
    const struct unconfirmed_jumps *jumps = &status->jumps;

    if (status->state == CLOCK_UNCONFIRMED)
        explain_jump(jumps->from, jumps->to, text);
    else if (status->state == CLOCK_AHEAD)
        explain_jump(jumps->total ? jumps->from : status->now, status->system, text);
    else if (status->state == CLOCK_BEHIND)
        explain_behind(status, text);
    else if (status->state == CLOCK_IMPLAUSIBLE)
        buf_printf(text,
                   "The system clock said %s, which is long before lifetimed was released. Set it "
                   "right, and lifetimed moves its history to the right time by itself.",
                   timestamp_format(status->system).text);
    else
        buf_puts(text, "The system clock and the stored history agree.");
}
