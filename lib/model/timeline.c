#include "model/timeline.h"

#include <math.h>

#include "base/units.h"

struct sweep {
    const struct timeline *timeline;
    size_t at[SOURCES]; /* the first span of each source that has not ended */
    const struct span *current[SOURCES];
    int64_t time, next_edge;
    enum state last_known;
    bool polled_count_ends; /* a poll's counters include the change that the same poll saw */
};

static void push_state(struct timeline *timeline, int64_t start, int64_t end, enum state state)
{
    VEC_PUSH(timeline->spans[SOURCE_POLLED_STATE],
             (struct span){ .start = start, .end = end, .state = state });
}

void timeline_add_polled(struct timeline *timeline, int64_t start, int64_t end, enum state state)
{
    if (state == STATE_UNKNOWN)
        return;
    for (; timeline->silences_passed < timeline->silences.n; timeline->silences_passed++) {
        const struct interval *silence = &timeline->silences.at[timeline->silences_passed];

        if (silence->end <= start)
            continue;
        if (silence->start >= end)
            break;
        push_state(timeline, start, MAX(start, silence->start), state);
        if (silence->end >= end)
            return;
        start = silence->end;
    }
    push_state(timeline, start, end, state);
}

/* Finds what one source says at the sweep's time, and when that may change. */
static void advance(struct sweep *sweep, enum source source)
{
    const struct span *spans = sweep->timeline->spans[source].at, *instant = NULL;
    size_t n = sweep->timeline->spans[source].n, *at = &sweep->at[source];

    for (; *at < n && spans[*at].end <= sweep->time; ++*at)
        if (spans[*at].start == sweep->time)
            instant = &spans[*at];
    sweep->current[source] = source >= SOURCE_POLLED_STATE ? instant : NULL;
    if (*at == n)
        return;
    if (spans[*at].start <= sweep->time) {
        sweep->current[source] = &spans[*at];
        sweep->next_edge = MIN(sweep->next_edge, spans[*at].end);
    } else {
        sweep->next_edge = MIN(sweep->next_edge, spans[*at].start);
    }
}

static const struct span *either(const struct span *a, const struct span *b)
{
    return a ? a : b;
}

/* The part of a span's total that falls before `time`, if it is spread evenly. */
static int64_t share(const struct span *span, int64_t total, int64_t time)
{
    return llround((double)total *
                   ((double)(time - span->start) / (double)(span->end - span->start)));
}

static int64_t part(const struct span *span, int64_t total, int64_t start, int64_t end)
{
    return share(span, total, end) - share(span, total, start);
}

static void add_counters(struct ledger *sum, const struct span *span, int64_t start, int64_t end)
{
    int64_t down = part(span, span->sleep + span->off, start, end);
    int64_t off = part(span, span->off, start, end);

    sum->on += end - start - down;
    sum->sleep += down - off;
    sum->off += off;
}

static bool counts_cycles(const struct span *span)
{
    return span && span->cycles != NOT_COUNTED;
}

/* Accounts for the time up to the next edge, in which no source changes. */
static struct piece next_piece(struct sweep *sweep)
{
    const struct span *const *now = sweep->current;
    const struct span *polled = now[SOURCE_POLLED_COUNTER],
                      *imported = now[SOURCE_IMPORTED_COUNTER];
    const struct span *seen = either(now[SOURCE_POLLED_STATE], now[SOURCE_IMPORTED_STATE]);
    const struct span *counter = counts_cycles(polled) ? polled : imported;
    int64_t start = sweep->time, end = sweep->next_edge;
    struct piece piece = { .start = start,
                           .end = end,
                           .state = seen ? seen->state : STATE_UNKNOWN,
                           .counter = either(polled, imported) };
    struct ledger *sum = &piece.sum;

    if (seen && ledger_is_cycle(&sweep->last_known, seen->state) && !sweep->polled_count_ends &&
        !counts_cycles(imported))
        sum->cycles++;
    sweep->polled_count_ends = counts_cycles(polled);

    if (seen && seen->end == start)
        seen = now[SOURCE_IMPORTED_STATE];
    piece.instant = !seen || seen->end == start;
    piece.state = piece.instant ? piece.state : seen->state;
    if (piece.counter)
        add_counters(sum, piece.counter, start, end);
    else if (!piece.instant)
        ledger_spend(sum, piece.state, end - start);
    if (counts_cycles(counter)) {
        sum->cycles += part(counter, counter->cycles, start, end);
        sum->counted += end - start;
    }
    return piece;
}

enum state timeline_walk(const struct timeline *timeline, int64_t from, int64_t to, int64_t step,
                         piece_reader *take, void *context)
{
    struct sweep sweep = { .timeline = timeline,
                           .time = timeline->origin,
                           .last_known = timeline->last_known };

    step = step ? step : FOREVER;
    for (; sweep.time < to; sweep.time = sweep.next_edge) {
        bool inside = sweep.time >= from;

        sweep.next_edge = MIN(to, inside ? from + ((sweep.time - from) / step + 1) * step : from);
        for (enum source source = 0; source < SOURCES; source++)
            advance(&sweep, source);

        struct piece piece = next_piece(&sweep);

        if (inside)
            take(context, &piece);
    }
    return sweep.last_known;
}

struct slots {
    int64_t from, step;
    struct ledger *sums;
};

static void add_to_slot(void *context, const struct piece *piece)
{
    const struct slots *slots = context;
    struct ledger *sum = &slots->sums[slots->step ? (piece->start - slots->from) / slots->step : 0];

    *sum = ledger_plus(*sum, piece->sum);
}

enum state timeline_sum(const struct timeline *timeline, int64_t from, int64_t to, int64_t step,
                        struct ledger *sums)
{
    return timeline_walk(timeline, from, to, step, add_to_slot,
                         &(struct slots){ from, step, sums });
}

void timeline_free(struct timeline *timeline)
{
    for (enum source source = 0; source < SOURCES; source++)
        VEC_FREE(timeline->spans[source]);
    VEC_FREE(timeline->silences);
}
