/* walk_table.h: the raw values that one walk brought back, by column and index. */
#ifndef WALK_TABLE_H
#define WALK_TABLE_H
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

struct walk_table_column {
    const struct column *column;
    VEC(struct cell) cells;
    enum coverage coverage;
    uint32_t expected; /* rows that it had last time */
    bool had_rows;     /* at any time before */
    struct oid focus;  /* only rows whose index starts so are wanted */
    bool exact;        /* and that is the whole index */
    size_t cursor;     /* where the last search ended: rows are mostly looked up in order */
};

struct walk_table {
    VEC(struct walk_table_column) columns;
    VEC(uint32_t) arcs;
    struct buf octets;
};

void walk_table_add_column(struct walk_table *table, const struct column *column, bool asked);
void walk_table_add_cell(struct walk_table *table, struct walk_table_column *column,
                         struct oid index, const struct value *value);

/* Readies the sheet for searching: applies `skip`, sorts the rows, and drops repeated ones. */
void walk_table_finish(struct walk_table *table);
void walk_table_free(struct walk_table *table);

/* The first cell whose index starts with `index`; failing that, one whose index `index` starts
 * with, as a card's row does for the amplifiers on it. NULL if there is neither. */
const struct cell *walk_table_find(const struct walk_table *table, struct walk_table_column *column,
                                   struct oid index);

/* The cell after this one, if its index also starts with `index`. */
const struct cell *walk_table_next(const struct walk_table *table,
                                   const struct walk_table_column *column, const struct cell *cell,
                                   struct oid index);

/* False if the walk of this column broke off before it passed `index`. */
bool walk_table_covers(const struct walk_table *table, const struct walk_table_column *column,
                       struct oid index);

static inline struct oid walk_table_index(const struct walk_table *table, const struct cell *cell)
{
    return (struct oid){ cell->index_length ? table->arcs.at + cell->index_at : NULL,
                         cell->index_length };
}

/* The index as the agent gave it. */
struct oid walk_table_full_index(const struct walk_table *table, const struct cell *cell);

static inline struct value walk_table_value(const struct walk_table *table, const struct cell *cell)
{
    if (!cell)
        return (struct value){ VALUE_ABSENT, NAN, "", 0 };
    if (cell->type == VALUE_NUMBER)
        return (struct value){ VALUE_NUMBER, cell->number, "", 0 };
    return (struct value){ cell->type, NAN, buf_text(&table->octets) + cell->octets_at,
                           cell->length };
}

#endif
