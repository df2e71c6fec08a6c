/* Sizes a request so that the agent should need half of the timeout for it at most. Where even the
 * smallest request needs longer, the timeout is stretched. */
#include "base/units.h"
#include "snmp/walk_private.h"

enum {
    MIN_GUESSED_REPETITIONS = 8, /* For a column whose number of rows is unknown. */
    FIRST_MEASUREMENTS = 16,     /* How many to ask for at once, until their cost is known. */
    MIN_SUSPECT_RETRIES = 1,
    LOSSY_SUSPECT_RETRIES = 5,
    SHORT_TIMEOUTS = 8, /* How many short timeouts make the configured one. */
};

#define MIN_SHORT_TIMEOUT 250 /* ms */
#define MAX_TIMEOUT (5 * MINUTE)

/* A column of unknown length may end anywhere in a reply, and slow values may follow it. Most of
 * its requests do not reach the end, so they are charged only this share of that risk. */
#define OVERSHOOT_SHARE 0.125F

static bool has_known_length(const struct walk_table_column *column)
{
    return column->expected_rows != ROW_COUNT_UNKNOWN && column->cells.n <= column->expected_rows;
}

/* Returns the max-repetitions that suit a cursor: the rows still expected, plus one to see the
 * column end. If the number of rows is unknown, each request doubles the rows read so far. */
static size_t repetitions_for(const struct cursor *cursor)
{
    const struct walk_table_column *column = cursor->column;
    size_t repetitions = MAX(column->cells.n, MIN_GUESSED_REPETITIONS);

    if (cursor->claim || cursor->suspect)
        return 1;
    if (has_known_length(column))
        repetitions = column->expected_rows - column->cells.n + 1;
    return cursor->stride ? MIN(repetitions, cursor->stride) : repetitions;
}

static bool needs_get(const struct cursor *cursor)
{
    return cursor->column->exact || cursor->checking;
}

static bool is_repeater(const struct cursor *cursor)
{
    return !needs_get(cursor) && cursor->priority != PRIORITY_SINGLE;
}

/* Returns the most that a cursor's part of a request can cost. */
static struct load load_of(const struct cursor *cursor, size_t repetitions)
{
    const struct walk_table_column *column = cursor->column;
    size_t n = is_repeater(cursor) ? repetitions : 1;
    size_t inside = n;

    if (walk_is_slow_column(cursor))
        return (struct load){ .slow = n };
    if (is_repeater(cursor))
        inside = has_known_length(column) ? MIN(n, column->expected_rows - column->cells.n) : 0;
    return (struct load){ .quick = inside, .beyond = n - inside };
}

/* Returns the time that a cursor's part of a request is likely to take. */
static float cost_of(const struct walk *walk, const struct cursor *cursor, size_t repetitions)
{
    struct load load = load_of(cursor, repetitions);
    float quick = walk->pacer.recent[PACE_QUICK];
    float slowest = walk->habits->pace.cost[PACE_SLOW];
    /* The measurements that were read so far may have come from a quicker table. */
    float slow = cursor->column->cells.n ? walk->pacer.recent[PACE_SLOW] : slowest;
    float beyond = has_known_length(cursor->column) ? slowest : OVERSHOOT_SHARE * slowest;

    return quick * (float)load.quick + slow * (float)load.slow +
           MAX(beyond, quick) * (float)load.beyond;
}

static float request_cost(const struct walk *walk, size_t n, size_t repetitions)
{
    float cost = 0;

    for (size_t i = 0; i < n; i++)
        cost += cost_of(walk, walk->requested[i], repetitions);
    return cost;
}

static struct cursor *first_cursor(struct walk *walk)
{
    for (size_t i = walk->first_open; walk->suspects && i < walk->n_cursors; i++)
        if (walk->cursors[i].suspect)
            return &walk->cursors[i];
    return &walk->cursors[walk->first_open];
}

/* Fills walk.requested from the first unfinished cursors, and returns their number. A GetRequest
 * never shares a request with columns that are walked. */
static size_t choose_cursors(struct walk *walk, bool paced)
{
    struct cursor *first = first_cursor(walk);
    size_t max_names = MIN(walk->limit.varbinds, REQUEST_MAX_VARBINDS);
    size_t n = 1;

    walk->requested[0] = first;
    if (first->suspect || first->alone)
        return n;
    for (struct cursor *cursor = first + 1;
         cursor < walk->cursors + walk->n_cursors && n < max_names; cursor++) {
        if (cursor->finished || cursor->alone || needs_get(cursor) != needs_get(first))
            continue;
        walk->requested[n] = cursor;
        /* Slow measurements must not hold up the states and identities. */
        if (paced && ((cursor->priority == PRIORITY_OTHER && first->priority != PRIORITY_OTHER) ||
                      request_cost(walk, n + 1, 1) > walk->pacer.budget))
            break;
        n++;
    }
    return n;
}

