/* A failed GetNext does not say which row it failed at. So a stuck cursor waits until the other
 * columns have been read, takes the row's index from them, stores a null cell there, and goes on.
 *
 * The row that fails may also be the first one after the column's end. Two things guard against
 * blaming the wrong column. A GetRequest checks that the column has the skipped row. And a column
 * that is stuck where a complete column ends has itself ended. */
#include "log.h"
#include "snmp/walk_private.h"

enum {
    MAX_BAD_ROWS = 1000,  /* A column is given up after so many bad rows in a row. */
    MAX_LACKED_ROWS = 64, /* A column that has none of so many rows is taken to be empty. */
};

/* Returns the first index of the column that is greater than `after`, or an empty one. */
static struct oid index_after(const struct walk *walk, const struct walk_table_column *column,
                              struct oid after)
{
    size_t low = 0, high = column->cells.n;

    while (low < high) {
        size_t middle = low + (high - low) / 2;

        if (oid_compare(walk_table_index(walk->table, &column->cells.at[middle]), after) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == column->cells.n)
        return (struct oid){ 0 };
    return walk_table_index(walk->table, &column->cells.at[low]);
}

/* Returns true if the other cursor's rows are evidence of the stuck one's: if `siblings`, because
 * the two share a MIB table, and otherwise because the other lists the devices' states. */
static bool is_witness(const struct cursor *other, const struct cursor *stuck, bool siblings)
{
    if (other == stuck || !other->has_rows || other->priority == PRIORITY_SINGLE)
        return false;
    if (siblings)
        return walk_same_table(other->column->column, stuck->column->column);
    return other->priority == PRIORITY_STATE;
}

/* Infers the index of the row that a stuck cursor cannot read. It is empty if there is none. */
static struct oid next_row_index(const struct walk *walk, const struct cursor *stuck, bool siblings)
{
    struct oid last = walk_last_index(walk, stuck->column);
    struct oid found = { 0 };

    for (const struct cursor *other = walk->cursors; other < walk->cursors + walk->n_cursors;
         other++) {
        if (!is_witness(other, stuck, siblings))
            continue;

        struct oid index = index_after(walk, other->column, last);

        if (!index.n || (!siblings && last.n && index.n != last.n))
            continue;
        if (!found.n || oid_compare(index, found) < 0)
            found = index;
    }
    return found;
}

/* Returns true if a complete column has the same rows as the stuck one has so far. */
static bool ends_like_witness(const struct walk *walk, const struct cursor *stuck, bool siblings)
{
    const struct walk_table_column *column = stuck->column;

    for (const struct cursor *other = walk->cursors; other < walk->cursors + walk->n_cursors;
         other++)
        if (is_witness(other, stuck, siblings) && other->column->coverage == COVERAGE_WHOLE &&
            other->column->cells.n >= column->cells.n &&
            !oid_compare(walk_last_index(walk, other->column), walk_last_index(walk, column)))
            return true;
    return false;
}

static void skip_row(struct walk *walk, struct cursor *cursor, struct oid index)
{
    uint32_t arcs[OID_MAX_ARCS];

    if (!cursor->bad_rows)
        log_debug(DEBUG_SNMP, "%s: an unreadable row is skipped, and its column goes on",
                  walk_agent_name(walk));
    /* Copy the index, because it points into the table and adding a cell may move it. */
    index = oid_join(index, (struct oid){ 0 }, arcs);
    walk_table_add_cell(walk->table, cursor->column, index, &(struct value){ .type = VALUE_NULL });
    cursor->bad_rows++;
    cursor->finished = false;
    cursor->alone = true;
    cursor->stride = 1;
    if (cursor->timed_out)
        walk_suspect(walk, cursor);
    else
        cursor->checking = !cursor->has_bad_row;
    walk->first_open = MIN(walk->first_open, (size_t)(cursor - walk->cursors));
}

/* Ends a column whose last failure lay beyond its end. */
static void end_column(struct cursor *cursor)
{
    if (!cursor->has_bad_row && cursor->timeouts <= 1)
        xstrset(&cursor->error, NULL);
    walk_complete_column(cursor);
}

static void resume(struct walk *walk, struct cursor *cursor)
{
    const struct walk_table_column *column = cursor->column;
    struct oid index = next_row_index(walk, cursor, true);
    bool unproven = cursor->maybe_dropped && !cursor->has_rows;
    bool as_long_as_before = column->cells.n >= column->expected_rows;
    /* After a timeout, a column that has become shorter is not believed to have ended. */
    bool may_have_ended =
        !cursor->timed_out || as_long_as_before || column->expected_rows == ROW_COUNT_UNKNOWN;

    if (!index.n && may_have_ended && ends_like_witness(walk, cursor, true)) {
        end_column(cursor);
        return;
    }
    /* Where the agent may lack the whole MIB, a guess is worth a timeout only for a measurement. */
    if (!index.n && (!unproven || walk_is_slow_column(cursor))) {
        index = next_row_index(walk, cursor, false);
        cursor->borrowed = cursor->borrowed || index.n;
    }
    if (index.n)
        skip_row(walk, cursor, index);
    else if (unproven)
        walk_drop_column(walk, cursor);
    else if (as_long_as_before || (may_have_ended && ends_like_witness(walk, cursor, false)))
        end_column(cursor);
}

void walk_skip_bad_rows(struct walk *walk)
{
    for (struct cursor *cursor = walk->cursors; cursor < walk->cursors + walk->n_cursors;
         cursor++) {
        if (cursor->stuck && cursor->bad_rows < MAX_BAD_ROWS)
            resume(walk, cursor);
        cursor->stuck = false;
    }
}

void walk_take_check(struct walk *walk, struct cursor *cursor, const struct value *value)
{
    struct walk_table_column *column = cursor->column;
    uint32_t arcs[OID_MAX_ARCS];

    cursor->checking = false;
    if (!value) {
        cursor->has_bad_row = true;
        return;
    }

    struct oid index = oid_join(walk_last_index(walk, column), (struct oid){ 0 }, arcs);

    column->cells.n--;
    if (value->type != VALUE_ABSENT && value->type != VALUE_END) {
        walk_table_add_cell(walk->table, column, index, value);
        cursor->has_rows = true;
        return;
    }
    /* The cell only keeps the cursor's position, and is removed when the walk ends. */
    walk_table_add_cell(walk->table, column, index, &(struct value){ .type = VALUE_ABSENT });
    cursor->lacked = (uint8_t)MIN(cursor->lacked + 1, MAX_LACKED_ROWS);
    if (cursor->lacked == MAX_LACKED_ROWS && !cursor->has_rows && !column->had_rows)
        end_column(cursor);
}

void walk_tidy_skipped_rows(struct cursor *cursor)
{
    struct walk_table_column *column = cursor->column;
    size_t kept = 0;

    if (cursor->lacked) {
        VEC_EACH (cell, column->cells)
            if (cell->type != VALUE_ABSENT)
                column->cells.at[kept++] = *cell;
        column->cells.n = kept;
    }
    /* No row has confirmed that the other table's indexes suit this column. As cells they might
     * become devices that do not exist, so the column counts as unread. */
    if (cursor->borrowed && !cursor->has_rows && column->cells.n) {
        column->cells.n = 0;
        column->coverage = COVERAGE_PARTIAL;
    }
}
