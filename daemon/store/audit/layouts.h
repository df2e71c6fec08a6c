/* layouts.h: the kinds of sealed history, and where the rows of each kind are. */
#ifndef LAYOUTS_H
#define LAYOUTS_H
#include <stdbool.h>

/* An import's spans are sealed in periods of this many milliseconds, which is 30 days. */
#define PERIOD_LENGTH "2592000000"

enum sealed {
    SEALED_TRANSITIONS,
    SEALED_SILENCES,
    SEALED_STATES,   /* Imported state spans. */
    SEALED_COUNTERS, /* Polled and imported counter spans. */
    SEALED_IMPORTED_READINGS,
    SEALED_DAILY_STATES,
    SEALED_DAILY_READINGS,
    SEALED_KINDS
};

/* The KIND in each seal's resource. */
extern const char *const sealed_names[SEALED_KINDS + 1];

/* The strings are SQL. */
struct sealed_layout {
    const char *table;
    const char *superseded; /* The table of sealed rows that no longer count. */
    const char *filter;     /* Which of the table's rows are of this kind. */
    const char *lot, *period;
    const char *columns; /* What is hashed of each row. */
    const char *key;     /* The order of the rows. */

    /* A condition that every row meets. Where the key does not begin with the unit, the condition
     * lists the values of its first column, so that SQLite can look a unit's rows up. */
    const char *any_row;

    int added_columns; /* How many of the last columns are hashed only if they are not NULL. */
    bool in_polled_lots, in_imports;
};

extern const struct sealed_layout sealed_layouts[SEALED_KINDS];

#endif
