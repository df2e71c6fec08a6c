#include "model/timeline.h"

#include <assert.h>
#include <math.h>

#include "base/units.h"

/* A sweep line that moves through all sources at once. */
struct sweep {
    const struct timeline *timeline;
    int64_t time;
    int64_t next_edge;      /* The next time at which a source changes, or at which we must cut. */
    size_t cursor[SOURCES]; /* The first span of each source that has not ended. */
    const struct span *current[SOURCES]; /* The span that applies at `time`, or NULL. */
    enum state last_known;

    /* A polled counter counted the cycles of the previous piece. It then includes a change of state
     * at `time`, because the poll that saw the change also read the counter. */
    bool after_polled_count;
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
    for (; timeline->next_silence < timeline->silences.n; timeline->next_silence++) {
        const struct interval *silence = &timeline->silences.at[timeline->next_silence];

        if (silence->end <= start)
            continue;
        if (silence->start >= end)
            break;

        /* The span may have no length. It is still added, because it may make a cycle. */
        push_state(timeline, start, MAX(start, silence->start), state);
        if (silence->end >= end)
            return;
        start = silence->end;
    }
    push_state(timeline, start, end, state);
}

static bool is_state_source(enum source source)
{
    return source == SOURCE_POLLED_STATE || source == SOURCE_IMPORTED_STATE;
}

/* Finds the span of one source that applies at the sweep's time, and brings next_edge forward to
 * that source's next change. A state span of no length applies only if no longer span does. */
static void advance(struct sweep *sweep, enum source source)
{
    const struct span *spans = sweep->timeline->spans[source].at;
    size_t n = sweep->timeline->spans[source].n;
    size_t i = sweep->cursor[source];

    sweep->current[source] = NULL;
    for (; i < n && spans[i].end <= sweep->time; i++)
        if (spans[i].start == sweep->time && is_state_source(source))
            sweep->current[source] = &spans[i];
    sweep->cursor[source] = i;
    if (i == n)
        return;
    if (spans[i].start <= sweep->time) {
        sweep->current[source] = &spans[i];
        sweep->next_edge = MIN(sweep->next_edge, spans[i].end);
    } else {
        sweep->next_edge = MIN(sweep->next_edge, spans[i].start);
    }
}

static const struct span *first_of(const struct span *preferred, const struct span *fallback)
{
    return preferred ? preferred : fallback;
}

/* Returns the part of a span's total that falls before `time`, if it is spread evenly. */
static int64_t prorate_until(const struct span *span, int64_t total, int64_t time)
{
    double fraction = (double)(time - span->start) / (double)(span->end - span->start);

    return llround((double)total * fraction);
}

/* Returns the part that falls in [start, end). It is a difference of rounded running totals, so the
 * parts of adjoining intervals add up exactly. */
static int64_t prorate(const struct span *span, int64_t total, int64_t start, int64_t end)
{
    assert(span->start <= start && start < end && end <= span->end);
    return prorate_until(span, total, end) - prorate_until(span, total, start);
}

static void add_counters(struct ledger *sum, const struct span *span, int64_t start, int64_t end)
{
    int64_t down = prorate(span, span->sleep + span->off, start, end);
    int64_t off = prorate(span, span->off, start, end);

    sum->on += end - start - down;
    sum->sleep += down - off;
    sum->off += off;
}

static bool counts_cycles(const struct span *span)
{
    return span && span->cycles != NOT_COUNTED;
}

/* Sets the piece's state. If the piece begins with a change that is a cycle, returns the span that
 * gives the new state. Otherwise returns NULL. */
static const struct span *read_state(struct sweep *sweep, struct piece *piece)
{
    const struct span *imported = sweep->current[SOURCE_IMPORTED_STATE];
    const struct span *seen = first_of(sweep->current[SOURCE_POLLED_STATE], imported);

    if (!seen) {
        piece->state = STATE_UNKNOWN;
        piece->instant = true;
        return NULL;
    }

    /* A polled span of no length says nothing about the time after it, but an import may. */
    const struct span *lasting = seen->end > piece->start ? seen : imported;

    piece->instant = !lasting || lasting->end == piece->start;
    piece->state = piece->instant ? seen->state : lasting->state;

    /* The state that lasts follows the one that was seen. Otherwise it would first be noticed at
     * the next cut, and the cycles would depend on where the window is cut. A cycle goes from on to
     * rest, so at most one of the two changes is a cycle. */
    const struct span *cycle = ledger_is_cycle(&sweep->last_known, seen->state) ? seen : NULL;

    return ledger_is_cycle(&sweep->last_known, piece->state) ? lasting : cycle;
}

