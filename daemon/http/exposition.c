#include "http/exposition.h"

#include <math.h>
#include <string.h>

#include "text/utf8.h"

void exposition_heading(struct buf *out, const char *name, const char *type, const char *help)
{
    buf_printf(out, "# HELP lifetimed_%s %s\n# TYPE lifetimed_%s %s\n", name, help, name, type);
}

/* Appends a label's value, with quotes and backslashes escaped. */
static void add_value(struct buf *out, const char *text)
{
    char line[1024];

    for (const char *c = utf8_printable(line, sizeof line, text, strlen(text)); *c; c++) {
        if (*c == '"' || *c == '\\')
            buf_puts(out, "\\");
        buf_add(out, c, 1);
    }
}

void exposition_sample(struct buf *out, const char *name, const char *const *labels, double value)
{
    if (!isfinite(value))
        return;
    buf_printf(out, "lifetimed_%s", name);
    for (size_t i = 0; labels && labels[i]; i += 2) {
        buf_printf(out, "%s%s=\"", i ? "," : "{", labels[i]);
        add_value(out, labels[i + 1]);
        buf_puts(out, labels[i + 2] ? "\"" : "\"}");
    }
    buf_printf(out, " %.13g\n", value);
}

void exposition_single(struct buf *out, const char *name, const char *help, double value)
{
    exposition_heading(out, name, strstr(name, "_total") ? "counter" : "gauge", help);
    exposition_sample(out, name, NULL, value);
}
