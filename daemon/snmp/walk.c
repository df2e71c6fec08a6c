/* Each requested column has a cursor. A request names the last row of several unfinished cursors,
 * and the reply advances them. Two kinds of trouble are worked around:
 *
 * - An agent may reject or silently drop a request that is too large. The walk then halves its
 *   limits, and saves them for later walks.
 * - An agent may fail or hang on one row. That cursor is then stuck. When the other columns have
 *   shown which row it is, the cursor skips the row and continues. */
#include "snmp/walk.h"

#include <stdio.h>
#include <string.h>

#include "log.h"

enum {
    MAX_VARBINDS = 50, /* A reply with this many varbinds usually fits in one Ethernet frame. */
    MAX_ROWS = 250000, /* Ends the walk of a column that never ends. */
    MIN_GUESSED_REPETITIONS = 8, /* For a column whose number of rows is unknown. */
    WALKS_BEFORE_GROWING = 100,  /* After this many good walks, the limits are doubled again. */
    MAX_BAD_ROWS = 200,          /* How many unreadable rows one walk skips. */
    MAX_ROW_TIMEOUTS = 3,        /* How many of those rows may each cost a timeout. */
};

/* The order in which columns are walked, so that a walk which stops early has what matters most.
 * Single values must come first, because GetBulk takes its non-repeaters from the front. */
enum priority { PRIORITY_SINGLE, PRIORITY_STATE, PRIORITY_IDENTITY, PRIORITY_OTHER, PRIORITIES };

/* The progress of the walk in one column. Its position is the column's last cell. */
struct cursor {
    struct walk_table_column *column;
    size_t checkpoint; /* The cell that is_looping() compares new rows with. */
    bool finished;     /* The column has ended or failed. */
    bool stuck;        /* The column failed at a row that may be skipped later. */
};

struct walk {
    struct peer *peer;
    struct walk_table *table;
    struct bulk_limits *saved_limits; /* The caller's limits. */
    struct bulk_limits limits;        /* A working copy; see finish(). */
    walk_done *done;
    void *context;

    size_t first_open; /* Every cursor before this position is finished. */
    struct request request;
    struct cursor *requested[REQUEST_MAX_VARBINDS]; /* The cursor for each name in the request. */
    VEC(uint32_t) arcs;                             /* The storage for the request's names. */

    bool answered; /* At least one reply has come. */
    bool probing;  /* Ask for a single varbind, to see whether the agent is alive. */
    /* The size of the request whose timeout led to probing. Otherwise lost_varbinds is 0. */
    size_t lost_varbinds, lost_repetitions;
    unsigned bad_rows, row_timeouts;
    char *error; /* The first error, or NULL. */

    size_t n_cursors;
    struct cursor cursors[]; /* In order of priority. */
};

static void on_outcome(void *context, const struct outcome *outcome);

static const char *peer_name(const struct walk *walk)
{
    return peer_config(walk->peer)->name;
}

static enum priority priority(const struct column *column)
{
    if (column->first_only || column->scalar)
        return PRIORITY_SINGLE;
    if (column->tiers & TIER_STATE)
        return PRIORITY_STATE;
    if (column->tiers & TIER_IDENTITY)
        return PRIORITY_IDENTITY;
    return PRIORITY_OTHER;
}

/* Returns the max-repetitions that suit a column: the rows still expected, plus one to see the
 * column end. If the number of rows is unknown, each request doubles the rows read so far. */
static size_t repetitions_for(const struct walk_table_column *column)
{
    if (column->expected_rows == ROW_COUNT_UNKNOWN || column->cells.n > column->expected_rows)
        return MAX(column->cells.n, MIN_GUESSED_REPETITIONS);
    return column->expected_rows - column->cells.n + 1;
}

/* Returns the index that the walk of a column continues from. */
static struct oid last_index(const struct walk *walk, const struct walk_table_column *column)
{
    if (!column->cells.n)
        return column->index_prefix;
    return walk_table_index(walk->table, &column->cells.at[column->cells.n - 1]);
}

