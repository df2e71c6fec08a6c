/* buf.h: a growing run of bytes, always followed by a NUL. A zeroed one is empty. */
#ifndef BUF_H
#define BUF_H
#include <stddef.h>

#include "base/alloc.h"

struct buf {
    char *data; /* NULL until something is added */
    size_t length, room;
};

void buf_add(struct buf *buf, const void *bytes, size_t length);
void buf_puts(struct buf *buf, const char *text);
void buf_printf(struct buf *buf, const char *format, ...) PRINTF_LIKE(2, 3);

/* Adds an item to a list, after the separator unless it is the first. */
void buf_join(struct buf *buf, const char *separator, const char *item);

const char *buf_text(const struct buf *buf); /* never NULL */
void buf_clear(struct buf *buf);
void buf_free(struct buf *buf);

#endif
