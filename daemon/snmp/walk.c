#include <stdio.h>
#include <string.h>

#include "clock.h"
#include "log.h"
#include "snmp/walk_private.h"

enum {
    MAX_ROWS = 250000,  /* Ends the walk of a column that never ends. */
    PREVIEW_BUDGETS = 4 /* A preview is given if the rest needs the time of so many requests. */
};

#define JUST_NOW 100 /* ms. The stages of detection and the first walk are so close together. */

static void on_outcome(void *context, const struct outcome *outcome);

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

void walk_abandon(struct walk *walk)
{
    if (!walk)
        return;
    for (size_t i = 0; i < walk->n_cursors; i++)
        free(walk->cursors[i].error);
    VEC_FREE(walk->request.names);
    VEC_FREE(walk->arcs);
    free(walk);
}

/* Returns true for a walk of whole tables with their measurements. A stage of detection, a poll of
 * the states and a poll of one device are not such walks. */
static bool reads_everything(const struct walk *walk)
{
    bool has_table = false;

    VEC_EACH (column, walk->table->columns) {
        if (column->index_prefix.n ||
            (column->coverage == COVERAGE_UNASKED && (column->column->tiers & TIER_CURRENT)))
            return false;
        if (column->column->tiers)
            has_table = true;
    }
    return has_table;
}

/* A walk that failed says nothing about the size of request that the agent can handle. */
static void save_habits(struct walk *walk, bool reached_end)
{
    struct habits *habits = walk->habits;

    habits->unreachable = !walk->answered;
    if (!reached_end) {
        habits->pace.settled = false;
        return;
    }
    pacer_finish(&walk->pacer, reads_everything(walk));
    if (habits_save_limit(habits, walk->limit))
        log_debug(DEBUG_SNMP, "%s: the bulk limits grow to %d varbinds and %d repetitions",
                  walk_agent_name(walk), habits->limit.varbinds, habits->limit.repetitions);
}

/* Reports the result, and frees the walk. `failure` is NULL unless the walk is given up. */
static void finish(struct walk *walk, const char *failure)
{
    struct walk_result result = { .answered = walk->answered,
                                  .aborted = failure != NULL,
                                  .dropped_tiers = walk->dropped_tiers,
                                  .error = failure };

    for (size_t i = 0; i < walk->n_cursors; i++) {
        walk_tidy_skipped_rows(&walk->cursors[i]);
        if (!result.error)
            result.error = walk->cursors[i].error;
    }
    save_habits(walk, !failure);
    walk_table_finish(walk->table);
    walk->done(walk->context, &result);
    walk_abandon(walk);
}

/* Returns true if only measurements are left to read, and they will take long. */
static bool is_time_for_preview(const struct walk *walk)
{
    float cost = pacer_sustained_cost(&walk->pacer);
    size_t rows = 0, left = 0;

    if (walk->cursors[walk->first_open].priority != PRIORITY_OTHER ||
        cost * MAX_VARBINDS <= walk->pacer.budget)
        return false;
    for (size_t i = 0; i < walk->n_cursors; i++)
        rows = MAX(rows, walk->cursors[i].column->cells.n);
    for (size_t i = walk->first_open; i < walk->n_cursors; i++)
        if (!walk->cursors[i].finished)
            left += rows - walk->cursors[i].column->cells.n;
    return cost * (float)left > PREVIEW_BUDGETS * walk->pacer.budget;
}

static void give_preview(struct walk *walk)
{
    struct walk_table copy = { 0 };

    VEC_EACH (column, walk->table->columns) {
        bool wanted = priority(column->column) != PRIORITY_OTHER;

        walk_table_add_column(&copy, column->column, false);

        struct walk_table_column *to = &copy.columns.at[copy.columns.n - 1];

        to->had_rows = column->had_rows;
        if (!wanted)
            continue;
        to->coverage = column->coverage;
        VEC_EACH (cell, column->cells) {
            struct value value = walk_table_value(walk->table, cell);

            walk_table_add_cell(&copy, to, walk_table_index(walk->table, cell), &value);
        }
    }
    walk_table_finish(&copy);
    walk->preview(walk->context, &copy);
    walk->preview = NULL;
    walk_table_free(&copy);
}

