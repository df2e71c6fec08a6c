/* buf.h: a growing byte buffer that is always NUL-terminated. A zeroed buffer is empty. */
#ifndef BUF_H
#define BUF_H
#include <stddef.h>

#include "base/alloc.h"

struct buf {
    char *data;    /* NULL until something is added */
    size_t length; /* without the terminating NUL */
    size_t capacity;
};

/* These append to the buffer, which may move `data`. */
void buf_add(struct buf *buf, const void *bytes, size_t length);
void buf_puts(struct buf *buf, const char *text);
void buf_printf(struct buf *buf, const char *format, ...) PRINTF_LIKE(2, 3);

/* Appends an item of a list. The separator goes first, unless the buffer is empty. */
void buf_join(struct buf *buf, const char *separator, const char *item);

/* Returns the contents as a string, which is "" and not NULL for an empty buffer. */
const char *buf_text(const struct buf *buf);

/* Empties the buffer but keeps its memory. */
void buf_clear(struct buf *buf);

/* Frees the memory. The buffer is then empty, and can be used again. */
void buf_free(struct buf *buf);

#endif
