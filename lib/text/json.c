#include "text/json.h"

#include <math.h>
#include <string.h>

#include "text/number.h"
#include "text/timestamp.h"
#include "text/utf8.h"

/* These are the significant digits that are written for a double and for a float. */
enum { DOUBLE_DIGITS = 12, FLOAT_DIGITS = 7 };

/* A whole number below this is exact in a double, and is written without a fraction. */
#define MAX_INTEGER 1e15

static int append(const char *bytes, size_t length, void *out)
{
    buf_add(out, bytes, length);
    return 0;
}

void json_append_to(struct buf *out, json_t *json)
{
    json_dump_callback(json, append, out,
                       JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(DOUBLE_DIGITS));
    json_decref(json);
}

json_t *json_of_number(double value)
{
    if (!isfinite(value))
        return json_null();
    if (value == floor(value) && fabs(value) < MAX_INTEGER)
        return json_integer((json_int_t)value);
    return json_real(value);
}

json_t *json_of_reading(double value)
{
    return json_of_number(number_round(value, FLOAT_DIGITS));
}

json_t *json_of_text(const char *text)
{
    char repaired[1024];

    if (!text)
        return json_null();
    if (!utf8_valid(text, strlen(text)))
        text = utf8_printable(repaired, sizeof repaired, text, strlen(text));
    return json_string_nocheck(text);
}

json_t *json_of_time(int64_t time)
{
    return time ? json_string(timestamp_format(time).text) : json_null();
}

const json_t *member(const json_t *object, const char *path)
{
    for (const char *dot = strchr(path, '.'); dot; dot = strchr(path, '.')) {
        object = json_object_getn(object, path, (size_t)(dot - path));
        path = dot + 1;
    }
    return json_object_get(object, path);
}

const char *member_text(const json_t *object, const char *path)
{
    const char *text = json_string_value(member(object, path));

    return text ? text : "-";
}

double member_number(const json_t *object, const char *path)
{
    const json_t *value = member(object, path);

    return json_is_number(value) ? json_number_value(value) : NAN;
}