/* Discards every row, since GetBulk may have left some out anywhere. */
static void start_again_with_get_next(struct walk *walk)
{
    log_debug(DEBUG_SNMP, "%s: GetNext contradicts GetBulk, so the walk starts again with GetNext",
              walk_agent_name(walk));
    walk->habits->limit.repetitions = 1;
    walk->habits->good_walks = 0;
    walk->limit = walk->habits->limit;
    walk->bulk_is_faulty = false;
    walk->needs_audit = false;
    walk->first_open = 0;
    walk->suspects = 0;
    walk->suspected = 0;
    for (size_t i = 0; i < walk->n_cursors; i++) {
        struct cursor *cursor = &walk->cursors[i];

        free(cursor->error);
        *cursor = (struct cursor){ .column = cursor->column, .priority = cursor->priority };
        cursor->column->cells.n = 0;
        cursor->column->coverage = COVERAGE_PARTIAL;
        walk_recall_dropped(walk, cursor);
    }
}

static bool has_open_cursor(struct walk *walk)
{
    while (walk->first_open < walk->n_cursors && walk->cursors[walk->first_open].finished)
        walk->first_open++;
    return walk->first_open < walk->n_cursors;
}

/* Builds the next request. Returns false if nothing is left to ask. */
static bool build_next_request(struct walk *walk)
{
    if (walk->purpose == PURPOSE_SIGN_OF_LIFE) {
        walk_build_sign_of_life(walk);
        return true;
    }
    if (walk->bulk_is_faulty)
        start_again_with_get_next(walk);
    if (!has_open_cursor(walk))
        walk_skip_bad_rows(walk);
    if (!has_open_cursor(walk))
        return walk_build_audit(walk);
    if (walk->preview && is_time_for_preview(walk))
        give_preview(walk);
    walk_build_request(walk);
    return true;
}

static void advance(struct walk *walk)
{
    if (build_next_request(walk))
        peer_send(walk->peer, &walk->request, walk->patience, on_outcome, walk);
    else
        finish(walk, NULL);
}

void walk_complete_column(struct cursor *cursor)
{
    cursor->finished = true;
    cursor->column->coverage = COVERAGE_WHOLE;
}

void walk_fail_column(struct walk *walk, struct cursor *cursor, const char *cause)
{
    char text[OID_TEXT_SIZE];
    uint32_t arcs[OID_MAX_ARCS];

    cursor->finished = true;
    if (cursor->error)
        return;
    oid_format(oid_join(cursor->column->column->oid, walk_last_index(walk, cursor->column), arcs),
               text);
    log_debug(DEBUG_SNMP, "%s: the column stops after %.200s: %s", walk_agent_name(walk), text,
              cause);
    cursor->error =
        xasprintf("cannot read the row after %.200s: %s; check the device's SNMP view and firmware",
                  text, cause);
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
    return !oid_compare(index, walk_last_index(walk, column)) ||
           !oid_compare(index, walk_index_before(walk, column, cursor->checkpoint + 1));
}

/* Returns the varbind's index in the column. It is empty if the varbind lies beyond the column. */
static struct oid index_in(const struct walk_table_column *column, const struct varbind *varbind)
{
    struct oid index = oid_tail(varbind->name, column->column->oid.n);

    if (varbind->value.type == VALUE_END || !oid_starts_with(varbind->name, column->column->oid) ||
        !oid_starts_with(index, column->index_prefix) ||
        (column->exact && varbind->value.type == VALUE_ABSENT))
        index.n = 0;
    return index;
}

static void add_row(struct walk *walk, struct cursor *cursor, struct oid index,
                    const struct value *value)
{
    struct walk_table_column *column = cursor->column;

    if (!column->cells.n && !column->index_prefix.n && column->expected_rows != ROW_COUNT_UNKNOWN)
        VEC_RESERVE(column->cells, column->expected_rows);
    walk_table_add_cell(walk->table, column, index, value);
    cursor->has_rows = true;
    cursor->bad_rows = 0;
    if (column->exact || cursor->priority == PRIORITY_SINGLE)
        walk_complete_column(cursor);
}

/* Stores one varbind in the cursor's column, or ends the column if the index is empty. */
static void take_varbind(struct walk *walk, struct cursor *cursor, struct oid index,
                         const struct varbind *varbind)
{
    const struct value *value = &varbind->value;
    bool looping = index.n && is_looping(walk, cursor, index);

    if (walk->request.operation == OPERATION_BULK) {
        if (cursor->claim || walk_doubt(walk, cursor, index, varbind, looping))
            return;
    } else if (cursor->claim) {
        walk_settle_claim(walk, cursor, index, value);
    }
    if (!index.n)
        walk_complete_column(cursor);
    else if (looping)
        walk_fail_column(walk, cursor, "the agent repeats rows in a loop (OID not increasing)");
    else if (cursor->column->cells.n >= MAX_ROWS)
        walk_fail_column(walk, cursor, "the column has more than 250000 rows");
    else
        add_row(walk, cursor, index, value);
}

/* Hands out a reply's varbinds: one to each non-repeater, and then to the repeaters in rotation.
 * The agent may truncate the reply anywhere (RFC 3416, section 4.2.3). That does no harm, because
 * each cursor continues from the last row that it received. Returns what the reply held. */
