#include "text/records.h"

#include <math.h>
#include <string.h>

#include "text/cells.h"
#include "text/json.h"
#include "text/timestamp.h"
#include "text/utf8.h"

static void advance(struct records *r)
{
    r->column++;
    if (r->names[r->column])
        return;
    if (r->jsonl)
        buf_puts(&r->line, "}\n");
    else
        cells_end_row(&r->line);
    if (!r->non_ascii && utf8_count(r->line.data) < r->line.length)
        r->non_ascii = true;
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

/* The file may be printed on a terminal, so escape all control characters but tab, CR and LF. */
static void add_cell(struct buf *line, const char *text)
{
    struct buf safe = { 0 };

    for (size_t length = strlen(text); length > 0;) {
        size_t n = MAX(utf8_char_length(text, length), 1);
        char escaped[8];

        if ((*text >= ' ' && *text < 0x7f) || strchr("\t\r\n", *text))
            buf_add(&safe, text, 1);
        else
            buf_puts(&safe, utf8_printable(escaped, sizeof escaped, text, n));
        text += n;
        length -= n;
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
    buf_puts(&r->line, flag ? "true" : "false");
    if (!r->jsonl)
        buf_puts(&r->line, ",");
    advance(r);
}

void records_time(struct records *r, int64_t time)
{
    records_text(r, time ? timestamp_exact(time).text : NULL);
}

long records_end(struct records *r)
{
    buf_free(&r->line);
    return r->jsonl || r->non_ascii ? 0 : (long)strlen(CELLS_BOM);
}
