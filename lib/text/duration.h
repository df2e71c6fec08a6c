/* duration.h: "90s", "1.5h", "30d", "10y". A year is 8760 hours. */
#ifndef DURATION_H
#define DURATION_H
#include <stdbool.h>
#include <stdint.h>

#define DURATION_HINT "write a number with s, m, h, d or y, such as 90s or 30d"

struct duration_text {
    char text[32];
};

/* Milliseconds, from 0 to a million years. */
bool duration_parse(const char *text, int64_t *duration);

/* For people, in the unit that suits: "45 s", "3.2 h", "11.9 y". */
struct duration_text duration_format(double hours);

#endif
