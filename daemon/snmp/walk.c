#include "snmp/walk.h"

#include <stdio.h>
#include <string.h>

enum {
    MOST_VALUES = 50, /* so that a reply mostly fits one Ethernet frame */
    MOST_ROWS = 250000,
    WALKS_BEFORE_GROWING = 100,
    MOST_BAD_ROWS = 200, /* stepped over in one walk */
    MOST_HANGS = 3,      /* of those that cost a timeout */
};

struct lane {
    struct walk_table_column *column;
    size_t landmark; /* a cell that the walk would meet again if it went round in a circle */
    bool over;
    bool stuck; /* before a row that cannot be read */
};

struct walk {
    struct peer *peer;
    struct walk_table *table;
    struct bulk_limits *kept, bulk_limits; /* a walk that fails teaches nothing about sizes */
    walk_done *done;
    void *context;

    size_t first_open;
    struct request request;
    struct lane *asked[REQUEST_MOST_NAMES];
    VEC(uint32_t) arcs;

    bool answered;
    bool tiptoe;                          /* ask for one value only */
    size_t lost_values, lost_repetitions; /* of the request whose silence is being looked into */
    unsigned bad_rows, hangs;
    char *error; /* the first */

    size_t n_lanes;
    struct lane lanes[]; /* the most urgent first */
};

static void on_outcome(void *context, const struct outcome *outcome);

/* Single values go first, then states, so that a walk which breaks off has what matters most. */
static unsigned urgency(const struct column *column)
{
    if (column->first_only || column->scalar)
        return 0;
    return column->tiers & TIER_STATE ? 1 : column->tiers & TIER_IDENTITY ? 2 : 3;
}

/* Rows still to come, and one more to see the column end. */
static size_t repetitions_for(const struct walk_table_column *column)
{
    if (column->expected == SHEET_ROWS_UNKNOWN || column->cells.n > column->expected)
        return MAX(column->cells.n, 8);
    return column->expected - column->cells.n + 1;
}

static struct oid last_index(const struct walk *walk, const struct walk_table_column *column)
{
    return column->cells.n ? walk_table_index(walk->table, &column->cells.at[column->cells.n - 1])
                           : column->focus;
}

static void name_lanes(struct walk *walk, size_t arcs)
{
    walk->arcs.n = 0;
    VEC_RESERVE(walk->arcs, arcs);
    for (size_t i = 0; i < walk->request.names.n; i++) {
        const struct walk_table_column *column = walk->asked[i]->column;

        walk->request.names.at[i] =
            oid_join(column->column->oid, last_index(walk, column), walk->arcs.at + walk->arcs.n);
        walk->arcs.n += walk->request.names.at[i].n;
    }
}

static void choose_lanes(struct walk *walk)
{
    struct request *request = &walk->request;
    size_t most = walk->tiptoe ? 1 : MIN(walk->bulk_limits.values, REQUEST_MOST_NAMES);
    bool exact = walk->lanes[walk->first_open].column->exact;
    size_t arcs = 0;

    request->names.n = request->singles = 0;
    request->repetitions = walk->tiptoe ? 1 : walk->bulk_limits.repetitions;
    VEC_RESERVE(request->names, MIN(walk->n_lanes, REQUEST_MOST_NAMES));
    for (size_t i = walk->first_open; i < walk->n_lanes && request->names.n < most; i++) {
        struct lane *lane = &walk->lanes[i];

        if (lane->over || lane->column->exact != exact)
            continue;

        walk->asked[request->names.n++] = lane;
        arcs += lane->column->column->oid.n + last_index(walk, lane->column).n;
        if (exact || urgency(lane->column->column) == 0)
            request->singles++;
        else
            request->repetitions = MIN(request->repetitions, repetitions_for(lane->column));
    }
    name_lanes(walk, arcs);

    size_t repeaters = request->names.n - request->singles;

    request->repetitions =
        repeaters
            ? MIN(request->repetitions, (walk->bulk_limits.values - request->singles) / repeaters)
            : 1;
    if (peer_config(walk->peer)->credentials->version == VERSION_1)
        request->repetitions = 1;
    request->operation = exact                      ? OPERATION_GET
                         : request->repetitions > 1 ? OPERATION_BULK
                                                    : OPERATION_NEXT;
}

static size_t values_asked(const struct request *request)
{
    return request->singles + (request->names.n - request->singles) * request->repetitions;
}

void walk_abandon(struct walk *walk)
{
    if (!walk)
        return;
    free(walk->error);
    VEC_FREE(walk->request.names);
    VEC_FREE(walk->arcs);
    free(walk);
}

