#include "forward/copy.h"

#include <math.h>
#include <string.h>

#include "text/timestamp.h"
#include "text/utf8.h"

void copy_text(struct buf *row, const char *text)
{
    if (!text) {
        buf_puts(row, "\t\\N");
        return;
    }
    buf_puts(row, "\t");
    for (size_t left = strlen(text); left > 0;) {
        size_t length = utf8_char_length(text, left);

        if (!length) {
            /* The server rejects invalid UTF-8. One such byte would fail the transaction at every
             * retry, and so block all later rows for ever. */
            buf_printf(row, "\\\\x%02X", (unsigned char)*text);
            length = 1;
        } else if (*text == '\\' || (unsigned char)*text < ' ') {
            buf_printf(row, "\\%03o", *text);
        } else {
            buf_add(row, text, length);
        }
        text += length;
        left -= length;
    }
}

void copy_number(struct buf *row, double number)
{
    if (isfinite(number))
        buf_printf(row, "\t%.15g", number);
    else
        copy_text(row, NULL);
}

void copy_time(struct buf *row, int64_t time)
{
    copy_text(row, time ? timestamp_exact(time).text : NULL);
}
