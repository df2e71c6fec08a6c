#include "base/buf.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Lengthens the buffer and returns where the new bytes go. */
static char *extend(struct buf *buf, size_t more)
{
    if (!buf->data || buf->length + more >= buf->capacity) {
        buf->capacity = MAX(buf->length + more + 1, 2 * buf->capacity);
        buf->data = xrealloc(buf->data, buf->capacity, 1);
    }
    buf->length += more;
    buf->data[buf->length] = '\0';
    return buf->data + buf->length - more;
}

void buf_add(struct buf *buf, const void *bytes, size_t length)
{
    if (length)
        memcpy(extend(buf, length), bytes, length);
}

void buf_puts(struct buf *buf, const char *text)
{
    buf_add(buf, text, strlen(text));
}

void buf_printf(struct buf *buf, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    size_t length = (size_t)vsnprintf(NULL, 0, format, args);
    va_end(args);

    va_start(args, format);
    vsnprintf(extend(buf, length), length + 1, format, args);
    va_end(args);
}

void buf_join(struct buf *buf, const char *separator, const char *item)
{
    if (buf->length)
        buf_puts(buf, separator);
    buf_puts(buf, item);
}

const char *buf_text(const struct buf *buf)
{
    return buf->data ? buf->data : "";
}

void buf_clear(struct buf *buf)
{
    buf->length = 0;
    if (buf->data)
        buf->data[0] = '\0';
}

void buf_free(struct buf *buf)
{
    free(buf->data);
    *buf = (struct buf){ 0 };
}
