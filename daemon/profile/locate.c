/* Finds the raw value that a reading names. evaluate.h describes the functions. */
#include "profile/evaluate.h"

const struct cell *locate_joined(const struct row *row, int column, struct oid index,
                                 struct provenance *provenance)
{
    struct walk_table_column *walked = &row->columns[column];
    const struct cell *cell = walk_table_find(row->table, walked, index);

    if (cell
            ? cell->type == VALUE_NULL
            : walked->coverage == COVERAGE_UNASKED || !walk_table_covers(row->table, walked, index))
        provenance->unread = true;
    return cell;
}

/* The tests of a `find`, with the values that their `equals` give for the device. */
struct search {
    struct conditions tests;
    struct value expected[MAX_FIND_TESTS];
    char buffers[MAX_FIND_TESTS][READING_TEXT_SIZE];
};

/* Returns false if no row can pass, because the device lacks a value that the row must equal. */
static bool search_start(struct search *search, const struct reading *reading,
                         const struct row *row, struct provenance *provenance)
{
    search->tests = reading->find;
    for (size_t i = 0; i < reading->find.n; i++) {
        const struct condition *test = &reading->find.at[i];

        search->expected[i] = condition_expected(test, row, search->buffers[i], provenance);
        if (test->equals && search->expected[i].type == VALUE_ABSENT)
            return false;
    }
    return true;
}

static bool search_accepts(const struct search *search, const struct row *row, struct oid index,
                           struct provenance *provenance)
{
    struct row candidate = { row->table, row->columns, index };

    for (size_t i = 0; i < search->tests.n; i++)
        if (!condition_passes(&search->tests.at[i], &candidate, search->expected[i], provenance))
            return false;
    return true;
}

static bool is_blank(const struct reading *reading, struct value value)
{
    return (value.type != VALUE_NUMBER && !value.length) ||
           raw_is_among(&reading->invalid, reading, value);
}

/* Follows the `via` column from parent to parent, and returns the first value that is not blank. */
static const struct cell *find_in_ancestors(const struct reading *reading, const struct row *row,
                                            int column, struct provenance *provenance)
{
    struct search search;
    struct oid index = row->index;
    uint32_t parent;

    if (!search_start(&search, reading, row, provenance))
        return NULL;
    for (int hop = 0; hop < reading->hops; hop++) {
        const struct cell *cell = locate_joined(row, reading->via, index, provenance);
        double next = walk_table_value(row->table, cell).number;

        if (!(next >= 1 && next <= UINT32_MAX))
            break;
        parent = (uint32_t)next;
        index = (struct oid){ &parent, 1 };
        cell = locate_joined(row, column, index, provenance);
        if (!is_blank(reading, walk_table_value(row->table, cell)) &&
            search_accepts(&search, row, index, provenance))
            return cell;
    }
    return NULL;
}

/* Returns true if the first test only asks for a number in a column, as a test for siblings does.
 * Comparing that column's cells directly is a hundred times as fast as testing each row. */
static bool starts_with_number(const struct search *search)
{
    const struct reading *first = search->tests.at[0].reading;

    return search->expected[0].type == VALUE_NUMBER && !search->tests.at[0].differs &&
           first->columns.n == 1 && !first->bits && !first->match && !first->suffixes.n &&
           !first->index.n && !first->find.n && first->via == NO_COLUMN;
}

/* Tries the rows in order of their distance from the device's own, since related rows mostly have
 * neighbouring indexes. */
static const struct cell *find_nearest(const struct reading *reading, const struct row *row,
                                       int column, struct provenance *provenance)
{
    struct search search;

    if (!search_start(&search, reading, row, provenance))
        return NULL;

    bool by_number = starts_with_number(&search);
    int scanned = by_number ? reading->find.at[0].reading->columns.at[0] : column;
    const struct walk_table_column *rows = &row->columns[scanned];
    size_t after = walk_table_position(row->table, rows, row->index);
    size_t before = after;

    for (size_t step = 0; step < rows->cells.n; step++) {
        bool forwards = after < rows->cells.n && (step % 2 == 0 || before == 0);
        const struct cell *cell = &rows->cells.at[forwards ? after++ : --before];
        struct oid index = walk_table_index(row->table, cell);

        if (by_number && cell->type == VALUE_NUMBER && cell->number != search.expected[0].number)
            continue;
        if (!search_accepts(&search, row, index, provenance))
            continue;
        cell = locate_joined(row, column, index, provenance);
        if (cell)
            return cell;
    }
    if (rows->coverage != COVERAGE_WHOLE)
        provenance->unread = true;
    return NULL;
}

