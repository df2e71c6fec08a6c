#include "text/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char digits_0_9[] = "0123456789";

/* A double holds any integer of this many digits exactly. */
enum { MAX_EXACT_DIGITS = 15 };

static const char *skip_sign(const char *text)
{
    return *text == '+' || *text == '-' ? text + 1 : text;
}

/* This is a fast path that avoids strtod. The digits and the power of ten are both exact in a
 * double, so the single division is correctly rounded. */
static double short_decimal(const char *text, const char *end)
{
    double digits = 0;
    double scale = 1;
    bool in_fraction = false;

    for (const char *c = skip_sign(text); c < end; c++) {
        if (*c == '.') {
            in_fraction = true;
            continue;
        }
        digits = 10 * digits + (*c - '0');
        if (in_fraction)
            scale *= 10;
    }
    return (*text == '-' ? -digits : digits) / scale;
}

const char *number_scan(const char *text, double *value)
{
    const char *end = skip_sign(text);
    size_t digits = strspn(end, digits_0_9);
    char copy[64];

    end += digits;
    if (*end == '.') {
        size_t decimals = strspn(end + 1, digits_0_9);

        digits += decimals;
        end += 1 + decimals;
    }
    if (!digits)
        return NULL;
    if (digits <= MAX_EXACT_DIGITS && *end != 'e' && *end != 'E') {
        *value = short_decimal(text, end);
        return end;
    }
    if (*end == 'e' || *end == 'E') {
        const char *exponent = skip_sign(end + 1);
        size_t n = strspn(exponent, digits_0_9);

        if (n)
            end = exponent + n;
    }

    size_t length = (size_t)(end - text);

    if (length >= sizeof copy)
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

    /* The 0 of a hexadecimal "0x1f" is not a reading. */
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