static size_t choose_repetitions(const struct walk *walk, size_t n, bool paced)
{
    size_t repetitions = walk->limit.repetitions;
    size_t repeaters = 0, slow_repeaters = 0;

    for (size_t i = 0; i < n; i++) {
        if (!is_repeater(walk->requested[i]))
            continue;
        repeaters++;
        slow_repeaters += walk_is_slow_column(walk->requested[i]);
        repetitions = MIN(repetitions, repetitions_for(walk->requested[i]));
    }
    /* SNMPv1 has no GetBulk. */
    if (!repeaters || walk->repeats_lost ||
        peer_config(walk->peer)->credentials->version == VERSION_1)
        return 1;
    repetitions = MIN(repetitions, (walk->limit.varbinds - (n - repeaters)) / repeaters);
    /* Two repetitions read a table of one row to its end. */
    if (slow_repeaters && !walk->habits->pace.settled && !walk->pacer.has_slow_reply)
        repetitions = MIN(repetitions, MAX(FIRST_MEASUREMENTS / slow_repeaters, 2));
    while (paced && repetitions > 1 && request_cost(walk, n, repetitions) > walk->pacer.budget)
        repetitions--;
    return repetitions;
}

void walk_build_next(struct walk *walk, const struct oid *columns, const struct oid *indexes,
                     size_t n)
{
    struct request *request = &walk->request;
    size_t arcs = 0;

    for (size_t i = 0; i < n; i++)
        arcs += columns[i].n + indexes[i].n;
    walk->arcs.n = 0;
    request->names.n = 0;
    VEC_RESERVE(walk->arcs, arcs);
    VEC_RESERVE(request->names, n);
    for (size_t i = 0; i < n; i++) {
        request->names.at[i] = oid_join(columns[i], indexes[i], walk->arcs.at + walk->arcs.n);
        walk->arcs.n += request->names.at[i].n;
    }
    request->names.n = n;
    request->operation = OPERATION_NEXT;
    request->n_non_repeaters = 0;
    request->repetitions = 1;
}

struct bulk_size walk_request_size(const struct request *request)
{
    size_t repeaters = request->names.n - request->n_non_repeaters;

    return (struct bulk_size){ .varbinds = (uint8_t)(request->n_non_repeaters +
                                                     request->repetitions * repeaters),
                               .repetitions = (uint8_t)request->repetitions };
}

int64_t walk_short_timeout(const struct walk *walk)
{
    int64_t timeout = peer_config(walk->peer)->poll.timeout;
    int64_t usual = pacer_worst_case(&walk->pacer, (struct load){ .quick = 1 });

    return MAX(MAX(timeout / SHORT_TIMEOUTS, MIN(timeout, MIN_SHORT_TIMEOUT)), 3 * usual);
}

bool walk_may_be_busy(const struct walk *walk)
{
    if (walk->habits->pace.settled && pacer_allows(&walk->pacer, MAX_VARBINDS))
        return false;
    return walk->answered || walk->follows_reply;
}

/* Returns true if another column of the same MIB table has got no reply for its first row. */
static bool has_silent_sibling(const struct walk *walk, const struct cursor *cursor)
{
    for (const struct cursor *other = walk->cursors; other < cursor; other++)
        if (other->maybe_dropped && walk_same_table(other->column->column, cursor->column->column))
            return true;
    return false;
}

static struct patience choose_patience(const struct walk *walk)
{
    const struct poll_settings *poll = &peer_config(walk->peer)->poll;
    const struct cursor *first = walk->requested[0];
    int64_t needed = MIN(2 * pacer_worst_case(&walk->pacer, walk->load), MAX_TIMEOUT);
    struct patience patience = { .timeout = MAX(poll->timeout, needed), .retries = poll->retries };

    if (first->suspect) {
        /* An agent may drop dozens of names, so each gets only the time that it could need. */
        if (!walk_is_slow_column(first) || has_silent_sibling(walk, first))
            patience.timeout = MAX(walk_short_timeout(walk), needed);
        patience.retries =
            MAX(poll->retries, walk->habits->lossy ? LOSSY_SUSPECT_RETRIES : MIN_SUSPECT_RETRIES);
    } else if (walk->request.n_non_repeaters < walk->request.names.n && !walk->repeats_lost &&
               !walk->habits->dropped.n && !walk->habits->lossy && walk_may_be_busy(walk)) {
        /* A retry would only add to the agent's backlog, so the first attempt gets all the time.
         * That is of no use where requests are known to get lost or dropped. */
        patience.timeout = MAX(patience.timeout, poll->timeout * (poll->retries + 1));
        patience.retries = 0;
    }
    return patience;
}

void walk_build_request(struct walk *walk)
{
    struct request *request = &walk->request;
    struct oid columns[REQUEST_MAX_VARBINDS], indexes[REQUEST_MAX_VARBINDS];
    bool paced = !pacer_allows(&walk->pacer, MAX_VARBINDS);
    size_t n = choose_cursors(walk, paced);
    size_t repetitions = choose_repetitions(walk, n, paced);
    size_t non_repeaters = 0;

    walk->load = (struct load){ 0 };
    for (size_t i = 0; i < n; i++) {
        const struct cursor *cursor = walk->requested[i];
        struct load load = load_of(cursor, repetitions);

        columns[i] = cursor->column->column->oid;
        indexes[i] = walk_last_index(walk, cursor->column);
        non_repeaters += !is_repeater(cursor);
        walk->load.quick += load.quick;
        walk->load.slow += load.slow;
        walk->load.beyond += load.beyond;
    }
    walk_build_next(walk, columns, indexes, n);
    request->n_non_repeaters = non_repeaters;
    request->repetitions = repetitions;
    if (needs_get(walk->requested[0]))
        request->operation = OPERATION_GET;
    else if (repetitions > 1)
        request->operation = OPERATION_BULK;
    walk->patience = choose_patience(walk);
}