static const struct cell *find_below(const struct reading *reading, const struct row *row,
                                     int column, struct provenance *provenance)
{
    struct search search;

    if (!search_start(&search, reading, row, provenance))
        return NULL;

    const struct cell *cell = locate_joined(row, column, row->index, provenance);

    while (cell && !search_accepts(&search, row, walk_table_index(row->table, cell), provenance))
        cell = walk_table_next(row->table, &row->columns[column], cell, row->index);
    return cell;
}

const struct cell *locate_cell(const struct reading *reading, const struct row *row, int column,
                               size_t suffix, struct provenance *provenance)
{
    uint32_t arcs[OID_MAX_ARCS], joined[OID_MAX_ARCS];
    struct oid index = row->index;

    if (reading->via != NO_COLUMN)
        return find_in_ancestors(reading, row, column, provenance);
    if (reading->find.n)
        return (reading->find_below ? find_below : find_nearest)(reading, row, column, provenance);
    if (reading->index.n) {
        index = reading_index(reading->index, row, arcs, provenance);
        if (!index.n)
            return NULL;
    }
    if (reading->suffixes.n)
        index = oid_join(index, reading->suffixes.at[suffix], joined);
    return locate_joined(row, column, index, provenance);
}

/* Each string of the index is its length, and then one arc for each octet (RFC 2578, 7.7). */
static struct value index_string(struct oid index, size_t position, char buffer[READING_TEXT_SIZE])
{
    for (; position > 1 && index.n; position--)
        index = oid_tail(index, (size_t)index.arcs[0] + 1);
    if (!index.n || index.arcs[0] >= index.n)
        return NO_VALUE;
    for (size_t i = 0; i < index.arcs[0]; i++)
        buffer[i] = (char)index.arcs[i + 1];
    return (struct value){ VALUE_OCTETS, NAN, buffer, index.arcs[0] };
}

static struct value join_pieces(const struct reading *reading, const struct row *row,
                                char buffer[READING_TEXT_SIZE], struct provenance *provenance)
{
    size_t length = 0;

    VEC_EACH (piece, reading->pieces) {
        char own[READING_TEXT_SIZE];
        /* A constant is copied as it is, so that it keeps its spaces. */
        const char *text = (*piece)->source == FROM_CONSTANT
                               ? (*piece)->constant.octets
                               : reading_traced_text(*piece, row, own, provenance);

        if (!text)
            return NO_VALUE;
        while (*text && length < READING_TEXT_SIZE)
            buffer[length++] = *text++;
    }
    return (struct value){ VALUE_OCTETS, NAN, buffer, length };
}

static struct value combine_pieces(const struct reading *reading, const struct row *row,
                                   struct provenance *provenance)
{
    double result = reading->source == FROM_SUM ? 0 : 1;

    VEC_EACH (piece, reading->pieces) {
        double number = reading_traced_number(*piece, row, provenance);

        result = reading->source == FROM_SUM ? result + number : result * number;
    }
    return value_of_number(result);
}

struct value locate_value(const struct reading *reading, const struct row *row, size_t column,
                          char buffer[READING_TEXT_SIZE], struct provenance *provenance)
{
    switch (reading->source) {
    case FROM_OID:
        return walk_table_value(
            row->table, locate_cell(reading, row, reading->columns.at[column], 0, provenance));
    case FROM_ARC:
        if (reading->position > row->index.n)
            return NO_VALUE;
        return value_of_number(row->index.arcs[reading->position - 1]);
    case FROM_INDEX_STRING:
        return index_string(row->index, reading->position, buffer);
    case FROM_JOIN:
        return join_pieces(reading, row, buffer, provenance);
    case FROM_SUM:
    case FROM_PRODUCT:
        return combine_pieces(reading, row, provenance);
    default:
        return reading->constant;
    }
}

/* Returns the first alternative that has a cell, and sets *cell. Returns NULL if none has one. */
static const struct reading *first_with_cell(const struct reading *reading, const struct row *row,
                                             const struct cell **cell)
{
    struct provenance ignored = { 0 };

    for (*cell = NULL; reading; reading = reading->otherwise) {
        if (reading->source == FROM_OID && condition_allows(reading, row, &ignored))
            *cell = locate_cell(reading, row, reading->columns.at[0], 0, &ignored);
        if (*cell)
            break;
    }
    return reading;
}

const struct cell *reading_cell(const struct reading *reading, const struct row *row)
{
    const struct cell *cell;

    first_with_cell(reading, row, &cell);
    return cell;
}

const struct column *reading_column(const struct reading *reading, const struct row *row)
{
    const struct cell *cell;
    const struct reading *found = first_with_cell(reading, row, &cell);

    if (!found)
        found = reading;
    return found && found->columns.n ? row->columns[found->columns.at[0]].column : NULL;
}
