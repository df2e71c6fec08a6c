/* reading.h: where one value of a device is kept, and how to decode it. */
#ifndef READING_H
#define READING_H
#include <regex.h>

#include "model/observation.h"
#include "profile/walk_table.h"

#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t n;                                                                                  \
    }

enum { NO_COLUMN = -1, READING_TEXT_SIZE = 160 };

/* Numbers or words to compare a raw value with. */
struct choices {
    const struct choice {
        double number; /* NAN for a word */
        const char *text;
    } * at;
    size_t n;
};

enum format { FORMAT_AUTO, FORMAT_GPON, FORMAT_MAC, FORMAT_HEX };
enum measure { MEASURE_PLAIN, MEASURE_MILLIWATT, MEASURE_PERCENT };

/* Columns are positions in the profile's list. */
struct reading {
    LIST(int) columns;         /* several are added up */
    LIST(struct oid) suffixes; /* rows below the device's index to add up; none: the first row */
    int via;                   /* gives the index of the row to read, in place of the device's */
    int sensor_scale, sensor_precision; /* RFC 3433 */
    double scale, offset;
    double constant; /* if there are no columns */
    bool signed16;
    enum measure measure;
    enum format format;
    struct choices invalid;
    const regex_t *match;            /* its first group, or all of it, is the value */
    const struct condition *when;    /* it has no value while this is false */
    const struct reading *otherwise; /* tried if this one gives nothing */
};

/* A test on a raw value. Every part that is given must hold, in one of the reading's columns. */
struct condition {
    const struct reading *reading;
    struct choices values, except;
    uint32_t mask; /* any of these bits is set */
};

struct state_rule {
    const struct reading *reading;
    struct choices values[STATES];
    struct choices reduced;           /* on, at reduced power */
    struct choices down;              /* not working, for a cause that `when_down` gives */
    const struct state_rule *when_on; /* may find that a working device is asleep */
    const struct state_rule *when_down;
};

/* One device's row in the part of a sheet that belongs to its profile. */
struct row {
    const struct walk_table *table;
    struct walk_table_column *columns;
    struct oid index;
};

/* All of these take a NULL reading for one that the profile does not have. */
const struct cell *reading_cell(const struct reading *reading, const struct row *row);
const struct column *reading_column(const struct reading *reading,
                                    const struct row *row); /* of that cell, or else its first */
double reading_number(const struct reading *reading, const struct row *row); /* or NAN */

/* Printable text, or NULL if there is none. */
const char *reading_text(const struct reading *reading, const struct row *row,
                         char text[READING_TEXT_SIZE]);

/* The same, but NULL also for what devices write in place of a serial that they do not know. */
const char *reading_serial(const struct reading *reading, const struct row *row,
                           char text[READING_TEXT_SIZE]);

enum answer reading_test(const struct condition *condition, const struct row *row);

/* Sets the state, `reduced` and the evidence. Returns false if the agent has no such value. */
bool reading_state(const struct state_rule *rule, const struct row *row, struct observation *out);

#endif