/* Sets the request's names to the positions of the requested cursors, which total `arcs` arcs. */
static void set_request_names(struct walk *walk, size_t arcs)
{
    walk->arcs.n = 0;
    VEC_RESERVE(walk->arcs, arcs);
    for (size_t i = 0; i < walk->request.names.n; i++) {
        const struct walk_table_column *column = walk->requested[i]->column;

        walk->request.names.at[i] =
            oid_join(column->column->oid, last_index(walk, column), walk->arcs.at + walk->arcs.n);
        walk->arcs.n += walk->request.names.at[i].n;
    }
}

/* Builds the next request from the first unfinished cursors, within the limits. Exact rows need a
 * GetRequest, so they never share a request with columns that are walked. */
static void build_request(struct walk *walk)
{
    struct request *request = &walk->request;
    size_t max_names = walk->probing ? 1 : MIN(walk->limits.max_varbinds, REQUEST_MAX_VARBINDS);
    bool exact = walk->cursors[walk->first_open].column->exact;
    size_t arcs = 0;

    request->names.n = 0;
    request->n_non_repeaters = 0;
    request->repetitions = walk->probing ? 1 : walk->limits.max_repetitions;
    VEC_RESERVE(request->names, MIN(walk->n_cursors, REQUEST_MAX_VARBINDS));
    for (size_t i = walk->first_open; i < walk->n_cursors && request->names.n < max_names; i++) {
        struct cursor *cursor = &walk->cursors[i];

        if (cursor->finished || cursor->column->exact != exact)
            continue;

        walk->requested[request->names.n++] = cursor;
        arcs += cursor->column->column->oid.n + last_index(walk, cursor->column).n;
        if (exact || priority(cursor->column->column) == PRIORITY_SINGLE)
            request->n_non_repeaters++;
        else
            request->repetitions = MIN(request->repetitions, repetitions_for(cursor->column));
    }
    set_request_names(walk, arcs);

    size_t repeaters = request->names.n - request->n_non_repeaters;

    /* SNMPv1 has no GetBulk. */
    if (!repeaters || peer_config(walk->peer)->credentials->version == VERSION_1) {
        request->repetitions = 1;
    } else {
        size_t budget = walk->limits.max_varbinds - request->n_non_repeaters;

        request->repetitions = MIN(request->repetitions, budget / repeaters);
    }
    if (exact)
        request->operation = OPERATION_GET;
    else if (request->repetitions > 1)
        request->operation = OPERATION_BULK;
    else
        request->operation = OPERATION_NEXT;
}

