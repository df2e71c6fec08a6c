/* timestamp.h: times as text. */
#ifndef TIMESTAMP_H
#define TIMESTAMP_H
#include <stdbool.h>
#include <stdint.h>

#define TIMESTAMP_HINT "write it as 2019-04-01 or 2019-04-01T12:00:00Z"

struct timestamp_text {
    char text[40];
};

/* RFC 3339, or its start down to the date alone. Without a zone it is UTC. */
bool timestamp_parse(const char *text, int64_t *time);

struct timestamp_text timestamp_format(int64_t time); /* 2026-12-21T10:00:00Z */
struct timestamp_text timestamp_exact(int64_t time);  /* the same, with any milliseconds */
struct timestamp_text timestamp_date(int64_t time);   /* 2026-12-21 */

#endif
