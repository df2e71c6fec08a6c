#include "profile/reading.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "text/number.h"
#include "text/utf8.h"
#include "text/words.h"

/* How many ancestors of a row `via` tries. The limit also ends a cycle of parents. */
enum { MAX_VIA_HOPS = 3 };

/* Values of EntitySensorDataScale (RFC 3433). Each step is a factor of 1000, except that the MIB
 * lists exa before peta. */
enum { SCALE_YOCTO = 1, SCALE_UNITS = 9, SCALE_EXA = 14, SCALE_PETA = 15, SCALE_YOTTA = 17 };

/* A GPON serial is four letters for the vendor, then four binary octets (ITU-T G.984.3). */
enum { GPON_VENDOR_LENGTH = 4, GPON_SERIAL_LENGTH = 8, MAC_LENGTH = 6 };

/* 0 mW has no value in dBm, so it is reported as the weakest power that a sensor shows: -60 dBm. */
#define MIN_MILLIWATTS 1e-6

/* No physical reading is this large, and a larger one may not fit in a float. */
#define MAX_MAGNITUDE 1e30

static const struct cell *find(const struct row *row, int column, struct oid index)
{
    return walk_table_find(row->table, &row->columns[column], index);
}

static double number_at(const struct row *row, int column, struct oid index)
{
    return walk_table_value(row->table, find(row, column, index)).number;
}

/* Follows the `via` column from parent to parent, and returns the first value that is not empty. */
static const struct cell *find_via(const struct reading *reading, const struct row *row)
{
    struct oid index = row->index;
    uint32_t parent;

    for (int hop = 0; hop < MAX_VIA_HOPS; hop++) {
        double next = number_at(row, reading->via, index);

        if (!(next >= 1 && next <= UINT32_MAX))
            break;
        parent = (uint32_t)next;
        index = (struct oid){ &parent, 1 };

        const struct cell *cell = find(row, reading->columns.at[0], index);

        if (cell && (cell->type == VALUE_NUMBER || cell->length))
            return cell;
    }
    return NULL;
}

/* Looks up the row's index with the reading's suffix number `suffix`, if it has any, appended. */
static const struct cell *find_with_suffix(const struct reading *reading, const struct row *row,
                                           int column, size_t suffix)
{
    uint32_t arcs[OID_MAX_ARCS];

    if (!reading->suffixes.n)
        return find(row, column, row->index);
    return find(row, column, oid_join(row->index, reading->suffixes.at[suffix], arcs));
}

/* Returns the cell for the reading's first column and suffix, without trying its alternatives. */
static const struct cell *own_cell(const struct reading *reading, const struct row *row)
{
    if (!reading->columns.n)
        return NULL;
    if (reading->via != NO_COLUMN)
        return find_via(reading, row);
    return find_with_suffix(reading, row, reading->columns.at[0], 0);
}

const struct cell *reading_cell(const struct reading *reading, const struct row *row)
{
    const struct cell *cell = NULL;

    for (; reading && !cell; reading = reading->otherwise)
        cell = own_cell(reading, row);
    return cell;
}

const struct column *reading_column(const struct reading *reading, const struct row *row)
{
    const struct reading *found = reading;

    while (found && !own_cell(found, row))
        found = found->otherwise;
    if (!found)
        found = reading;
    return found && found->columns.n ? row->columns[found->columns.at[0]].column : NULL;
}

/* Returns the value as trimmed text, narrowed to the part that the reading's pattern selects.
 * Returns NULL if the pattern does not match. */
__attribute__((nonnull)) static const char *
plain_text(const struct reading *reading, struct value value, char text[READING_TEXT_SIZE])
{
    regmatch_t groups[2];

    utf8_trim(&value.octets, &value.length);
    utf8_printable(text, READING_TEXT_SIZE, value.octets, value.length);
    if (value.type == VALUE_NUMBER)
        snprintf(text, READING_TEXT_SIZE, "%.15g", value.number);
    if (!reading->match)
        return text;
    if (regexec(reading->match, text, COUNT(groups), groups, 0) != 0)
        return NULL;

    const regmatch_t *picked = groups[1].rm_so >= 0 ? &groups[1] : &groups[0];
    size_t length = (size_t)(picked->rm_eo - picked->rm_so);

    memmove(text, text + picked->rm_so, length);
    text[length] = '\0';
    return text;
}

