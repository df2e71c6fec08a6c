#include "text/cells.h"

#include <math.h>
#include <string.h>

/* Text that already has apostrophes before a formula is guarded too. Otherwise cells_unguard could
 * not tell an original apostrophe from an added one. */
static bool needs_guard(const char *text)
{
    text += strspn(text, "'");
    return *text && strchr("=+-@\t\r", *text);
}

static void add_doubling_quotes(struct buf *out, const char *text)
{
    while (*text) {
        size_t length = strcspn(text, "\"");

        buf_add(out, text, length);
        text += length;
        if (*text == '"') {
            buf_puts(out, "\"\"");
            text++;
        }
    }
}

void cells_text(struct buf *out, const char *text)
{
    if (!text)
        text = "";

    bool quoted = strpbrk(text, ",;\"\t\r\n") || *text == ' ';

    if (quoted)
        buf_puts(out, "\"");
    if (needs_guard(text))
        buf_puts(out, "'");
    add_doubling_quotes(out, text);
    if (quoted)
        buf_puts(out, "\"");
    buf_puts(out, ",");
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
