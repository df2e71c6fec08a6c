/* utf8.h: keeps foreign text as text. */
#ifndef UTF8_H
#define UTF8_H
#include <stdbool.h>
#include <stddef.h>

/* The length of the well-formed character that starts at text, or 0 if there is none. */
size_t utf8_char_length(const char *text, size_t length);
bool utf8_valid(const char *text, size_t length);
size_t utf8_count(const char *text);

/* Copies as much as fits, writing control characters and stray bytes as \xNN, so that the result
 * is one line of UTF-8 that cannot steer a terminal. Returns out. */
char *utf8_printable(char *out, size_t size, const char *text, size_t length);

/* Narrows *text and *length to leave out blanks, no-break spaces and NULs at both ends. */
void utf8_trim(const char **text, size_t *length);

#endif
