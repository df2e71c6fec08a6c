#include "forward/copy.h"

#include <math.h>
#include <string.h>

#include "text/timestamp.h"
#include "text/utf8.h"

/* One stray byte would have the server refuse all that is behind it, for ever. */
void copy_text(struct buf *row, const char *text)
{
    size_t left = text ? strlen(text) : 0;

    buf_puts(row, text ? "\t" : "\t\\N");
    for (size_t n; left; text += n, left -= n) {
        n = utf8_char_length(text, left);
        if (!n)
            buf_printf(row, "\\\\x%02X", (unsigned char)text[n++]);
        else if (*text == '\\' || (unsigned char)*text < ' ')
            buf_printf(row, "\\%03o", *text);
        else
            buf_add(row, text, n);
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
