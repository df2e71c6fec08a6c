#include "sim/trace.h"

#include <math.h>

void trace_set(struct trace *trace, double hours, bool asleep)
{
    int64_t time = llround(3600 * hours);

    if (asleep == (trace->starts_asleep != (trace->flips.n % 2 == 1)))
        return;
    if (time == 0)
        trace->starts_asleep = asleep;
    else if (trace->flips.n && trace->flips.at[trace->flips.n - 1] == time)
        trace->flips.n--;
    else
        VEC_PUSH(trace->flips, time);
}

static struct trace_books within_one_round(const struct trace *trace, double seconds)
{
    struct trace_books books = { .asleep = trace->starts_asleep };
    double since = 0;

    for (size_t i = 0; i < trace->flips.n && (double)trace->flips.at[i] <= seconds; i++) {
        books.seconds_asleep += books.asleep ? (double)trace->flips.at[i] - since : 0;
        since = (double)trace->flips.at[i];
        books.asleep = !books.asleep;
        books.cycles += books.asleep;
    }
    books.seconds_asleep += books.asleep ? seconds - since : 0;
    return books;
}

struct trace_books trace_books(const struct trace *trace, double seconds)
{
    double length = (double)trace->length, rounds = fmax(ceil(seconds / length) - 1, 0);
    struct trace_books books = within_one_round(trace, seconds - rounds * length);

    if (rounds > 0) {
        struct trace_books round = within_one_round(trace, length);

        books.seconds_asleep += rounds * round.seconds_asleep;
        books.cycles += (int64_t)rounds * (round.cycles + (trace->starts_asleep && !round.asleep));
    }
    return books;
}
