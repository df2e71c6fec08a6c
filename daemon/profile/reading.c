#include "profile/reading.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "text/number.h"
#include "text/utf8.h"
#include "text/words.h"

enum { MOST_HOPS = 3 };

static const struct cell *find(const struct row *row, int column, struct oid index)
{
    return walk_table_find(row->table, &row->columns[column], index);
}

static double number_at(const struct row *row, int column, struct oid index)
{
    return walk_table_value(row->table, find(row, column, index)).number;
}

/* Climbs from row to parent row until the column has something to say. */
static const struct cell *find_via(const struct reading *reading, const struct row *row)
{
    struct oid index = row->index;
    uint32_t parent;

    for (int hop = 0; hop < MOST_HOPS; hop++) {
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

static const struct cell *find_with_suffix(const struct reading *reading, const struct row *row,
                                           int column, size_t suffix)
{
    uint32_t arcs[OID_MAX_ARCS];

    return find(row, column,
                reading->suffixes.n ? oid_join(row->index, reading->suffixes.at[suffix], arcs)
                                    : row->index);
}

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
    found = found ? found : reading;
    return found && found->columns.n ? row->columns[found->columns.at[0]].column : NULL;
}

/* The value as trimmed text, narrowed to what the reading's pattern picks. NULL if that fails. */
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

    const regmatch_t *picked = &groups[groups[1].rm_so >= 0];
    size_t length = (size_t)(picked->rm_eo - picked->rm_so);

    return memcpy(text, strndupa(text + picked->rm_so, length), length + 1);
}

static double raw_number(const struct reading *reading, struct value value)
{
    char buffer[READING_TEXT_SIZE];
    const char *text;

    if (value.type != VALUE_OCTETS)
        return value.number;
    text = plain_text(reading, value, buffer);
    return text ? number_in_text(text) : NAN;
}

static bool is_among(const struct choices *choices, const struct reading *reading,
                     struct value value)
{
    VEC_EACH (choice, *choices) {
        char buffer[READING_TEXT_SIZE];
        const char *text;

        if (!isnan(choice->number)) {
            if (raw_number(reading, value) == choice->number)
                return true;
        } else if ((text = plain_text(reading, value, buffer)) && !strcasecmp(text, choice->text)) {
            return true;
        }
    }
    return false;
}

/* EntitySensorDataScale and EntitySensorPrecision, in which exa and peta are out of order and a
 * negative precision counts accurate digits without scaling. */
static double sensor_factor(const struct reading *reading, const struct row *row)
{
    if (reading->sensor_scale == NO_COLUMN)
        return 1;

    double scale = number_at(row, reading->sensor_scale, row->index);
    double precision = number_at(row, reading->sensor_precision, row->index);

    if (!(scale >= 1 && scale <= 17))
        return NAN;
    scale += (scale == 14) - (scale == 15);
    return pow(10, 3 * (scale - 9) - (precision > 0 ? precision : 0));
}

static double checked_number(const struct reading *reading, const struct row *row,
                             const struct cell *cell)
{
    struct value value = walk_table_value(row->table, cell);
    double number = reading->invalid.n && is_among(&reading->invalid, reading, value)
                        ? NAN
                        : raw_number(reading, value);

    return reading->signed16 && number >= 32768 && number < 65536 ? number - 65536 : number;
}

/* A row that is missing adds nothing, but one that is invalid spoils the sum. */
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
        /* No light at all is as dark as the weakest that a sensor shows. */
        if (reading->measure == MEASURE_MILLIWATT && value >= 0)
            return 10 * log10(MAX(value, 1e-6));
        if (reading->measure != MEASURE_MILLIWATT && fabs(value) < 1e30)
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

static const char *formatted(const struct reading *reading, struct value value,
                             char text[READING_TEXT_SIZE])
{
    /* ITU-T G.984.3: four letters for the vendor, then four binary octets. */
    if (reading->format == FORMAT_GPON && value.length == 8) {
        size_t letters = 0;

        while (letters < 4 && isalnum((unsigned char)value.octets[letters]))
            letters++;
        return hex_text(value, letters == 4 ? 4 : 0, "", text);
    }
    if (reading->format == FORMAT_MAC && value.length == 6)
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
        const char *result = formatted(reading, value, text);

        if (result && *result && !is_among(&reading->invalid, reading, value))
            return result;
    }
    return NULL;
}

const char *reading_serial(const struct reading *reading, const struct row *row,
                           char text[READING_TEXT_SIZE])
{
    const char *serial = reading_text(reading, row, text);

    if (!serial || !serial[strspn(serial, "0:-.?* ")] || !serial[strspn(serial, "Ff:\\x")] ||
        words_find_loosely(WORDS("n/a", "na", "none", "null", "unknown", "not available",
                                 "not specified", "unavailable", "invalid"),
                           serial) >= 0)
        return NULL;
    return serial;
}

static enum answer test_value(const struct condition *condition, struct value value)
{
    const struct reading *reading = condition->reading;
    char text[READING_TEXT_SIZE];

    if (value.type == VALUE_ABSENT || is_among(&reading->invalid, reading, value))
        return ANSWER_NONE;
    if ((reading->match && !plain_text(reading, value, text)) ||
        (condition->values.n && !is_among(&condition->values, reading, value)) ||
        is_among(&condition->except, reading, value))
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
    struct reading one = *condition->reading;
    enum answer best = ANSWER_NONE;

    for (; one.columns.n; one.columns.at++, one.columns.n--) {
        enum answer answer =
            test_value(condition, walk_table_value(row->table, own_cell(&one, row)));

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
    out->reduced = is_among(&rule->reduced, rule->reading, value);
    out->state = out->reduced ? STATE_ON : STATE_UNKNOWN;
    for (enum state state = STATE_ON; state < STATES && !out->state; state++)
        if (is_among(&rule->values[state], rule->reading, value))
            out->state = state;

    if (out->state == STATE_ON && rule->when_on) {
        struct observation finer = { 0 };

        reading_state(rule->when_on, row, &finer);
        out->state = finer.state ? finer.state : STATE_ON;
        out->reduced |= finer.reduced;
    } else if (is_among(&rule->down, rule->reading, value)) {
        out->cause_unknown = !reading_state(rule->when_down, row, out);
    }
    return true;
}
