#include "text/records.h"

#include <math.h>
#include <string.h>

#include "text/cells.h"
#include "text/json.h"
#include "text/timestamp.h"
#include "text/utf8.h"

static void advance(struct records *r)
{
    if (r->names[++r->column])
        return;
    if (r->jsonl)
        buf_puts(&r->line, "}\n");
    else
        cells_end_row(&r->line);
    r->foreign = r->foreign || utf8_count(r->line.data) < r->line.length;
    fwrite(r->line.data, 1, r->line.length, r->file);
    buf_clear(&r->line);
    r->column = 0;
}

static void add_key(struct records *r)
{
    buf_puts(&r->line, r->column ? "," : "{");
    json_append_to(&r->line, json_of_text(r->names[r->column]));
    buf_puts(&r->line, ":");
}

void records_begin(struct records *r)
{
    if (r->jsonl)
        return;
    fputs(CELLS_BOM, r->file);
    for (const char *const *name = r->names; *name; name++)
        records_text(r, *name);
}

/* A file is shown on terminals too, so of the control characters only line ends and tabs stay. */
static void add_cell(struct buf *line, const char *text)
{
    struct buf safe = { 0 };

    for (size_t n, length = strlen(text); length; text += n, length -= n) {
        char one[8];

        n = MAX(utf8_char_length(text, length), 1);
        if ((*text >= ' ' && *text < 0x7f) || strchr("\t\r\n", *text))
            buf_add(&safe, text, 1);
        else
            buf_puts(&safe, utf8_printable(one, sizeof one, text, n));
    }
    cells_text(line, safe.data);
    buf_free(&safe);
}

void records_text(struct records *r, const char *text)
{
    if (r->jsonl) {
        add_key(r);
        json_append_to(&r->line, json_of_text(text));
    } else {
        add_cell(&r->line, text ? text : "");
    }
    advance(r);
}

void records_number(struct records *r, double value)
{
    if (!r->jsonl) {
        cells_number(&r->line, value);
    } else {
        add_key(r);
        if (isfinite(value))
            buf_printf(&r->line, "%.15g", value);
        else
            buf_puts(&r->line, "null");
    }
    advance(r);
}

void records_flag(struct records *r, bool flag)
{
    if (r->jsonl)
        add_key(r);
    buf_printf(&r->line, "%s%s", flag ? "true" : "false", r->jsonl ? "" : ",");
    advance(r);
}

void records_time(struct records *r, int64_t time)
{
    records_text(r, time ? timestamp_exact(time).text : NULL);
}

long records_end(struct records *r)
{
    buf_free(&r->line);
    return r->jsonl || r->foreign ? 0 : (long)strlen(CELLS_BOM);
}
