#include "profile/sheet.h"

#include <string.h>

enum { LONGEST_TEXT = 512 };

void sheet_add_column(struct sheet *sheet, const struct column *column, bool asked)
{
    VEC_PUSH(sheet->columns,
             (struct sheet_column){ .column = column,
                                    .expected = SHEET_ROWS_UNKNOWN,
                                    .coverage = asked ? COVERAGE_PARTIAL : COVERAGE_UNASKED });
}

void sheet_add_cell(struct sheet *sheet, struct sheet_column *column, struct oid index,
                    const struct value *value)
{
    struct cell cell = { .number = value->number,
                         .index_at = (uint32_t)sheet->arcs.n,
                         .index_length = (uint8_t)index.n,
                         .type = value->type & 7U };

    VEC_RESERVE(sheet->arcs, index.n + 16);
    for (size_t i = 0; i < index.n; i++)
        sheet->arcs.at[cell.index_at + i] = index.arcs[i];
    sheet->arcs.n += index.n;
    if (value->type != VALUE_NUMBER) {
        cell.octets_at = sheet->octets.length;
        cell.length = (uint16_t)MIN(value->length, LONGEST_TEXT);
        buf_add(&sheet->octets, value->octets, cell.length);
    }
    VEC_PUSH(column->cells, cell);
}

struct oid sheet_full_index(const struct sheet *sheet, const struct cell *cell)
{
    return (struct oid){ sheet->arcs.at + cell->index_at - cell->skipped,
                         (size_t)cell->index_length + cell->skipped };
}

static int compare_cells(const void *a, const void *b, void *sheet)
{
    return oid_compare(sheet_index(sheet, a), sheet_index(sheet, b));
}

static void sort_column(struct sheet *sheet, struct sheet_column *column)
{
    struct cell *cells = column->cells.at;
    size_t n = column->cells.n, kept = 1;

    while (kept < n && compare_cells(&cells[kept - 1], &cells[kept], sheet) < 0)
        kept++;
    if (kept >= n)
        return;
    qsort_r(cells, n, sizeof *cells, compare_cells, sheet);
    kept = 1;
    for (size_t i = 1; i < n; i++)
        if (compare_cells(&cells[kept - 1], &cells[i], sheet) != 0)
            cells[kept++] = cells[i];
    column->cells.n = kept;
}

void sheet_finish(struct sheet *sheet)
{
    VEC_EACH (column, sheet->columns) {
        size_t skip = column->column->scalar ? OID_MAX_ARCS : column->column->skip;

        for (size_t i = 0; skip && i < column->cells.n; i++) {
            struct cell *cell = &column->cells.at[i];
            uint8_t dropped = (uint8_t)MIN(skip, cell->index_length);

            cell->skipped = MIN(dropped, 31) & 31U;
            cell->index_at += dropped;
            cell->index_length -= dropped;
        }
        sort_column(sheet, column);
    }
}

void sheet_free(struct sheet *sheet)
{
    VEC_EACH (column, sheet->columns)
        VEC_FREE(column->cells);
    VEC_FREE(sheet->columns);
    VEC_FREE(sheet->arcs);
    buf_free(&sheet->octets);
}

/* The position of the first cell that is not before `index`. */
static size_t search(const struct sheet *sheet, const struct sheet_column *column, struct oid index)
{
    size_t low = 0, high = column->cells.n;

    while (low < high) {
        size_t middle = low + (high - low) / 2;

        if (oid_compare(sheet_index(sheet, &column->cells.at[middle]), index) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const struct cell *sheet_find(const struct sheet *sheet, struct sheet_column *column,
                              struct oid index)
{
    const struct cell *cells = column->cells.at;
    size_t n = column->cells.n, at = column->cursor;

    if (at < n && oid_compare(sheet_index(sheet, &cells[at]), index) == 0)
        return &cells[column->cursor++];
    at = search(sheet, column, index);
    if (at < n && oid_starts_with(sheet_index(sheet, &cells[at]), index)) {
        column->cursor = at + 1;
        return &cells[at];
    }
    return at > 0 && oid_starts_with(index, sheet_index(sheet, &cells[at - 1])) ? &cells[at - 1]
                                                                                : NULL;
}

const struct cell *sheet_next(const struct sheet *sheet, const struct sheet_column *column,
                              const struct cell *cell, struct oid index)
{
    cell++;
    return cell < column->cells.at + column->cells.n &&
                   oid_starts_with(sheet_index(sheet, cell), index)
               ? cell
               : NULL;
}

bool sheet_covers(const struct sheet *sheet, const struct sheet_column *column, struct oid index)
{
    if (column->coverage != COVERAGE_PARTIAL)
        return true;
    return column->cells.n &&
           oid_compare(
               oid_head(sheet_index(sheet, &column->cells.at[column->cells.n - 1]), index.n + 1),
               index) >= 0;
}