/* Returns true if a counter includes the cycle with which the piece begins. A polled counter that
 * ends here includes what its last poll saw, but not what an import says about the time after. */
static bool is_counted(const struct sweep *sweep, const struct span *new_state)
{
    if (counts_cycles(sweep->current[SOURCE_IMPORTED_COUNTER]))
        return true;
    return sweep->after_polled_count && (new_state == sweep->current[SOURCE_POLLED_STATE] ||
                                         counts_cycles(sweep->current[SOURCE_POLLED_COUNTER]));
}

/* Accounts for the time up to the next edge, in which no source changes. */
static struct piece next_piece(struct sweep *sweep)
{
    const struct span *polled = sweep->current[SOURCE_POLLED_COUNTER];
    const struct span *imported = sweep->current[SOURCE_IMPORTED_COUNTER];
    const struct span *cycle_counter = counts_cycles(polled) ? polled : imported;
    struct piece piece = { .start = sweep->time,
                           .end = sweep->next_edge,
                           .counter = first_of(polled, imported) };
    int64_t length = piece.end - piece.start;
    const struct span *cycle = read_state(sweep, &piece);

    if (cycle && !is_counted(sweep, cycle))
        piece.sum.cycles++;
    sweep->after_polled_count = counts_cycles(polled);

    if (piece.counter)
        add_counters(&piece.sum, piece.counter, piece.start, piece.end);
    else if (!piece.instant)
        ledger_spend(&piece.sum, piece.state, length);
    if (counts_cycles(cycle_counter)) {
        piece.sum.cycles += prorate(cycle_counter, cycle_counter->cycles, piece.start, piece.end);
        piece.sum.counted = length;
    }

    /* Whatever the spans hold, a piece is booked exactly once or not at all. Cycles are counted
     * only in time that is booked. */
    assert(ledger_observed(&piece.sum) == length || ledger_observed(&piece.sum) == 0);
    assert(piece.sum.counted == 0 || piece.sum.counted == ledger_observed(&piece.sum));
    return piece;
}

/* Returns the first time after `time` that is `from` plus a whole number of steps. */
static int64_t next_cut(int64_t time, int64_t from, int64_t step)
{
    if (time < from)
        return from;
    if (step == 0)
        return INT64_MAX;
    return from + ((time - from) / step + 1) * step;
}

/* Returns true if a polled counter counted the cycles just before the origin. */
static bool starts_after_polled_count(const struct timeline *timeline)
{
    VEC_EACH (span, timeline->spans[SOURCE_POLLED_COUNTER]) {
        if (span->start >= timeline->origin)
            break;
        if (span->end >= timeline->origin)
            return counts_cycles(span);
    }
    return false;
}

enum state timeline_walk(const struct timeline *timeline, int64_t from, int64_t to, int64_t step,
                         piece_callback *callback, void *context)
{
    struct sweep sweep = { .timeline = timeline,
                           .time = timeline->origin,
                           .last_known = timeline->last_known,
                           .after_polled_count = starts_after_polled_count(timeline) };

    assert(step >= 0);

    /* The sweep starts before the window, to learn the state in which the window begins. */
    for (; sweep.time < to; sweep.time = sweep.next_edge) {
        int64_t cut = next_cut(sweep.time, from, step);

        sweep.next_edge = MIN(to, cut);
        for (enum source source = 0; source < SOURCES; source++)
            advance(&sweep, source);
        assert(sweep.next_edge > sweep.time);

        struct piece piece = next_piece(&sweep);

        if (piece.start >= from)
            callback(context, &piece);
    }
    return sweep.last_known;
}

/* The destination of timeline_sum, with one ledger for each step. */
struct slots {
    int64_t from, step;
    struct ledger *sums;
};

static void add_to_slot(void *context, const struct piece *piece)
{
    const struct slots *slots = context;
    int64_t slot = slots->step ? (piece->start - slots->from) / slots->step : 0;

    slots->sums[slot] = ledger_plus(slots->sums[slot], piece->sum);
}

enum state timeline_sum(const struct timeline *timeline, int64_t from, int64_t to, int64_t step,
                        struct ledger *sums)
{
    struct slots slots = { .from = from, .step = step, .sums = sums };

    return timeline_walk(timeline, from, to, step, add_to_slot, &slots);
}

void timeline_free(struct timeline *timeline)
{
    for (enum source source = 0; source < SOURCES; source++)
        VEC_FREE(timeline->spans[source]);
    VEC_FREE(timeline->silences);
}