/* Returns how many varbinds a full reply has: N + M * R in RFC 3416, section 4.2.3. */
static size_t varbinds_requested(const struct request *request)
{
    size_t repeaters = request->names.n - request->n_non_repeaters;

    return request->n_non_repeaters + request->repetitions * repeaters;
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

/* Saves the limits that a walk has ended with. From time to time they are raised again, because
 * what looked like a limit of the agent may have been a passing failure. */
static void save_limits(struct walk *walk)
{
    struct bulk_limits *saved = walk->saved_limits;

    *saved = walk->limits;
    saved->good_walks++;
    if (saved->good_walks >= WALKS_BEFORE_GROWING) {
        saved->max_varbinds = MIN(2 * saved->max_varbinds, MAX_VARBINDS);
        saved->max_repetitions = MIN(2 * saved->max_repetitions, MAX_VARBINDS);
        saved->good_walks = 0;
        if (saved->max_varbinds > walk->limits.max_varbinds ||
            saved->max_repetitions > walk->limits.max_repetitions)
            log_debug(DEBUG_SNMP, "%s: the bulk limits grow to %zu varbinds and %zu repetitions",
                      peer_name(walk), saved->max_varbinds, saved->max_repetitions);
    }
}

/* Reports the result, and frees the walk. */
static void finish(struct walk *walk, bool reached_end)
{
    struct walk_result result = { .answered = walk->answered,
                                  .aborted = !reached_end,
                                  .error = walk->error };

    /* A walk that failed says nothing about the size of request that the agent can handle. */
    if (reached_end)
        save_limits(walk);
    walk->saved_limits->unreachable = !walk->answered;
    walk_table_finish(walk->table);
    walk->done(walk->context, &result);
    walk_abandon(walk);
}

/* Returns true if two columns belong to one MIB table: their OIDs differ only in the last arc. */
static bool same_table(const struct column *a, const struct column *b)
{
    return a->oid.n == b->oid.n && oid_starts_with(a->oid, oid_head(b->oid, b->oid.n - 1));
}

/* Infers the index of the row that a stuck column cannot read. It is the next index in another
 * column of the same MIB table, or failing that in a state column. It is empty if there is none. */
static struct oid next_row_index(const struct walk *walk, const struct walk_table_column *stuck)
{
    struct oid last = last_index(walk, stuck);
    struct oid found = { 0 };

    VEC_EACH (other, walk->table->columns) {
        bool sibling = same_table(other->column, stuck->column);

        if (!sibling && (found.n || !(other->column->tiers & TIER_STATE)))
            continue;
        VEC_EACH (cell, other->cells) {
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

/* Moves each stuck cursor past its bad row by storing a null cell there, and reopens the cursor.
 * The loop runs backwards so that first_open ends at the first cursor that was reopened. */
static void skip_bad_rows(struct walk *walk)
{
    for (size_t i = walk->n_cursors; i-- > 0;) {
        struct cursor *cursor = &walk->cursors[i];
        uint32_t arcs[OID_MAX_ARCS];

        if (!cursor->stuck)
            continue;
        cursor->stuck = false;

        struct oid bad = next_row_index(walk, cursor->column);

        if (!bad.n)
            continue;
        walk->bad_rows++;
        if (walk->bad_rows > MAX_BAD_ROWS)
            continue;
        log_debug(DEBUG_SNMP, "%s: an unreadable row is skipped, and its column goes on",
                  peer_name(walk));
        /* Copy the index, because it points into the table and adding a cell may move it. */
        bad = oid_join(bad, (struct oid){ 0 }, arcs);
        walk_table_add_cell(walk->table, cursor->column, bad,
                            &(struct value){ .type = VALUE_NULL });
        cursor->finished = false;
        walk->first_open = i;
    }
}

/* Sends the next request, or finishes the walk if no cursor is left. */
static void advance(struct walk *walk)
{
    while (walk->first_open < walk->n_cursors && walk->cursors[walk->first_open].finished)
        walk->first_open++;
    if (walk->first_open == walk->n_cursors)
        skip_bad_rows(walk);
    if (walk->first_open == walk->n_cursors) {
        finish(walk, true);
        return;
    }
    build_request(walk);

    /* An agent that has ignored a request and all its retries is probably down. Probe it once. */
    bool probably_down = walk->lost_varbinds && !walk->answered;
    int retries = probably_down ? 0 : peer_config(walk->peer)->poll.retries;

    peer_send(walk->peer, &walk->request, retries, on_outcome, walk);
}

static void complete_column(struct cursor *cursor)
{
    cursor->finished = true;
    cursor->column->coverage = COVERAGE_WHOLE;
}

/* Stops the walk of a column, whose coverage stays partial. The other columns continue. */
static void fail_column(struct walk *walk, struct cursor *cursor, const char *cause)
{
    char text[OID_TEXT_SIZE];
    uint32_t arcs[OID_MAX_ARCS];

    oid_format(oid_join(cursor->column->column->oid, last_index(walk, cursor->column), arcs), text);
    log_debug(DEBUG_SNMP, "%s: the column stops after %.200s: %s", peer_name(walk), text, cause);
    if (!walk->error)
        walk->error = xasprintf(
            "cannot read the row after %.200s: %s; check the device's SNMP view and firmware", text,
            cause);
    cursor->finished = true;
}

/* Fails a column at a row that the agent cannot return. The row was the cause, and not the size of
 * the request, so any reduction of the limits is undone. */
static void mark_stuck(struct walk *walk, struct cursor *cursor, const char *cause)
{
    fail_column(walk, cursor, cause);
    cursor->stuck =
        !cursor->column->index_prefix.n && priority(cursor->column->column) != PRIORITY_SINGLE;
    walk->limits = *walk->saved_limits;
}

/* Returns true if the agent has returned this row before. Some agents return rows out of order, so
 * an index that fails to increase does not prove a loop. Brent's cycle detection is used instead:
 * the checkpoint moves to the last row whenever the number of rows is a power of two. */
static bool is_looping(const struct walk *walk, struct cursor *cursor, struct oid index)
{
    const struct walk_table_column *column = cursor->column;
    size_t n = column->cells.n;

    if (!n)
        return false;
    if (!(n & (n - 1)))
        cursor->checkpoint = n - 1;
    return !oid_compare(index, last_index(walk, column)) ||
           !oid_compare(index,
                        walk_table_index(walk->table, &column->cells.at[cursor->checkpoint]));
}

/* Stores one varbind in the cursor's column, or ends the column if the varbind lies beyond it. */
static void take_varbind(struct walk *walk, struct cursor *cursor, const struct varbind *varbind)
{
    struct walk_table_column *column = cursor->column;
    struct oid index = oid_tail(varbind->name, column->column->oid.n);

    if (varbind->value.type == VALUE_END || !oid_starts_with(varbind->name, column->column->oid) ||
        !index.n || !oid_starts_with(index, column->index_prefix) ||
        (column->exact && varbind->value.type == VALUE_ABSENT)) {
        complete_column(cursor);
    } else if (is_looping(walk, cursor, index)) {
        fail_column(walk, cursor, "the agent repeats rows in a loop (OID not increasing)");
    } else if (column->cells.n >= MAX_ROWS) {
        fail_column(walk, cursor, "the column has more than 250000 rows");
    } else {
        if (!column->cells.n && !column->index_prefix.n &&
            column->expected_rows != ROW_COUNT_UNKNOWN)
            VEC_RESERVE(column->cells, column->expected_rows);
        walk_table_add_cell(walk->table, column, index, &varbind->value);
        if (column->exact || priority(column->column) == PRIORITY_SINGLE)
            complete_column(cursor);
    }
}

/* Hands out a reply's varbinds: one to each non-repeater, and then to the repeaters in rotation.
 * The agent may truncate the reply anywhere (RFC 3416, section 4.2.3). That does no harm, because
 * each cursor continues from the last row that it received. */
static void take_reply(struct walk *walk, const struct reply *reply)
{
    const struct request *request = &walk->request;
    size_t n = MIN(reply->varbinds.n, varbinds_requested(request));

    for (size_t i = 0, at = 0; i < n; i++, at++) {
        if (at == request->names.n)
            at = request->n_non_repeaters;
        if (!walk->requested[at]->finished)
            take_varbind(walk, walk->requested[at], &reply->varbinds.at[i]);
    }
}

/* Halves a limit after a request of this size has failed. max-repetitions is reduced first. The
 * number of varbinds is reduced once the walk is down to GetNext. */
static void reduce_limits(struct walk *walk, size_t varbinds, size_t max_repetitions)
{
    if (max_repetitions > 1)
        walk->limits.max_repetitions = max_repetitions / 2;
    else
        walk->limits.max_varbinds = MAX(varbinds / 2, 1);
    walk->limits.good_walks = 0;
    log_debug(DEBUG_SNMP,
              "%s: a request for %zu varbinds has failed, so the bulk limits shrink to %zu "
              "varbinds and %zu repetitions",
              peer_name(walk), varbinds, walk->limits.max_varbinds, walk->limits.max_repetitions);
    if (max_repetitions > 1 && walk->limits.max_repetitions == 1)
        log_debug(DEBUG_SNMP, "%s: the walk falls back from GetBulk to GetNext", peer_name(walk));
}

/* Handles a reply that has an error-status, or no varbinds. */
static void take_error(struct walk *walk, const struct reply *reply)
{
    const struct request *request = &walk->request;
    size_t varbinds = varbinds_requested(request);
    bool has_error_index = reply->error_index >= 1 && reply->error_index <= request->names.n;
    struct cursor *cursor = walk->requested[has_error_index ? reply->error_index - 1 : 0];
    /* With repetitions, the error-index identifies the column but not the row. */
    bool identifies_row =
        reply->status == REPLY_ERROR && has_error_index && request->repetitions <= 1;

    /* noSuchName is how SNMPv1 reports a missing row or the end of the MIB view. */
    if (reply->status == REPLY_NO_SUCH_NAME && (has_error_index || varbinds == 1))
        complete_column(cursor);
    else if (varbinds > 1 && !identifies_row)
        reduce_limits(walk, varbinds, request->repetitions);
    else
        mark_stuck(walk, cursor, reply->status == REPLY_OK ? "the reply was empty" : reply->error);
}

static void handle_reply(struct walk *walk, const struct reply *reply)
{
    /* The agent answered the probe, so the request that timed out was too large for it. */
    if (walk->lost_varbinds)
        reduce_limits(walk, walk->lost_varbinds, walk->lost_repetitions);
    walk->lost_varbinds = 0;
    walk->probing = false;
    walk->answered = true;
    if (reply->status == REPLY_OK && reply->varbinds.n)
        take_reply(walk, reply);
    else
        take_error(walk, reply);
}

/* Tries to work around a timeout. Returns false if the walk must be given up. */
static bool handle_timeout(struct walk *walk)
{
    size_t varbinds = varbinds_requested(&walk->request);
    struct cursor *cursor = walk->requested[0];

    /* Some agents drop a request that is too large for them. A request for a single varbind tells
     * such an agent from one that is down. */
    if (varbinds > 1) {
        log_debug(DEBUG_SNMP,
                  "%s: a request for %zu varbinds got no reply, so a single one is tried",
                  peer_name(walk), varbinds);
        walk->lost_varbinds = varbinds;
        walk->lost_repetitions = walk->request.repetitions;
        walk->probing = true;
        return true;
    }

    /* An agent that answered earlier in this walk may be hanging on one row. That is assumed only
     * a few times, and never for a state or a single value. */
    if (!walk->answered || priority(cursor->column->column) <= PRIORITY_STATE ||
        walk->row_timeouts >= MAX_ROW_TIMEOUTS)
        return false;
    walk->row_timeouts++;
    mark_stuck(walk, cursor, "no answer");
    walk->lost_varbinds = 0;
    walk->probing = false;
    return true;
}

static void on_outcome(void *context, const struct outcome *outcome)
{
    struct walk *walk = context;

    if (outcome->reply) {
        handle_reply(walk, outcome->reply);
    } else if (!outcome->timed_out || !handle_timeout(walk)) {
        if (!walk->error)
            walk->error = xstrdup(outcome->error);
        finish(walk, false);
        return;
    }
    advance(walk);
}

struct walk *walk_start(struct peer *peer, struct walk_table *table,
                        struct bulk_limits *bulk_limits, walk_done *done, void *context)
{
    struct walk *walk = xcalloc(1, sizeof *walk + table->columns.n * sizeof(struct cursor));

    if (!bulk_limits->max_varbinds) {
        bulk_limits->max_varbinds = MAX_VARBINDS;
        bulk_limits->max_repetitions = MAX_VARBINDS;
    }
    walk->peer = peer;
    walk->table = table;
    walk->saved_limits = bulk_limits;
    walk->limits = *bulk_limits;
    walk->done = done;
    walk->context = context;
    walk->probing = bulk_limits->unreachable;
    if (walk->probing)
        log_debug(DEBUG_SNMP,
                  "%s: the last walk got no reply, so this one starts with a single varbind",
                  peer_name(walk));
    for (enum priority level = 0; level < PRIORITIES; level++)
        VEC_EACH (column, table->columns)
            if (column->coverage == COVERAGE_PARTIAL && priority(column->column) == level)
                walk->cursors[walk->n_cursors++].column = column;
    advance(walk);
    return walk;
}