/* Returns the unscaled number in a value, which may be text such as "11.65 mA", or NAN. */
static double raw_number(const struct reading *reading, struct value value)
{
    char buffer[READING_TEXT_SIZE];
    const char *text;

    if (value.type != VALUE_OCTETS)
        return value.number;
    text = plain_text(reading, value, buffer);
    return text ? number_in_text(text) : NAN;
}

/* Returns true if the value is among the choices. Words are compared without regard to case. */
static bool matches_choice(const struct choices *choices, const struct reading *reading,
                           struct value value)
{
    VEC_EACH (choice, *choices) {
        if (isnan(choice->number)) {
            char buffer[READING_TEXT_SIZE];
            const char *text = plain_text(reading, value, buffer);

            if (text && !strcasecmp(text, choice->text))
                return true;
        } else if (raw_number(reading, value) == choice->number) {
            return true;
        }
    }
    return false;
}

/* Returns the factor that an RFC 3433 sensor's scale and precision stand for, or NAN if the scale
 * is missing or out of range. A positive precision counts decimal places. A negative one counts
 * accurate digits, and does not scale the value. */
static double sensor_factor(const struct reading *reading, const struct row *row)
{
    if (reading->sensor_scale == NO_COLUMN)
        return 1;

    double scale = number_at(row, reading->sensor_scale, row->index);
    double precision = number_at(row, reading->sensor_precision, row->index);

    if (!(scale >= SCALE_YOCTO && scale <= SCALE_YOTTA))
        return NAN;
    if (scale == SCALE_EXA)
        scale++;
    else if (scale == SCALE_PETA)
        scale--;
    return pow(10, 3 * (scale - SCALE_UNITS) - (precision > 0 ? precision : 0));
}

/* Returns a cell's unscaled number with `invalid` and `signed16` applied, or NAN. */
static double checked_number(const struct reading *reading, const struct row *row,
                             const struct cell *cell)
{
    struct value value = walk_table_value(row->table, cell);

    if (reading->invalid.n && matches_choice(&reading->invalid, reading, value))
        return NAN;

    double number = raw_number(reading, value);

    if (reading->signed16 && number >= 0x8000 && number < 0x10000)
        return number - 0x10000;
    return number;
}

/* Adds up the reading's columns and suffixes. A row that the agent does not have adds nothing. A
 * row that is invalid, or that the walk did not reach, makes the sum NAN. */
static double raw_sum(const struct reading *reading, const struct row *row)
{
    double sum = 0;
    bool found = false;

    if (reading->via != NO_COLUMN)
        return checked_number(reading, row, find_via(reading, row));
    VEC_EACH (column, reading->columns) {
        if (!walk_table_covers(row->table, &row->columns[*column], row->index))
            return NAN;
        for (size_t i = 0; i < MAX(reading->suffixes.n, 1); i++) {
            const struct cell *cell = find_with_suffix(reading, row, *column, i);

            if (cell) {
                sum += checked_number(reading, row, cell);
                found = true;
            }
        }
    }
    return found ? sum : reading->constant;
}

double reading_number(const struct reading *reading, const struct row *row)
{
    for (; reading; reading = reading->otherwise) {
        double value =
            raw_sum(reading, row) * sensor_factor(reading, row) * reading->scale + reading->offset;

        if (reading->when && reading_test(reading->when, row) == ANSWER_NO)
            continue;
        if (reading->measure == MEASURE_MILLIWATT && value >= 0)
            return 10 * log10(MAX(value, MIN_MILLIWATTS));
        if (reading->measure != MEASURE_MILLIWATT && fabs(value) < MAX_MAGNITUDE)
            return value;
    }
    return NAN;
}

static bool is_printable(const char *octets, size_t length)
{
    utf8_trim(&octets, &length);
    for (size_t i = 0; i < length; i++)
        if (!isprint((unsigned char)octets[i]))
            return false;
    return true;
}

/* Copies the first `letters` octets, and writes the rest in hexadecimal. The separator must be at
 * most one character long. */
static const char *hex_text(struct value value, size_t letters, const char *separator,
                            char text[READING_TEXT_SIZE])
{
    size_t used = letters;

    memcpy(text, value.octets, letters);
    text[used] = '\0';
    for (size_t i = letters; i < value.length && used + 4 < READING_TEXT_SIZE; i++)
        used += (size_t)snprintf(text + used, 4, "%s%02X", i ? separator : "",
                                 (unsigned char)value.octets[i]);
    return text;
}

/* Applies the reading's `format`. A value that is not of a GPON serial's or a MAC address's length
 * stays text if it is printable, because some agents format these themselves. */
