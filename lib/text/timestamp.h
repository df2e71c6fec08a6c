/* timestamp.h: parses and formats times in RFC 3339. Times are milliseconds since 1970 UTC. */
#ifndef TIMESTAMP_H
#define TIMESTAMP_H
#include <stdbool.h>
#include <stdint.h>

#define TIMESTAMP_HINT "write it as 2019-04-01 or 2019-04-01T12:00:00Z"

struct timestamp_text {
    char text[40];
};

/* Parses RFC 3339. The offset, the seconds or the whole time of day may be left out, and a time
 * without an offset is UTC. Returns false if the text is malformed or the year is before 1970. */
bool timestamp_parse(const char *text, int64_t *time);

/* These format a time in UTC. timestamp_exact adds the milliseconds unless they are zero. */
struct timestamp_text timestamp_format(int64_t time); /* 2026-12-21T10:00:00Z */
struct timestamp_text timestamp_exact(int64_t time);  /* 2026-12-21T10:00:00.250Z */
struct timestamp_text timestamp_date(int64_t time);   /* 2026-12-21 */

#endif