static void finish(struct walk *walk, bool reached_end)
{
    struct bulk_limits *kept = walk->kept;

    if (reached_end)
        *kept = walk->bulk_limits;
    /* What looked like a limit may have been a bad moment. */
    if (reached_end && ++kept->good_walks >= WALKS_BEFORE_GROWING)
        *kept = (struct bulk_limits){ MIN(2 * kept->values, MOST_VALUES),
                                      MIN(2 * kept->repetitions, MOST_VALUES), 0, false };
    kept->silent = !walk->answered;
    walk_table_finish(walk->table);
    walk->done(walk->context, &(struct walk_result){ walk->answered, !reached_end, walk->error });
    walk_abandon(walk);
}

static bool same_table(const struct column *a, const struct column *b)
{
    return a->oid.n == b->oid.n && oid_starts_with(a->oid, oid_head(b->oid, b->oid.n - 1));
}

/* The row that a lane is stuck before, by another column of its table, or else by a state's. */
static struct oid row_ahead(const struct walk *walk, const struct walk_table_column *stuck)
{
    struct oid last = last_index(walk, stuck), found = { 0 };

    VEC_EACH (guide, walk->table->columns) {
        bool sibling = same_table(guide->column, stuck->column);

        if (!sibling && (found.n || !(guide->column->tiers & TIER_STATE)))
            continue;
        VEC_EACH (cell, guide->cells) {
            struct oid index = walk_table_index(walk->table, cell);

            if (oid_compare(index, last) <= 0 || (last.n && index.n != last.n))
                continue;
            if (sibling)
                return index;
            found = index;
            break;
        }
    }
    return found;
}

/* Once the other lanes have shown which rows there are, steps each stuck one over its bad row. */
static void free_stuck_lanes(struct walk *walk)
{
    for (size_t i = walk->n_lanes; i-- > 0;) {
        struct lane *lane = &walk->lanes[i];
        struct oid bad = lane->stuck ? row_ahead(walk, lane->column) : (struct oid){ 0 };
        uint32_t arcs[OID_MAX_ARCS];

        lane->stuck = false;
        if (!bad.n || ++walk->bad_rows > MOST_BAD_ROWS)
            continue;
        walk_table_add_cell(walk->table, lane->column, oid_join(bad, (struct oid){ 0 }, arcs),
                            &(struct value){ .type = VALUE_NULL });
        lane->over = false;
        walk->first_open = i;
    }
}

static void step(struct walk *walk)
{
    while (walk->first_open < walk->n_lanes && walk->lanes[walk->first_open].over)
        walk->first_open++;
    if (walk->first_open == walk->n_lanes)
        free_stuck_lanes(walk);
    if (walk->first_open == walk->n_lanes) {
        finish(walk, true);
        return;
    }
    choose_lanes(walk);
    peer_send(walk->peer, &walk->request,
              walk->lost_values && !walk->answered ? 0 : peer_config(walk->peer)->poll.retries,
              on_outcome, walk);
}

static void end_lane(struct lane *lane)
{
    lane->over = true;
    lane->column->coverage = COVERAGE_WHOLE;
}

static void break_lane(struct walk *walk, struct lane *lane, const char *cause)
{
    char text[OID_TEXT_SIZE];
    uint32_t arcs[OID_MAX_ARCS];

    oid_format(oid_join(lane->column->column->oid, last_index(walk, lane->column), arcs), text);
    if (!walk->error)
        walk->error = xasprintf(
            "cannot read the row after %.200s: %s; check the device's SNMP view and firmware", text,
            cause);
    lane->over = true;
}

/* It was the row that the agent could not cope with, and not the size of the request. */
static void stick(struct walk *walk, struct lane *lane, const char *cause)
{
    break_lane(walk, lane, cause);
    lane->stuck = !lane->column->focus.n && urgency(lane->column->column) > 0;
    walk->bulk_limits = *walk->kept;
}

/* Rows may come in any order, so only meeting one again shows a loop (Brent's method). */
static bool goes_in_circles(const struct walk *walk, struct lane *lane, struct oid index)
{
    const struct walk_table_column *column = lane->column;
    size_t n = column->cells.n;

    if (!n)
        return false;
    if (!(n & (n - 1)))
        lane->landmark = n - 1;
    return !oid_compare(index, last_index(walk, column)) ||
           !oid_compare(index, walk_table_index(walk->table, &column->cells.at[lane->landmark]));
}

