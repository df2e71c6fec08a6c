/* evaluate.h: what the files behind reading.h share. It is private to them.
 *
 * These functions look at one reading, and not at its alternatives. A `buffer` may be used to hold
 * the octets of the result. */
#ifndef EVALUATE_H
#define EVALUATE_H
#include "profile/reading.h"

#define NO_VALUE ((struct value){ VALUE_ABSENT, NAN, "", 0 })

/* A NAN gives NO_VALUE. */
static inline struct value value_of_number(double number)
{
    return isnan(number) ? NO_VALUE : (struct value){ VALUE_NUMBER, number, "", 0 };
}

/* A NULL gives NO_VALUE. */
static inline struct value value_of_text(const char *text)
{
    return text ? (struct value){ VALUE_OCTETS, NAN, text, strlen(text) } : NO_VALUE;
}

/* locate.c */

/* Returns the column's cell that joins the index, or NULL. */
const struct cell *locate_joined(const struct row *row, int column, struct oid index,
                                 struct provenance *provenance);

/* Returns the cell that the reading chooses in one of its columns, or NULL. `suffix` counts the
 * reading's suffixes, if it has any. */
const struct cell *locate_cell(const struct reading *reading, const struct row *row, int column,
                               size_t suffix, struct provenance *provenance);

/* Returns the raw value from any source. `column` counts the reading's columns, if it has any. */
struct value locate_value(const struct reading *reading, const struct row *row, size_t column,
                          char buffer[READING_TEXT_SIZE], struct provenance *provenance);

/* raw_value.c */

/* Returns the value as trimmed text, narrowed by the reading's `item` and `match`. Returns NULL if
 * there is no such item, or if the pattern does not match. */
const char *raw_text(const struct reading *reading, struct value value,
                     char text[READING_TEXT_SIZE]);

/* Like raw_text(), but applies the reading's `format`. */
const char *raw_formatted(const struct reading *reading, struct value value,
                          char text[READING_TEXT_SIZE]);

/* Returns the unscaled number in a value, which may be text such as "11.65 mA", or NAN. */
double raw_number(const struct reading *reading, struct value value);

/* Returns the value narrowed to the reading's `bits`, if it has any. */
struct value raw_bits(const struct reading *reading, struct value value);

/* Returns true if the value is among the choices. Words are compared without regard to case. */
bool raw_is_among(const struct choices *choices, const struct reading *reading, struct value value);

/* condition.c */

/* Returns false if one of the reading's `when` tests fails. */
bool condition_allows(const struct reading *reading, const struct row *row,
                      struct provenance *provenance);

/* Returns what a test's `equals` gives in the device's row, or NO_VALUE. */
struct value condition_expected(const struct condition *condition, const struct row *row,
                                char buffer[READING_TEXT_SIZE], struct provenance *provenance);

/* Applies one test of a `where` or a `find`. `expected` comes from condition_expected(). */
bool condition_passes(const struct condition *condition, const struct row *row,
                      struct value expected, struct provenance *provenance);

#endif
