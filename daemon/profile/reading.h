/* reading.h: describes where one value of a device is, and decodes that value from a walk table. */
#ifndef READING_H
#define READING_H
#include <regex.h>

#include "model/observation.h"
#include "profile/walk_table.h"

/* An array that does not grow and does not own its items. VEC_EACH works on it. */
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t n;                                                                                  \
    }

enum { NO_COLUMN = -1, READING_TEXT_SIZE = 160 };

/* Numbers or words to compare a raw value with. */
struct choices {
    const struct choice {
        double number; /* NAN if the choice is a word. */
        const char *text;
    } * at;
    size_t n;
};

/* How an OCTET STRING is written as text. FORMAT_AUTO takes the octets as they are. */
enum format { FORMAT_AUTO, FORMAT_GPON, FORMAT_MAC, FORMAT_HEX };

/* The unit of a scaled value. Milliwatts are converted to dBm, and the others are left alone. */
enum measure { MEASURE_PLAIN, MEASURE_MILLIWATT, MEASURE_PERCENT };

/* Says where a value is and how to convert it. Each column is given by its position in
 * profile.columns, or is NO_COLUMN. */
struct reading {
    LIST(int) columns; /* The values of several columns are added up. */
    /* The rows below the device's index to add up. If the list is empty, the first row is used. */
    LIST(struct oid) suffixes;
    int via; /* A column that gives the index of a parent row, to read in place of the device's. */
    int sensor_scale, sensor_precision; /* The columns that scale an RFC 3433 sensor. */
    double scale, offset;               /* The result is raw * scale + offset. */
    double constant;                    /* The value of a reading without columns, or NAN. */
    bool signed16;                      /* The raw value is 16-bit two's complement. */
    enum measure measure;
    enum format format;
    struct choices invalid; /* The raw values that mean "no reading". */

    /* Each of these may be NULL. */
    const regex_t *match;            /* The value is its first group, or else its whole match. */
    const struct condition *when;    /* There is no number while this test fails. */
    const struct reading *otherwise; /* The alternative to try if this reading has no value. */
};

/* A test on a raw value. It holds if, in one of the reading's columns, every given part holds. */
struct condition {
    const struct reading *reading;
    struct choices values; /* The value is among these. */
    struct choices except; /* The value is not among these. */
    uint32_t mask;         /* At least one of these bits is set. */
};

/* Maps the raw values of a state object to states. A value in no list means STATE_UNKNOWN. */
struct state_rule {
    const struct reading *reading;
    struct choices values[STATES];
    struct choices reduced;             /* The device is on, at reduced power. */
    struct choices down;                /* The device is not working; see `when_down`. */
    const struct state_rule *when_on;   /* May show that a device that is on is asleep; or NULL. */
    const struct state_rule *when_down; /* Gives the cause for a `down` value; or NULL. */
};

/* One device's row in a walk table. */
struct row {
    const struct walk_table *table;
    struct walk_table_column *columns; /* The first column of the device's profile. */
    struct oid index;
};

/* The next five functions accept a NULL reading, which has no value. */

/* Returns the cell of the first alternative that has one, or NULL. */
const struct cell *reading_cell(const struct reading *reading, const struct row *row);

/* Returns the column of reading_cell()'s cell. Without a cell, returns the reading's first column,
 * or NULL if it has none. */
const struct column *reading_column(const struct reading *reading, const struct row *row);

/* Returns the scaled value of the first alternative that has a valid one, or NAN. */
double reading_number(const struct reading *reading, const struct row *row);

/* Writes the value into `text` in printable form and returns it. Returns NULL if the value is
 * missing, empty or invalid. */
const char *reading_text(const struct reading *reading, const struct row *row,
                         char text[READING_TEXT_SIZE]);

/* Like reading_text(), but also returns NULL for the placeholders that devices report for an
 * unknown serial, such as "N/A", "00000000" or "FF:FF:FF:FF:FF:FF". */
const char *reading_serial(const struct reading *reading, const struct row *row,
                           char text[READING_TEXT_SIZE]);

/* Evaluates a test. Returns ANSWER_NONE if the value is missing or invalid. */
enum answer reading_test(const struct condition *condition, const struct row *row);

/* Sets `state`, `reduced`, `evidence` and, for a device that is down, `cause_unknown` in *out.
 * Returns false, and changes nothing, if the rule is NULL or the agent has no such value. */
bool reading_state(const struct state_rule *rule, const struct row *row, struct observation *out);

#endif
