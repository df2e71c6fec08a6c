/* Makes numbers, texts and indexes of raw values. */
#include "profile/evaluate.h"

/* Values of EntitySensorDataScale (RFC 3433). Each step is a factor of 1000, except that the MIB
 * lists exa before peta. */
enum { SCALE_YOCTO = 1, SCALE_UNITS = 9, SCALE_EXA = 14, SCALE_PETA = 15, SCALE_YOTTA = 17 };

/* 0 mW has no value in dBm, so it is reported as the weakest power that a sensor shows: -60 dBm. */
#define MIN_MILLIWATTS 1e-6

/* No physical reading is this large, and a larger one may not fit in a float. */
#define MAX_MAGNITUDE 1e30

static double number_at(const struct row *row, int column, struct oid index,
                        struct provenance *provenance)
{
    return walk_table_value(row->table, locate_joined(row, column, index, provenance)).number;
}

/* Returns the factor that an RFC 3433 sensor's scale and precision stand for, or NAN if the scale
 * is missing or out of range. A positive precision counts decimal places. A negative one counts
 * accurate digits, and does not scale the value. */
static double sensor_factor(const struct reading *reading, const struct row *row,
                            const struct cell *cell, struct provenance *provenance)
{
    if (reading->sensor_scale == NO_COLUMN)
        return 1;

    struct oid index = walk_table_index(row->table, cell);
    double scale = number_at(row, reading->sensor_scale, index, provenance);
    double precision = number_at(row, reading->sensor_precision, index, provenance);

    if (!(scale >= SCALE_YOCTO && scale <= SCALE_YOTTA))
        return NAN;
    if (scale == SCALE_EXA)
        scale++;
    else if (scale == SCALE_PETA)
        scale--;
    return pow(10, 3 * (scale - SCALE_UNITS) - (precision > 0 ? precision : 0));
}

/* Returns a value's unscaled number with `invalid`, `bits` and `signed16` applied, or NAN. */
static double checked_number(const struct reading *reading, struct value value)
{
    if (reading->invalid.n && raw_is_among(&reading->invalid, reading, value))
        return NAN;

    double number = reading->bits ? raw_bits(reading, value).number : raw_number(reading, value);

    if (reading->signed16 && number >= 0x8000 && number < 0x10000)
        return number - 0x10000;
    return number;
}

/* Adds up the reading's columns and suffixes. A row that the agent does not have adds nothing, and
 * a row that is invalid makes the sum NAN. */
static double sum_of_cells(const struct reading *reading, const struct row *row,
                           struct provenance *provenance)
{
    double sum = 0;
    bool found = false;

    VEC_EACH (column, reading->columns) {
        for (size_t i = 0; i < MAX(reading->suffixes.n, 1); i++) {
            const struct cell *cell = locate_cell(reading, row, *column, i, provenance);

            if (!cell)
                continue;
            sum += checked_number(reading, walk_table_value(row->table, cell)) *
                   sensor_factor(reading, row, cell, provenance);
            found = true;
        }
    }
    return found ? sum : NAN;
}

static double own_number(const struct reading *reading, const struct row *row,
                         struct provenance *provenance)
{
    char buffer[READING_TEXT_SIZE];
    double number;

    if (reading->source == FROM_OID)
        number = sum_of_cells(reading, row, provenance);
    else
        number = checked_number(reading, locate_value(reading, row, 0, buffer, provenance));
    number = number * reading->scale + reading->offset;
    if (reading->measure == MEASURE_MILLIWATT)
        return number >= 0 ? 10 * log10(MAX(number, MIN_MILLIWATTS)) : NAN;
    return fabs(number) < MAX_MAGNITUDE ? number : NAN;
}

/* Returns true if the search through the alternatives ends at this one, whose own provenance is
 * `own`. The caller's provenance then takes that over. */
