/* sheet.h: the raw values that one walk brought back, by column and index. */
#ifndef SHEET_H
#define SHEET_H
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/buf.h"
#include "base/vec.h"
#include "text/oid.h"

/* How often a column is needed. A poll reads the columns of some tiers. */
enum tier { TIER_STATE = 1, TIER_IDENTITY = 2, TIER_CURRENT = 4, TIER_ALL = 7 };

struct column {
    struct oid oid;
    size_t skip;     /* leading arcs of its index that play no part in a join */
    bool scalar;     /* its one value belongs to every device */
    bool indirect;   /* it is reached through `via`, so one device may need any of its rows */
    bool first_only; /* it is enough to know that it has a row */
    unsigned tiers;
};

enum value_type { VALUE_NUMBER, VALUE_OCTETS, VALUE_OID, VALUE_NULL, VALUE_ABSENT, VALUE_END };

/* One value as it came. An OID's value is its dotted text. */
struct value {
    enum value_type type;
    double number;
    const char *octets;
    size_t length;
};

struct binding {
    struct oid name;
    struct value value;
};

struct cell {
    union {
        double number;
        size_t octets_at;
    };
    uint32_t index_at;
    uint16_t length;
    uint8_t index_length;
    unsigned type : 3;    /* enum value_type */
    unsigned skipped : 5; /* arcs before the index that `skip` has dropped */
};

#define SHEET_ROWS_UNKNOWN UINT32_MAX

enum coverage { COVERAGE_UNASKED, COVERAGE_PARTIAL, COVERAGE_WHOLE };

struct sheet_column {
    const struct column *column;
    VEC(struct cell) cells;
    enum coverage coverage;
    uint32_t expected; /* rows that it had last time */
    bool had_rows;     /* at any time before */
    struct oid focus;  /* only rows whose index starts so are wanted */
    bool exact;        /* and that is the whole index */
    size_t cursor;     /* where the last search ended: rows are mostly looked up in order */
};

struct sheet {
    VEC(struct sheet_column) columns;
    VEC(uint32_t) arcs;
    struct buf octets;
};

void sheet_add_column(struct sheet *sheet, const struct column *column, bool asked);
void sheet_add_cell(struct sheet *sheet, struct sheet_column *column, struct oid index,
                    const struct value *value);

/* Readies the sheet for searching: applies `skip`, sorts the rows, and drops repeated ones. */
void sheet_finish(struct sheet *sheet);
void sheet_free(struct sheet *sheet);

/* The first cell whose index starts with `index`; failing that, one whose index `index` starts
 * with, as a card's row does for the amplifiers on it. NULL if there is neither. */
const struct cell *sheet_find(const struct sheet *sheet, struct sheet_column *column,
                              struct oid index);

/* The cell after this one, if its index also starts with `index`. */
const struct cell *sheet_next(const struct sheet *sheet, const struct sheet_column *column,
                              const struct cell *cell, struct oid index);

/* False if the walk of this column broke off before it passed `index`. */
bool sheet_covers(const struct sheet *sheet, const struct sheet_column *column, struct oid index);

static inline struct oid sheet_index(const struct sheet *sheet, const struct cell *cell)
{
    return (struct oid){ cell->index_length ? sheet->arcs.at + cell->index_at : NULL,
                         cell->index_length };
}

/* The index as the agent gave it. */
struct oid sheet_full_index(const struct sheet *sheet, const struct cell *cell);

static inline struct value sheet_value(const struct sheet *sheet, const struct cell *cell)
{
    if (!cell)
        return (struct value){ VALUE_ABSENT, NAN, "", 0 };
    if (cell->type == VALUE_NUMBER)
        return (struct value){ VALUE_NUMBER, cell->number, "", 0 };
    return (struct value){ cell->type, NAN, buf_text(&sheet->octets) + cell->octets_at,
                           cell->length };
}

#endif
