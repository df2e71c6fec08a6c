/* print.h: aligned tables and formatted numbers, for people to read.
 * An unknown value (NAN) is shown as "-". */
#ifndef PRINT_H
#define PRINT_H
#include <stdbool.h>

#include "base/arena.h"
#include "base/vec.h"
#include "text/json.h"

/* The colour of a cell: none, green, yellow, red or bold red. */
enum tint { TINT_NONE, TINT_GOOD, TINT_WARNING, TINT_ERROR, TINT_CRITICAL };

struct print_cell {
    const char *text;
    enum tint tint;
};

/* Cells are added row by row. A zeroed table has no headings, and is filled with print_pair. */
struct print_table {
    VEC(struct print_cell) cells;
    size_t columns;
    unsigned right_aligned; /* Bit N is set if column N is aligned right. */
    unsigned optional;      /* Bit N is set if column N is left out when all its cells are "-". */
    bool last_is_note;      /* The last column holds long text, which is wrapped below its row. */
    struct arena arena;     /* Owns the cells' text. Callers may use it for temporary strings. */
};

/* Starts a table from a NULL-terminated list of headings, which must outlive the table.
 * A heading that starts with ">" aligns its column right. One that starts with "?" marks an
 * optional column. */
struct print_table print_table_new(const char *const *headings);

/* Adds the next cell. Control characters in the text are made visible. */
void print_cell(struct print_table *table, const char *format, ...) PRINTF_LIKE(2, 3);

/* Adds a row to a two-column table of names and values. */
void print_pair(struct print_table *table, const char *name, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Colours the most recent cell, if the output is a terminal that allows colour.
 * The text of the cell must carry the same meaning without the colour. */
void print_tint(struct print_table *table, enum tint tint);

/* Returns the tint for an alarm's severity, or for "cleared". */
enum tint print_severity_tint(const char *severity);

/* Prints the table to the standard output, and frees the table. */
void print_table(struct print_table *table);

/* Prints a line such as "(10 of 250 devices)" if the array `name` of an API list is incomplete. */
void print_remainder(const json_t *list, const char *name);

/* Joins items with commas. An array gives its strings. An object gives "NAME: VALUE" for each
 * string and "COUNT NAME" for each nonzero integer. Returns "-" if there are no items.
 * The result is valid until the table is printed. */
const char *print_joined(struct print_table *table, const json_t *items);

/* A formatted number. It is returned by value, so the caller has nothing to free. */
struct number_text {
    char text[48];
};

/* Formats a number with a fixed count of decimals. The unit may be empty. */
struct number_text print_fixed(double value, int decimals, const char *unit);

/* Formats a number with at most five significant digits. The unit may be empty. */
struct number_text print_brief(double value, const char *unit);

/* Formats a duration in a unit that suits its length. */
struct number_text print_hours(double hours);

/* Formats a fraction as a percentage: 0.25 gives "25 %". */
struct number_text print_percent(double fraction, int decimals);

/* Formats money with thousands separators. Only nonzero amounts under 1,000 show cents. */
struct number_text print_money(double amount);

#endif