static struct load take_reply(struct walk *walk, const struct reply *reply)
{
    const struct request *request = &walk->request;
    size_t n = MIN(reply->varbinds.n, walk_request_size(request).varbinds);
    struct load load = { 0 };

    for (size_t i = 0, at = 0; i < n; i++, at++) {
        if (at == request->names.n)
            at = request->n_non_repeaters;

        struct cursor *cursor = walk->requested[at];
        const struct varbind *varbind = &reply->varbinds.at[i];
        struct oid index = index_in(cursor->column, varbind);

        if (!index.n)
            load.beyond++;
        else if (walk_is_slow_column(cursor))
            load.slow++;
        else
            load.quick++;
        if (cursor->checking)
            walk_take_check(walk, cursor, &varbind->value);
        else if (!cursor->finished)
            take_varbind(walk, cursor, index, varbind);
    }
    return load;
}

/* After a retry, the reply may be to either attempt, and only the first shows the agent's pace. */
static bool answers_first_attempt(const struct walk *walk, const struct outcome *outcome,
                                  struct load load)
{
    if (!outcome->retried)
        return true;
    if (walk->request.operation == OPERATION_BULK)
        return outcome->reply->varbinds.n > walk->request.names.n;
    return outcome->waited > walk_short_timeout(walk) + pacer_worst_case(&walk->pacer, load);
}

static void take_rows(struct walk *walk, const struct outcome *outcome)
{
    const struct reply *reply = outcome->reply;

    if (reply->status != REPLY_OK || !reply->varbinds.n) {
        walk_take_error(walk, reply);
        return;
    }

    struct load load = take_reply(walk, reply);

    if (answers_first_attempt(walk, outcome, load))
        pacer_learn(&walk->pacer, load, outcome->elapsed);
    walk_note_success(walk, outcome);
}

static void on_outcome(void *context, const struct outcome *outcome)
{
    struct walk *walk = context;
    enum purpose purpose = walk->purpose;

    if (outcome->reply) {
        walk->answered = true;
        walk->habits->heard_at = outcome->sent_at + outcome->elapsed;
        walk->purpose = PURPOSE_ROWS;
        if (purpose == PURPOSE_ROWS)
            take_rows(walk, outcome);
        else if (purpose == PURPOSE_SIGN_OF_LIFE)
            walk_take_sign_of_life(walk, outcome);
        else
            walk_take_audit(walk, outcome->reply);
    } else if (purpose == PURPOSE_AUDIT) {
        walk->purpose = PURPOSE_ROWS; /* Every row has been read, so the walk has not failed. */
    } else if (!outcome->timed_out || !walk_take_timeout(walk, outcome)) {
        finish(walk, outcome->error);
        return;
    }
    advance(walk);
}

struct walk *walk_start(struct peer *peer, struct walk_table *table, struct habits *habits,
                        walk_done *done, void *context)
{
    size_t n_requested = 0;

    VEC_EACH (column, table->columns)
        n_requested += column->coverage == COVERAGE_PARTIAL;

    struct walk *walk = xcalloc(1, sizeof *walk + n_requested * sizeof(struct cursor));

    if (!habits->limit.varbinds)
        habits->limit = (struct bulk_size){ MAX_VARBINDS, MAX_VARBINDS };
    walk->peer = peer;
    walk->table = table;
    walk->habits = habits;
    walk->limit = habits->limit;
    walk->pacer = pacer_start(&habits->pace, peer_config(peer)->poll.timeout);
    walk->follows_reply = habits->heard_at && clock_monotonic() - habits->heard_at < JUST_NOW;
    walk->done = done;
    walk->context = context;
    for (enum priority level = 0; level < PRIORITIES; level++) {
        VEC_EACH (column, table->columns) {
            if (column->coverage != COVERAGE_PARTIAL || priority(column->column) != level)
                continue;
            walk->cursors[walk->n_cursors] = (struct cursor){ .column = column, .priority = level };
            walk_recall_dropped(walk, &walk->cursors[walk->n_cursors++]);
        }
    }
    if (habits->unreachable)
        log_debug(DEBUG_SNMP,
                  "%s: the last walk got no reply, so this one starts with a single varbind",
                  walk_agent_name(walk));
    /* Even if the agent drops every column, the walk must show whether it is alive. */
    if (habits->unreachable || !has_open_cursor(walk))
        walk->purpose = PURPOSE_SIGN_OF_LIFE;
    advance(walk);
    return walk;
}

void walk_request_preview(struct walk *walk, walk_preview *preview)
{
    walk->preview = preview;
}
