#include "text/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char digits_0_9[] = "0123456789";

/* Up to 15 digits fit a double exactly, as does the power of ten, so one division rounds right. */
static double short_decimal(const char *text, const char *end)
{
    double digits = 0, scale = 1;
    bool fraction = false;

    for (const char *c = text + (*text == '+' || *text == '-'); c < end; c++) {
        if (*c != '.') {
            digits = 10 * digits + (*c - '0');
            scale *= fraction ? 10 : 1;
        }
        fraction |= *c == '.';
    }
    return (*text == '-' ? -digits : digits) / scale;
}

const char *number_scan(const char *text, double *value)
{
    const char *end = text + (*text == '+' || *text == '-');
    size_t digits = strspn(end, digits_0_9);
    char copy[64];

    end += digits;
    if (*end == '.') {
        size_t decimals = strspn(end + 1, digits_0_9);

        digits += decimals;
        end += 1 + decimals;
    }
    if (digits && digits <= 15 && *end != 'e' && *end != 'E') {
        *value = short_decimal(text, end);
        return end;
    }
    if (digits && (*end == 'e' || *end == 'E')) {
        const char *power = end + 1 + (end[1] == '+' || end[1] == '-');
        size_t n = strspn(power, digits_0_9);

        end = n ? power + n : end;
    }

    size_t length = (size_t)(end - text);

    if (!digits || length >= sizeof copy)
        return NULL;
    memcpy(copy, text, length);
    copy[length] = '\0';
    *value = strtod(copy, NULL);
    return isfinite(*value) ? end : NULL;
}

bool number_parse(const char *text, double *value)
{
    const char *end = number_scan(text, value);

    return end && !*end;
}

double number_in_text(const char *text)
{
    char copy[64];
    double value;

    snprintf(copy, sizeof copy, "%s", text + strspn(text, " \t\r\n\""));

    char *mark = copy + strspn(copy, "+-0123456789");

    if (*mark == ',')
        *mark = '.';

    const char *end = number_scan(copy, &value);

    return end && *end != 'x' ? value : NAN;
}

double number_round(double value, int digits)
{
    if (!isnormal(value))
        return value;

    int decimals = digits - 1 - (int)floor(log10(fabs(value)));
    double factor = pow(10, abs(decimals));

    if (!isfinite(factor))
        return value;
    return decimals < 0 ? round(value / factor) * factor : round(value * factor) / factor;
}
