#include "text/cells.h"

#include <math.h>
#include <string.h>

/* Apostrophes that are there already count too, or the added one could not be told from them. */
static bool needs_guard(const char *text)
{
    text += strspn(text, "'");
    return *text && strchr("=+-@\t\r", *text);
}

void cells_text(struct buf *out, const char *text)
{
    bool quoted = text && (strpbrk(text, ",;\"\t\r\n") || *text == ' ');

    buf_puts(out, quoted ? "\"" : "");
    buf_puts(out, text && needs_guard(text) ? "'" : "");
    for (size_t plain; text && *text; text += plain) {
        plain = *text == '"' ? 1 : strcspn(text, "\"");
        buf_add(out, text, plain);
        buf_puts(out, *text == '"' ? "\"" : "");
    }
    buf_puts(out, quoted ? "\"," : ",");
}

void cells_number(struct buf *out, double value)
{
    if (isfinite(value))
        buf_printf(out, "%.15g", value);
    buf_puts(out, ",");
}

void cells_end_row(struct buf *out)
{
    out->length--;
    buf_puts(out, "\r\n");
}

const char *cells_unguard(const char *text)
{
    return *text == '\'' && needs_guard(text) ? text + 1 : text;
}
