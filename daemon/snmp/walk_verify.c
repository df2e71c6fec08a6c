/* Some agents have a faulty GetBulk beside a sound GetNext. They end a column too soon, repeat or
 * leave out rows, or put the varbinds in the wrong order. So whatever is unusual in a reply to
 * GetBulk is asked again with GetNext, and if the two disagree, the walk does without GetBulk.
 *
 * A column that has as many rows as in the last walk, in order, costs no further request. */
#include "snmp/walk_private.h"

static bool has_no_value(const struct value *value)
{
    return value->type == VALUE_NULL || value->type == VALUE_ABSENT;
}

/* The number of rows of a single device is only a guess, so it is never a surprise. */
static bool has_surprising_length(const struct walk_table_column *column)
{
    return column->cells.n != column->expected_rows && !column->index_prefix.n;
}

/* Returns true if a column of one row leads on to the same row in a later column of its MIB table.
 * The end of the table's last column is then enough to check GetBulk by. */
static bool continues_only_row(const struct walk *walk, const struct walk_table_column *column,
                               struct oid name)
{
    struct oid oid = column->column->oid;

    return column->expected_rows == ROW_COUNT_UNKNOWN && column->cells.n == 1 && name.n > oid.n &&
           oid_starts_with(name, oid_head(oid, oid.n - 1)) &&
           name.arcs[oid.n - 1] > oid.arcs[oid.n - 1] &&
           !oid_compare(oid_tail(name, oid.n), walk_last_index(walk, column));
}

bool walk_doubt(struct walk *walk, struct cursor *cursor, struct oid index,
                const struct varbind *varbind, bool looping)
{
    const struct walk_table_column *column = cursor->column;

    if (cursor->priority == PRIORITY_SINGLE)
        return false;
    if (!index.n) {
        if (!has_surprising_length(column) || continues_only_row(walk, column, varbind->name))
            return false;
        cursor->claim = CLAIM_END;
    } else if (looping || (!walk->habits->unordered &&
                           oid_compare(index, walk_last_index(walk, column)) < 0)) {
        cursor->claim = CLAIM_OUT_OF_ORDER;
    } else if (has_no_value(&varbind->value) && !walk->habits->empty_values) {
        cursor->claim = CLAIM_NO_VALUE;
    } else {
        return false;
    }
    cursor->claimed_name = habits_hash(index);
    return true;
}

void walk_settle_claim(struct walk *walk, struct cursor *cursor, struct oid index,
                       const struct value *value)
{
    if (habits_hash(index) != cursor->claimed_name ||
        (cursor->claim == CLAIM_NO_VALUE && !has_no_value(value)))
        walk->bulk_is_faulty = true;
    else if (cursor->claim == CLAIM_OUT_OF_ORDER)
        walk->habits->unordered = true;
    else if (cursor->claim == CLAIM_NO_VALUE)
        walk->habits->empty_values = true;
    cursor->claim = CLAIM_NONE;
}

/* How likely it is that a row is missing between two indexes. */
enum gap {
    GAP_NONE,     /* As from 7.1 to 7.2. */
    GAP_POSSIBLE, /* As from 7.2 to 8.1, which is usual between two ports. */
    GAP_LIKELY    /* As from 7.1 to 7.3. */
};

static enum gap gap_between(struct oid before, struct oid after)
{
    if (!after.n)
        return GAP_NONE;

    uint32_t last = after.arcs[after.n - 1];

    if (!before.n)
        return after.n == 1 && last <= 1 ? GAP_NONE : GAP_LIKELY;
    if (before.n != after.n || !oid_starts_with(after, oid_head(before, before.n - 1)))
        return GAP_POSSIBLE;
    return last - before.arcs[before.n - 1] == 1 ? GAP_NONE : GAP_LIKELY;
}

static bool is_worth_auditing(const struct walk *walk, const struct cursor *cursor)
{
    return cursor->priority != PRIORITY_SINGLE && !cursor->error && !cursor->lacked &&
           has_surprising_length(cursor->column) &&
           (!walk_is_slow_column(cursor) || pacer_allows(&walk->pacer, MAX_VARBINDS));
}

/* Adds up to `quota` gaps of one kind from each column, and returns the new number of names. */
static size_t choose_gaps(struct walk *walk, size_t n, enum gap kind, size_t quota)
{
    size_t max_names = MIN(walk->limit.varbinds, REQUEST_MAX_VARBINDS);

    while (max_names > 1 && walk->pacer.recent[PACE_QUICK] * (float)max_names > walk->pacer.budget)
        max_names--;
    for (struct cursor *cursor = walk->cursors; cursor < walk->cursors + walk->n_cursors;
         cursor++) {
        const struct walk_table_column *column = cursor->column;
        size_t end = is_worth_auditing(walk, cursor) ? MIN(n + quota, max_names) : n;

        for (size_t i = 0; i < column->cells.n && n < end; i++) {
            if (gap_between(walk_index_before(walk, column, i),
                            walk_index_before(walk, column, i + 1)) != kind)
                continue;
            walk->requested[n] = cursor;
            walk->audited_cells[n++] = i;
        }
    }
    return n;
}

bool walk_build_audit(struct walk *walk)
{
    enum { GAPS_OF_ONE_COLUMN = 6 };
    const struct poll_settings *poll = &peer_config(walk->peer)->poll;
    struct oid columns[REQUEST_MAX_VARBINDS], indexes[REQUEST_MAX_VARBINDS];

    if (!walk->needs_audit)
        return false;
    walk->needs_audit = false;

    size_t n = choose_gaps(walk, 0, GAP_LIKELY, GAPS_OF_ONE_COLUMN);

    n = choose_gaps(walk, n, GAP_POSSIBLE, GAPS_OF_ONE_COLUMN);
    if (!n)
        return false;
    for (size_t i = 0; i < n; i++) {
        const struct walk_table_column *column = walk->requested[i]->column;

        columns[i] = column->column->oid;
        indexes[i] = walk_index_before(walk, column, walk->audited_cells[i]);
    }
    walk_build_next(walk, columns, indexes, n);
    walk->patience = (struct patience){ .timeout = poll->timeout, .retries = poll->retries };
    walk->purpose = PURPOSE_AUDIT;
    return true;
}

void walk_take_audit(struct walk *walk, const struct reply *reply)
{
    size_t n = reply->status == REPLY_OK ? MIN(reply->varbinds.n, walk->request.names.n) : 0;

    for (size_t i = 0; i < n; i++) {
        const struct walk_table_column *column = walk->requested[i]->column;
        struct oid name = reply->varbinds.at[i].name;
        struct oid listed = walk_index_before(walk, column, walk->audited_cells[i] + 1);

        /* A later row only shows that the listed one has gone since. */
        if (oid_compare(name, walk->request.names.at[i]) > 0 &&
            oid_starts_with(name, column->column->oid) &&
            oid_compare(oid_tail(name, column->column->oid.n), listed) < 0)
            walk->bulk_is_faulty = true;
    }
}
