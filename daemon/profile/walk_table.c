#include "profile/walk_table.h"

#include <string.h>

enum {
    MAX_VALUE_LENGTH = 512, /* In octets. This bounds the memory that an agent can make us use. */
    MAX_SKIPPED = 31,       /* The largest value of the bit-field cell.skipped. */
};

void walk_table_add_column(struct walk_table *table, const struct column *column, bool requested)
{
    VEC_PUSH(table->columns, (struct walk_table_column){
                                 .column = column,
                                 .expected_rows = ROW_COUNT_UNKNOWN,
                                 .coverage = requested ? COVERAGE_PARTIAL : COVERAGE_UNASKED });
}

void walk_table_add_cell(struct walk_table *table, struct walk_table_column *column,
                         struct oid index, const struct value *value)
{
    struct cell cell = { .number = value->number,
                         .index_at = (uint32_t)table->arcs.n,
                         .index_length = (uint8_t)index.n,
                         .type = value->type & 7U };

    VEC_RESERVE(table->arcs, index.n + 16);
    for (size_t i = 0; i < index.n; i++)
        table->arcs.at[cell.index_at + i] = index.arcs[i];
    table->arcs.n += index.n;
    if (value->type != VALUE_NUMBER) {
        cell.octets_at = table->octets.length;
        cell.length = (uint16_t)MIN(value->length, MAX_VALUE_LENGTH);
        buf_add(&table->octets, value->octets, cell.length);
    }
    VEC_PUSH(column->cells, cell);
}

struct oid walk_table_full_index(const struct walk_table *table, const struct cell *cell)
{
    return (struct oid){ table->arcs.at + cell->index_at - cell->skipped,
                         (size_t)cell->index_length + cell->skipped };
}

static int compare_cells(const void *a, const void *b, void *table)
{
    return oid_compare(walk_table_index(table, a), walk_table_index(table, b));
}

static bool is_strictly_increasing(struct walk_table *table, const struct walk_table_column *column)
{
    const struct cell *cells = column->cells.at;

    for (size_t i = 1; i < column->cells.n; i++)
        if (compare_cells(&cells[i - 1], &cells[i], table) >= 0)
            return false;
    return true;
}

/* Sorts the cells by index and drops duplicates. Most agents have sent them in order already. */
static void sort_column(struct walk_table *table, struct walk_table_column *column)
{
    struct cell *cells = column->cells.at;
    size_t n = column->cells.n;
    size_t kept = 1;

    if (is_strictly_increasing(table, column))
        return;
    qsort_r(cells, n, sizeof *cells, compare_cells, table);
    for (size_t i = 1; i < n; i++)
        if (compare_cells(&cells[kept - 1], &cells[i], table) != 0)
            cells[kept++] = cells[i];
    column->cells.n = kept;
}

void walk_table_finish(struct walk_table *table)
{
    VEC_EACH (column, table->columns) {
        /* A scalar loses its whole index. The empty index then joins with every device. */
        size_t skip = column->column->scalar ? OID_MAX_ARCS : column->column->skip;

        for (size_t i = 0; skip && i < column->cells.n; i++) {
            struct cell *cell = &column->cells.at[i];
            uint8_t dropped = (uint8_t)MIN(skip, cell->index_length);

            cell->skipped = MIN(dropped, MAX_SKIPPED) & (unsigned)MAX_SKIPPED;
            cell->index_at += dropped;
            cell->index_length -= dropped;
        }
        sort_column(table, column);
    }
}

void walk_table_free(struct walk_table *table)
{
    VEC_EACH (column, table->columns)
        VEC_FREE(column->cells);
    VEC_FREE(table->columns);
    VEC_FREE(table->arcs);
    buf_free(&table->octets);
    arena_free(&table->prefixes);
}

size_t walk_table_position(const struct walk_table *table, const struct walk_table_column *column,
                           struct oid index)
{
    size_t low = 0, high = column->cells.n;

    while (low < high) {
        size_t middle = low + (high - low) / 2;

        if (oid_compare(walk_table_index(table, &column->cells.at[middle]), index) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const struct cell *walk_table_find(const struct walk_table *table, struct walk_table_column *column,
                                   struct oid index)
{
    const struct cell *cells = column->cells.at;
    size_t n = column->cells.n;
    size_t at = column->cursor;

    if (at < n && oid_compare(walk_table_index(table, &cells[at]), index) == 0)
        return &cells[column->cursor++];
    at = walk_table_position(table, column, index);
    if (at < n && oid_starts_with(walk_table_index(table, &cells[at]), index)) {
        column->cursor = at + 1;
        return &cells[at];
    }
    if (at > 0 && oid_starts_with(index, walk_table_index(table, &cells[at - 1])))
        return &cells[at - 1];
    return NULL;
}

const struct cell *walk_table_next(const struct walk_table *table,
                                   const struct walk_table_column *column, const struct cell *cell,
                                   struct oid index)
{
    const struct cell *next = cell + 1;

    if (next >= column->cells.at + column->cells.n)
        return NULL;
    return oid_starts_with(walk_table_index(table, next), index) ? next : NULL;
}

bool walk_table_covers(const struct walk_table *table, const struct walk_table_column *column,
                       struct oid index)
{
    if (column->coverage != COVERAGE_PARTIAL)
        return true;
    if (!column->cells.n)
        return false;

    struct oid last = walk_table_index(table, &column->cells.at[column->cells.n - 1]);

    return oid_compare(oid_head(last, index.n + 1), index) >= 0;
}
