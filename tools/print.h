/* print.h: aligned tables and plain figures, for people. What is not known shows as "-". */
#ifndef PRINT_H
#define PRINT_H
#include <stdbool.h>

#include "base/arena.h"
#include "base/vec.h"
#include "text/json.h"

enum tint { TINT_NONE, TINT_GOOD, TINT_DOUBTFUL, TINT_BAD, TINT_GRAVE };

struct print_cell {
    const char *text;
    enum tint tint;
};

/* A zeroed table has no heading, and is for print_pair. */
struct print_table {
    VEC(struct print_cell) cells;
    size_t columns;
    unsigned right; /* a bit for each column that is aligned right */
    bool note;      /* the last column is long: it goes below its row, wrapped */
    struct arena arena;
};

/* A heading that starts with ">" is aligned right. The list ends with NULL. */
struct print_table print_table_new(const char *const *headings);

/* Control characters in a cell are made visible. */
void print_cell(struct print_table *table, const char *format, ...) PRINTF_LIKE(2, 3);

/* A row of a table of two columns. */
void print_pair(struct print_table *table, const char *name, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Colours the last cell, on a terminal that wants colour. Its words must say as much without. */
void print_tint(struct print_table *table, enum tint tint);

/* The tint for an alarm's severity, or for "cleared". */
enum tint print_severity_tint(const char *severity);

/* Prints and frees it. */
void print_table(struct print_table *table);

/* Says how much of a list is shown, unless it is all. */
void print_remainder(const json_t *list, const char *name);

/* The texts of an array, or the "NAME: VALUE" or "COUNT NAME" of an object, parted by commas.
 * Counts of 0 are left out. Gives "-" if there are none. */
const char *print_joined(struct print_table *table, const json_t *items);

struct figure_text {
    char text[48];
};

struct figure_text print_fixed(double value, int decimals, const char *unit);
struct figure_text print_brief(double value, const char *unit); /* to five digits */
struct figure_text print_hours(double hours);
struct figure_text print_percent(double fraction, int decimals);
struct figure_text print_money(double amount); /* with cents only if it is small */

#endif
