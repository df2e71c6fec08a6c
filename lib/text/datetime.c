#include "text/datetime.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "text/number.h"
#include "text/timestamp.h"

static bool parse_epoch(const char *text, struct datetime *out)
{
    double number;

    /* Smaller numbers are more likely a spreadsheet's day count, or a date without separators. */
    if (!number_parse(text, &number) || number < 1e8 || number > 1e14)
        return false;
    out->time = llround(number < 1e11 ? number * SECOND : number);
    out->zoned = true;
    return true;
}

/* Writes the date as RFC 3339 does, and returns what follows it. */
static const char *take_date(const char *text, enum date_order order, char *iso, size_t size,
                             struct datetime *out)
{
    char *end;
    long first = strtol(text, &end, 10), second, third;
    char separator = *end;

    if (end == text || !separator || !strchr("-/.", separator))
        return NULL;
    second = strtol(end + 1, &end, 10);
    if (*end != separator)
        return NULL;
    third = strtol(end + 1, &end, 10);
    if (first > 31) {
        snprintf(iso, size, "%ld-%ld-%ld", first, second, third);
        return end;
    }

    bool either = separator != '.', month_first = either && order == DATE_MONTH_FIRST;

    out->ambiguous = either && first <= 12 && second <= 12 && first != second;
    out->decisive = either && (first > 12 || second > 12);
    third += third < 70 ? 2000 : third < 100 ? 1900 : 0;
    snprintf(iso, size, "%ld-%ld-%ld", third, month_first ? first : second,
             month_first ? second : first);
    return end;
}

bool datetime_parse(const char *text, enum date_order order, struct datetime *out)
{
    char iso[160];

    *out = (struct datetime){ 0 };
    if (strlen(text) > 64)
        return false;

    const char *rest = take_date(text, order, iso, sizeof iso, out);

    if (!rest)
        return parse_epoch(text, out);
    rest += strspn(rest, "Tt, ");

    size_t clock = strspn(rest, "0123456789:.,"), used = strlen(iso);
    const char *tail = rest + clock + strspn(rest + clock, " ");
    bool am = !strcasecmp(tail, "AM"), pm = !strcasecmp(tail, "PM");
    long hour = strtol(rest, NULL, 10);

    if (am || pm)
        tail = "";
    else if (!strcasecmp(tail, "UTC") || !strcasecmp(tail, "GMT"))
        tail = "Z";
    if (*rest)
        snprintf(iso + used, sizeof iso - used, "T%.*s%s", (int)clock, rest, tail);
    if (!timestamp_parse(iso, &out->time) || ((am || pm) && (hour < 1 || hour > 12)))
        return false;
    out->time += pm && hour < 12 ? 12 * HOUR : am && hour == 12 ? -12 * HOUR : 0;
    out->zoned = *tail;
    return true;
}
