/* datetime.h: parses dates and times as spreadsheets and other systems write them. */
#ifndef DATETIME_H
#define DATETIME_H
#include <stdbool.h>
#include <stdint.h>

enum date_order { DATE_DAY_FIRST, DATE_MONTH_FIRST };

struct datetime {
    int64_t time;
    bool zoned;     /* The text fixes the offset. If false, `time` is local time read as UTC. */
    bool ambiguous; /* The other order gives a different date, as for 03/04/2019. */
    bool decisive;  /* The other order gives no valid date, as for 13/04/2019. */
};

/* Parses RFC 3339, 2019/04/01, 01.04.2019 (always day first) or 01/04/2019 (in the given order).
 * A time of day on the 12-hour or 24-hour clock may follow. A plain number is seconds or
 * milliseconds since 1970. Returns false if the text is none of these. */
bool datetime_parse(const char *text, enum date_order order, struct datetime *out);

#endif
