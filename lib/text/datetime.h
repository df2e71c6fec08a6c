/* datetime.h: times as spreadsheets and other systems write them. */
#ifndef DATETIME_H
#define DATETIME_H
#include <stdbool.h>
#include <stdint.h>

enum date_order { DATE_DAY_FIRST, DATE_MONTH_FIRST };

struct datetime {
    int64_t time;
    bool zoned;     /* otherwise `time` takes the local time for UTC */
    bool ambiguous; /* the other order would give another date */
    bool decisive;  /* the other order would give none */
};

/* Takes RFC 3339, 2019/04/01, 01.04.2019, 01/04/2019 in the order given, each with a time of day
 * on either clock, and seconds or milliseconds since 1970. */
bool datetime_parse(const char *text, enum date_order order, struct datetime *out);

#endif
