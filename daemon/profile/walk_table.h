/* walk_table.h: the raw values that one walk returned, by column and index.
 *
 * A planner adds the columns to a zeroed table, the walk adds the cells, and walk_table_finish()
 * prepares the table for look-ups. */
#ifndef WALK_TABLE_H
#define WALK_TABLE_H
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/buf.h"
#include "base/vec.h"
#include "text/oid.h"

/* Columns are grouped into tiers by how often they are needed. A poll reads a mask of tiers. */
enum tier {
    TIER_STATE = 1,    /* States and counters, which every poll reads. */
    TIER_IDENTITY = 2, /* Serials, descriptions, and whatever decides which rows are devices. */
    TIER_CURRENT = 4,  /* Currents and the other measurements, which are slow for an agent. */
    TIER_ALL = 7
};

/* A column or a scalar that a profile names. */
struct column {
    struct oid oid;    /* Without an index. */
    size_t skip;       /* How many leading arcs of the index are ignored in a join. */
    bool scalar;       /* The single value applies to every device. */
    bool indirect;     /* A reading chooses its own row, so one device may need any of the rows. */
    bool first_only;   /* Only the first row is fetched. */
    unsigned tiers;    /* A mask of enum tier. It is 0 for a column that only traps carry. */
    unsigned required; /* The tiers that are of no use for a row which this column lacks. */

    /* If this is not 0, the column is walked only while the profile's column at this position,
     * counted from 1, has no rows. */
    size_t standby_for;
};

enum value_type {
    VALUE_NUMBER,
    VALUE_OCTETS,
    VALUE_OID,
    VALUE_NULL,   /* An unsupported type, or a value or a row that could not be read. */
    VALUE_ABSENT, /* NULL, noSuchObject, noSuchInstance, or no cell. */
    VALUE_END     /* endOfMibView. */
};

/* A value as the agent sent it. */
struct value {
    enum value_type type;
    double number;      /* NAN unless the type is VALUE_NUMBER. */
    const char *octets; /* Borrowed, and not terminated. For an OID, this is its dotted text. */
    size_t length;
};

struct varbind {
    struct oid name;
    struct value value;
};

/* A stored value, packed into 16 bytes because a large agent has very many. Read it with
 * walk_table_value() and walk_table_index(). */
struct cell {
    union {
        double number;
        size_t octets_at; /* The position in walk_table.octets, unless the value is a number. */
    };
    uint32_t index_at;    /* The position in walk_table.arcs. */
    uint16_t length;      /* In octets. */
    uint8_t index_length; /* In arcs. */
    unsigned type : 3;    /* An enum value_type. */
    unsigned skipped : 5; /* How many arcs before index_at were dropped by `skip`. */
};

#define ROW_COUNT_UNKNOWN UINT32_MAX

enum coverage {
    COVERAGE_UNASKED, /* This walk does not request the column. */
    COVERAGE_PARTIAL, /* The column is requested, but the walk has not reached its end. */
    COVERAGE_WHOLE
};

/* A column's part in one walk: what to request, and what came back. */
struct walk_table_column {
    const struct column *column;
    VEC(struct cell) cells;
    enum coverage coverage;
    uint32_t expected_rows;  /* The count in the last complete walk, or ROW_COUNT_UNKNOWN. */
    bool had_rows;           /* The column had a row in some earlier walk. */
    struct oid index_prefix; /* Only rows whose index starts with this are wanted. */
    bool exact;              /* index_prefix is a whole index, so a GetRequest fetches the row. */
    size_t cursor; /* The cell after the last one found. Rows are mostly looked up in order. */
};

struct walk_table {
    VEC(struct walk_table_column) columns;
    VEC(uint32_t) arcs;    /* The indexes of all cells, end to end. */
    struct buf octets;     /* The values of all cells that are not numbers, end to end. */
    struct arena prefixes; /* Holds the index prefixes that a planner has computed. */
};

/* Appends a column, which must outlive the table. The walk fetches it only if it is `requested`. */
void walk_table_add_column(struct walk_table *table, const struct column *column, bool requested);

/* Appends a copy of the index and the value to a column. A very long value is truncated. The index
 * must not point into the table, whose storage may move. */
void walk_table_add_cell(struct walk_table *table, struct walk_table_column *column,
                         struct oid index, const struct value *value);

/* Prepares the table for look-ups: applies `skip`, sorts the rows, and drops duplicate indexes. */
void walk_table_finish(struct walk_table *table);

/* Releases the table's contents, and leaves it empty. */
void walk_table_free(struct walk_table *table);

/* Returns the position of the first cell whose index is not less than `index`. */
size_t walk_table_position(const struct walk_table *table, const struct walk_table_column *column,
                           struct oid index);

/* Returns the first cell whose index starts with `index`, so that 7 finds the optics row 7.0.1.
 * Failing that, returns a cell whose index is a prefix of `index`, so that amplifier 3.1 finds the
 * row of card 3. Returns NULL if there is neither. */
const struct cell *walk_table_find(const struct walk_table *table, struct walk_table_column *column,
                                   struct oid index);

/* Returns the cell after `cell` if its index also starts with `index`, and NULL otherwise. */
const struct cell *walk_table_next(const struct walk_table *table,
                                   const struct walk_table_column *column, const struct cell *cell,
                                   struct oid index);

/* Returns false if the column was requested, but its walk stopped before it reached `index`. */
bool walk_table_covers(const struct walk_table *table, const struct walk_table_column *column,
                       struct oid index);

/* Returns true if the column has a row, or had one in an earlier walk. */
static inline bool walk_table_has_had_rows(const struct walk_table_column *column)
{
    return column->cells.n || column->had_rows;
}

/* Returns a cell's index without the skipped arcs. It is valid until the next cell is added. */
static inline struct oid walk_table_index(const struct walk_table *table, const struct cell *cell)
{
    return (struct oid){ cell->index_length ? table->arcs.at + cell->index_at : NULL,
                         cell->index_length };
}

/* Returns a cell's index as the agent sent it, including the skipped arcs. */
struct oid walk_table_full_index(const struct walk_table *table, const struct cell *cell);

/* Returns a cell's value, whose octets belong to the table. A NULL cell gives VALUE_ABSENT. */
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