static void take(struct walk *walk, struct lane *lane, const struct binding *binding)
{
    struct walk_table_column *column = lane->column;
    struct oid index = oid_tail(binding->name, column->column->oid.n);

    if (binding->value.type == VALUE_END || !oid_starts_with(binding->name, column->column->oid) ||
        !index.n || !oid_starts_with(index, column->focus) ||
        (column->exact && binding->value.type == VALUE_ABSENT)) {
        end_lane(lane);
    } else if (goes_in_circles(walk, lane, index)) {
        break_lane(walk, lane, "the agent repeats rows in a loop (OID not increasing)");
    } else if (column->cells.n >= MOST_ROWS) {
        break_lane(walk, lane, "the column has more than 250000 rows");
    } else {
        if (!column->cells.n && !column->focus.n && column->expected != SHEET_ROWS_UNKNOWN)
            VEC_RESERVE(column->cells, column->expected);
        walk_table_add_cell(walk->table, column, index, &binding->value);
        if (column->exact || urgency(column->column) == 0)
            end_lane(lane);
    }
}

/* A reply may stop anywhere. Each lane resumes from the last row that it got. */
static void take_reply(struct walk *walk, const struct reply *reply)
{
    const struct request *request = &walk->request;
    size_t n = MIN(reply->bindings.n, values_asked(request));

    for (size_t i = 0, at = 0; i < n; i++, at++) {
        if (at == request->names.n)
            at = request->singles;
        if (!walk->asked[at]->over)
            take(walk, walk->asked[at], &reply->bindings.at[i]);
    }
}

static void shrink(struct walk *walk, size_t values, size_t repetitions)
{
    if (repetitions > 1)
        walk->bulk_limits.repetitions = repetitions / 2;
    else
        walk->bulk_limits.values = MAX(values / 2, 1);
    walk->bulk_limits.good_walks = 0;
}

static void take_error(struct walk *walk, const struct reply *reply)
{
    const struct request *request = &walk->request;
    size_t values = values_asked(request);
    bool named = reply->culprit >= 1 && reply->culprit <= request->names.n;
    struct lane *culprit = walk->asked[named ? reply->culprit - 1 : 0];

    if (reply->status == REPLY_NO_SUCH_NAME && (named || values == 1))
        end_lane(culprit);
    else if (values > 1 && (reply->status != REPLY_ERROR || !named || request->repetitions > 1))
        shrink(walk, values, request->repetitions);
    else
        stick(walk, culprit, reply->status == REPLY_OK ? "the reply was empty" : reply->error);
}

static void on_outcome(void *context, const struct outcome *outcome)
{
    struct walk *walk = context;
    const struct reply *reply = outcome->reply;

    /* Some agents drop a request that is too large for them. One small one tells them apart from
     * the dead. */
    if (!reply && outcome->silence && values_asked(&walk->request) > 1) {
        walk->lost_values = values_asked(&walk->request);
        walk->lost_repetitions = walk->request.repetitions;
        walk->tiptoe = true;
    } else if (!reply && outcome->silence && walk->answered &&
               urgency(walk->asked[0]->column->column) > 1 && ++walk->hangs <= MOST_HANGS) {
        stick(walk, walk->asked[0], "no answer");
        walk->lost_values = 0;
        walk->tiptoe = false;
    } else if (!reply) {
        walk->error = walk->error ? walk->error : xstrdup(outcome->error);
        finish(walk, false);
        return;
    } else {
        if (walk->lost_values)
            shrink(walk, walk->lost_values, walk->lost_repetitions);
        walk->lost_values = 0;
        walk->answered = true;
        walk->tiptoe = false;
        if (reply->status == REPLY_OK && reply->bindings.n)
            take_reply(walk, reply);
        else
            take_error(walk, reply);
    }
    step(walk);
}

struct walk *walk_start(struct peer *peer, struct walk_table *table,
                        struct bulk_limits *bulk_limits, walk_done *done, void *context)
{
    struct walk *walk = xcalloc(1, sizeof *walk + table->columns.n * sizeof(struct lane));

    if (!bulk_limits->values)
        bulk_limits->values = bulk_limits->repetitions = MOST_VALUES;
    walk->peer = peer;
    walk->table = table;
    walk->kept = bulk_limits;
    walk->bulk_limits = *bulk_limits;
    walk->done = done;
    walk->context = context;
    walk->tiptoe = bulk_limits->silent;
    for (unsigned level = 0; level <= 3; level++)
        VEC_EACH (column, table->columns)
            if (column->coverage == COVERAGE_PARTIAL && urgency(column->column) == level)
                walk->lanes[walk->n_lanes++].column = column;
    step(walk);
    return walk;
}
