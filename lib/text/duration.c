#include "text/duration.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/alloc.h"
#include "base/units.h"
#include "text/number.h"

/* This limit keeps sums of times and durations far from overflow. */
#define MAX_DURATION (1e6 * (double)YEAR)

/* The units are ordered from longest to shortest. */
static const struct {
    const char *symbol; /* in input */
    const char *shown;  /* in output; NULL if output never uses the unit */
    int64_t length;
} units[] = {
    { "y", "y", YEAR },     { "d", "d", DAY },    { "h", "h", HOUR },
    { "m", "min", MINUTE }, { "s", "s", SECOND }, { "ms", NULL, 1 },
};

bool duration_parse(const char *text, int64_t *duration)
{
    double count;
    const char *unit = number_scan(text, &count);

    if (!unit || count < 0)
        return false;
    unit += strspn(unit, " ");
    for (size_t i = 0; i < COUNT(units); i++) {
        double length = count * (double)units[i].length;

        if (!strcmp(unit, units[i].symbol) && length <= MAX_DURATION) {
            *duration = llround(length);
            return true;
        }
    }
    return false;
}

struct duration_text duration_format(double hours)
{
    struct duration_text out;
    size_t i = 0;

    while (units[i + 1].shown && hours < in_hours(units[i].length))
        i++;

    double count = hours / in_hours(units[i].length);
    bool whole = count >= 100 || fabs(count - round(count)) < 0.05;

    snprintf(out.text, sizeof out.text, "%.*f %s", whole ? 0 : 1, count, units[i].shown);
    return out;
}
