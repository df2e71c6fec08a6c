#include "text/datetime.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "text/number.h"
#include "text/timestamp.h"

/* A smaller number is more likely a spreadsheet's day count, or a date such as 20190401. */
#define MIN_EPOCH_SECONDS 1e8
/* This is 1973 in milliseconds, but the year 5138 in seconds. */
#define MIN_EPOCH_MILLISECONDS 1e11
#define MAX_EPOCH_MILLISECONDS 1e14

enum { MAX_TEXT_LENGTH = 64 };

static bool parse_epoch(const char *text, struct datetime *out)
{
    double number;

    if (!number_parse(text, &number) || number < MIN_EPOCH_SECONDS ||
        number > MAX_EPOCH_MILLISECONDS)
        return false;
    out->time = llround(number < MIN_EPOCH_MILLISECONDS ? number * SECOND : number);
    out->zoned = true;
    return true;
}

/* A year of two digits lies between 1970 and 2069. */
static long full_year(long year)
{
    if (year < 70)
        return 2000 + year;
    if (year < 100)
        return 1900 + year;
    return year;
}

/* Rewrites the date at the start of the text into `iso`, as year-month-day. Returns the rest of
 * the text, or NULL if it does not start with a date. */
static const char *take_date(const char *text, enum date_order order, char *iso, size_t size,
                             struct datetime *out)
{
    char *end;
    long first = strtol(text, &end, 10);
    char separator = *end;

    if (end == text || !separator || !strchr("-/.", separator))
        return NULL;

    long second = strtol(end + 1, &end, 10);

    if (*end != separator)
        return NULL;

    long third = strtol(end + 1, &end, 10);

    if (first > 31) {
        snprintf(iso, size, "%ld-%ld-%ld", first, second, third);
        return end;
    }

    /* Dates with dots always have the day first. */
    bool order_varies = separator != '.';
    bool month_first = order_varies && order == DATE_MONTH_FIRST;

    out->ambiguous = order_varies && first <= 12 && second <= 12 && first != second;
    out->decisive = order_varies && (first > 12 || second > 12);
    snprintf(iso, size, "%ld-%ld-%ld", full_year(third), month_first ? first : second,
             month_first ? second : first);
    return end;
}

bool datetime_parse(const char *text, enum date_order order, struct datetime *out)
{
    char iso[160];

    *out = (struct datetime){ 0 };
    if (strlen(text) > MAX_TEXT_LENGTH)
        return false;

    const char *rest = take_date(text, order, iso, sizeof iso, out);

    if (!rest)
        return parse_epoch(text, out);
    rest += strspn(rest, "Tt, ");

    size_t used = strlen(iso);
    size_t clock = strspn(rest, "0123456789:.,");
    const char *tail = rest + clock + strspn(rest + clock, " ");
    bool am = !strcasecmp(tail, "AM");
    bool pm = !strcasecmp(tail, "PM");
    long hour = strtol(rest, NULL, 10);

    if (am || pm)
        tail = "";
    else if (!strcasecmp(tail, "UTC") || !strcasecmp(tail, "GMT"))
        tail = "Z";
    if (*rest)
        snprintf(iso + used, sizeof iso - used, "T%.*s%s", (int)clock, rest, tail);
    if (!timestamp_parse(iso, &out->time) || ((am || pm) && (hour < 1 || hour > 12)))
        return false;
    if (pm && hour < 12)
        out->time += 12 * HOUR;
    else if (am && hour == 12)
        out->time -= 12 * HOUR;
    out->zoned = *tail != '\0';
    return true;
}
