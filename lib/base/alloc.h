/* alloc.h: allocation that aborts the process when memory runs out.
 *
 * Every input is bounded before it is stored, so input alone cannot exhaust memory. The store
 * survives a crash, which makes aborting the safest response. */
#ifndef ALLOC_H
#define ALLOC_H
#include <stddef.h>

#define COUNT(array) (sizeof(array) / sizeof(array)[0])
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* These work like calloc, reallocarray and asprintf, but never return NULL, even for a size of 0.
 * The caller frees the result. */
void *xcalloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *xrealloc(void *old, size_t count, size_t size) __attribute__((returns_nonnull));
char *xasprintf(const char *format, ...) PRINTF_LIKE(1, 2) __attribute__((returns_nonnull));

/* Returns a copy that the caller frees, or NULL if text is NULL. */
char *xstrdup(const char *text);

/* Frees *owner and replaces it with a copy of text. The text may be NULL, or *owner itself. */
void xstrset(char **owner, const char *text);

#endif