static const char *format_value(const struct reading *reading, struct value value,
                                char text[READING_TEXT_SIZE])
{
    if (reading->format == FORMAT_GPON && value.length == GPON_SERIAL_LENGTH) {
        size_t letters = 0;

        while (letters < GPON_VENDOR_LENGTH && isalnum((unsigned char)value.octets[letters]))
            letters++;
        return hex_text(value, letters == GPON_VENDOR_LENGTH ? letters : 0, "", text);
    }
    if (reading->format == FORMAT_MAC && value.length == MAC_LENGTH)
        return hex_text(value, 0, ":", text);
    if (reading->format == FORMAT_HEX ||
        (reading->format != FORMAT_AUTO && !is_printable(value.octets, value.length)))
        return hex_text(value, 0, "", text);
    return plain_text(reading, value, text);
}

const char *reading_text(const struct reading *reading, const struct row *row,
                         char text[READING_TEXT_SIZE])
{
    for (; reading; reading = reading->otherwise) {
        struct value value = walk_table_value(row->table, own_cell(reading, row));
        const char *result = format_value(reading, value, text);

        if (result && *result && !matches_choice(&reading->invalid, reading, value))
            return result;
    }
    return NULL;
}

/* Returns true for a serial that is all zeros and punctuation, all 0xFF, or a word for "none". */
static bool is_placeholder(const char *serial)
{
    if (!serial[strspn(serial, "0:-.?* ")] || !serial[strspn(serial, "Ff:\\x")])
        return true;
    return words_find_loosely(WORDS("n/a", "na", "none", "null", "unknown", "not available",
                                    "not specified", "unavailable", "invalid"),
                              serial) >= 0;
}

const char *reading_serial(const struct reading *reading, const struct row *row,
                           char text[READING_TEXT_SIZE])
{
    const char *serial = reading_text(reading, row, text);

    return serial && !is_placeholder(serial) ? serial : NULL;
}

static enum answer test_value(const struct condition *condition, struct value value)
{
    const struct reading *reading = condition->reading;
    char text[READING_TEXT_SIZE];

    if (value.type == VALUE_ABSENT || matches_choice(&reading->invalid, reading, value))
        return ANSWER_NONE;
    if ((reading->match && !plain_text(reading, value, text)) ||
        (condition->values.n && !matches_choice(&condition->values, reading, value)) ||
        matches_choice(&condition->except, reading, value))
        return ANSWER_NO;
    if (!condition->mask)
        return ANSWER_YES;

    double bits = raw_number(reading, value);

    if (!(bits >= 0 && bits <= UINT32_MAX))
        return ANSWER_NONE;
    return (uint32_t)bits & condition->mask ? ANSWER_YES : ANSWER_NO;
}

enum answer reading_test(const struct condition *condition, const struct row *row)
{
    struct reading remaining = *condition->reading;
    enum answer best = ANSWER_NONE;

    /* own_cell() reads the first column, so drop one column from the front on each pass. */
    for (; remaining.columns.n; remaining.columns.at++, remaining.columns.n--) {
        struct value value = walk_table_value(row->table, own_cell(&remaining, row));
        enum answer answer = test_value(condition, value);

        /* ANSWER_YES outranks ANSWER_NO, which outranks ANSWER_NONE. */
        best = MAX(best, answer);
    }
    return best;
}

bool reading_state(const struct state_rule *rule, const struct row *row, struct observation *out)
{
    const struct cell *cell = rule ? reading_cell(rule->reading, row) : NULL;
    struct value value = walk_table_value(row->table, cell);

    if (!cell)
        return false;
    out->evidence = EVIDENCE_STATE;
    out->reduced = matches_choice(&rule->reduced, rule->reading, value);
    out->state = out->reduced ? STATE_ON : STATE_UNKNOWN;
    for (enum state state = STATE_ON; state < STATES && out->state == STATE_UNKNOWN; state++)
        if (matches_choice(&rule->values[state], rule->reading, value))
            out->state = state;

    if (out->state == STATE_ON && rule->when_on) {
        struct observation detail = { 0 };

        reading_state(rule->when_on, row, &detail);
        if (detail.state != STATE_UNKNOWN)
            out->state = detail.state;
        if (detail.reduced)
            out->reduced = true;
    } else if (matches_choice(&rule->down, rule->reading, value)) {
        out->cause_unknown = !reading_state(rule->when_down, row, out);
    }
    return true;
}