static bool settles(const struct reading *reading, bool has_value, struct provenance own,
                    struct provenance *provenance)
{
    if (own.unread)
        provenance->unread = true;
    else if (has_value && (own.inferred || reading->inferred))
        provenance->inferred = true;
    return has_value || own.unread;
}

double reading_traced_number(const struct reading *reading, const struct row *row,
                             struct provenance *provenance)
{
    for (; reading; reading = reading->otherwise) {
        struct provenance own = { 0 };
        double number = NAN;

        if (!reading->when.n || condition_allows(reading, row, &own))
            number = own_number(reading, row, &own);
        if (settles(reading, !isnan(number), own, provenance))
            return own.unread ? NAN : number;
    }
    return NAN;
}

double reading_number(const struct reading *reading, const struct row *row)
{
    return reading_traced_number(reading, row, &(struct provenance){ 0 });
}

static const char *own_text(const struct reading *reading, const struct row *row,
                            char text[READING_TEXT_SIZE], struct provenance *provenance)
{
    char buffer[READING_TEXT_SIZE];
    struct value value = locate_value(reading, row, 0, buffer, provenance);
    bool is_computed =
        reading->bits || reading->signed16 || reading->scale != 1 || reading->offset != 0;

    if (value.type == VALUE_ABSENT || raw_is_among(&reading->invalid, reading, value))
        return NULL;
    if (is_computed)
        value = value_of_number(checked_number(reading, value) * reading->scale + reading->offset);

    const char *result = raw_formatted(reading, value, text);

    return result && *result ? result : NULL;
}

const char *reading_traced_text(const struct reading *reading, const struct row *row,
                                char text[READING_TEXT_SIZE], struct provenance *provenance)
{
    for (; reading; reading = reading->otherwise) {
        struct provenance own = { 0 };
        const char *result = NULL;

        if (condition_allows(reading, row, &own))
            result = own_text(reading, row, text, &own);
        if (settles(reading, result != NULL, own, provenance))
            return own.unread ? NULL : result;
    }
    return NULL;
}

const char *reading_text(const struct reading *reading, const struct row *row,
                         char text[READING_TEXT_SIZE])
{
    return reading_traced_text(reading, row, text, &(struct provenance){ 0 });
}

const char *reading_serial(const struct reading *reading, const struct row *row,
                           char text[READING_TEXT_SIZE])
{
    const char *serial = reading_text(reading, row, text);

    return serial && !reading_is_placeholder(serial) ? serial : NULL;
}

/* Appends the arcs that one reading stands for, and returns their new count. Returns 0 if the
 * reading has no value, or if its arcs do not fit. */
static size_t append_arcs(const struct reading *reading, const struct row *row,
                          uint32_t arcs[OID_MAX_ARCS], size_t n, struct provenance *provenance)
{
    char buffer[READING_TEXT_SIZE];

    if (reading->format != FORMAT_OCTETS && reading->format != FORMAT_STRING) {
        double number = reading_traced_number(reading, row, provenance);

        /* An Integer32 carries an arc of 2^31 or more as a negative number. */
        if (!(number >= INT32_MIN && number <= UINT32_MAX) || n == OID_MAX_ARCS)
            return 0;
        arcs[n] = (uint32_t)(int64_t)number;
        return n + 1;
    }

    struct value value = locate_value(reading, row, 0, buffer, provenance);

    if (value.type != VALUE_OCTETS || !value.length || n + value.length >= OID_MAX_ARCS)
        return 0;
    if (reading->format == FORMAT_STRING)
        arcs[n++] = (uint32_t)value.length;
    for (size_t i = 0; i < value.length; i++)
        arcs[n++] = (unsigned char)value.octets[i];
    return n;
}

struct oid reading_index(struct reading_list readings, const struct row *row,
                         uint32_t arcs[OID_MAX_ARCS], struct provenance *provenance)
{
    size_t n = 0;

    VEC_EACH (reading, readings) {
        n = append_arcs(*reading, row, arcs, n, provenance);
        if (!n)
            break;
    }
    return (struct oid){ arcs, n };
}
