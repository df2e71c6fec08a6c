/* alloc.h: memory that is there, or the process ends.
 *
 * Every input is bounded before it is stored, so running out of memory is the machine's fault.
 * The store survives a sudden end, which makes stopping the safest answer. */
#ifndef ALLOC_H
#define ALLOC_H
#include <stddef.h>

#define COUNT(array) (sizeof(array) / sizeof(array)[0])
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

void *xcalloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *xrealloc(void *old, size_t count, size_t size) __attribute__((returns_nonnull));
char *xasprintf(const char *format, ...) PRINTF_LIKE(1, 2) __attribute__((returns_nonnull));

/* Gives NULL for NULL. */
char *xstrdup(const char *text);

/* Frees *owner and puts a copy of text, which may be NULL, in its place. */
void xstrset(char **owner, const char *text);

#endif
