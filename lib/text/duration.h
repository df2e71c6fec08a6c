/* duration.h: durations as text, such as "90s", "1.5h", "30d" or "10y". A year is 8760 hours. */
#ifndef DURATION_H
#define DURATION_H
#include <stdbool.h>
#include <stdint.h>

#define DURATION_HINT "write a number with s, m, h, d or y, such as 90s or 30d"

struct duration_text {
    char text[32];
};

/* Parses a number and a unit into milliseconds. Returns false if the text is malformed, negative,
 * or more than a million years. */
bool duration_parse(const char *text, int64_t *duration);

/* Formats hours for display in the largest unit that fits: "45 s", "3.2 h" or "11.9 y". */
struct duration_text duration_format(double hours);

#endif
