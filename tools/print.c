#include "print.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/buf.h"
#include "text/duration.h"
#include "text/number.h"
#include "text/utf8.h"
#include "text/words.h"

/* With its indent of four spaces, a note fits a terminal of 80 columns. */
enum { NOTE_WIDTH = 76 };

struct print_table print_table_new(const char *const *headings)
{
    struct print_table table = { 0 };

    for (; headings[table.columns]; table.columns++) {
        const char *heading = headings[table.columns];

        if (*heading == '>') {
            table.right_aligned |= 1U << table.columns;
            heading++;
        } else if (*heading == '?') {
            table.optional |= 1U << table.columns;
            heading++;
        }
        VEC_PUSH(table.cells, (struct print_cell){ heading, TINT_NONE });
    }
    return table;
}

PRINTF_LIKE(2, 0) static void add_cell(struct print_table *table, const char *format, va_list args)
{
    char raw[2048], safe[2048];

    vsnprintf(raw, sizeof raw, format, args);
    utf8_printable(safe, sizeof safe, raw, strlen(raw));
    VEC_PUSH(table->cells, (struct print_cell){ arena_strdup(&table->arena, safe), TINT_NONE });
}

void print_cell(struct print_table *table, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    add_cell(table, format, args);
    va_end(args);
}

void print_pair(struct print_table *table, const char *name, const char *format, ...)
{
    va_list args;

    table->columns = 2;
    print_cell(table, "%s", name);
    va_start(args, format);
    add_cell(table, format, args);
    va_end(args);
}

static bool colour_is_wanted(void)
{
    const char *no_color = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");

    if (!isatty(STDOUT_FILENO) || (no_color && *no_color))
        return false;
    return terminal && *terminal && strcmp(terminal, "dumb") != 0;
}

void print_tint(struct print_table *table, enum tint tint)
{
    if (tint != TINT_NONE && colour_is_wanted())
        table->cells.at[table->cells.n - 1].tint = tint;
}

enum tint print_severity_tint(const char *severity)
{
    if (words_equal(severity, "critical"))
        return TINT_CRITICAL;
    if (words_equal(severity, "major"))
        return TINT_ERROR;
    return words_equal(severity, "cleared") ? TINT_GOOD : TINT_WARNING;
}

/* Prints indented text, wrapped at spaces. A word longer than a line is not broken. */
static void print_note(const char *text)
{
    while (*text) {
        size_t length = strlen(text);

        if (length > NOTE_WIDTH) {
            const char *space = memrchr(text, ' ', NOTE_WIDTH + 1);

            length = space ? (size_t)(space - text) : strcspn(text, " ");
        }
        printf("    %.*s\n", (int)length, text);
        text += length + strspn(text + length, " ");
    }
}

static void print_aligned(struct print_cell cell, size_t width, bool right_aligned, bool ends_line)
{
    static const char *const escapes[] = {
        [TINT_NONE] = "",          [TINT_GOOD] = "\033[32m",       [TINT_WARNING] = "\033[33m",
        [TINT_ERROR] = "\033[31m", [TINT_CRITICAL] = "\033[1;31m",
    };
    int padding = (int)(width - utf8_count(cell.text));

    if (right_aligned)
        printf("%*s", padding, "");
    printf("%s%s%s", escapes[cell.tint], cell.text, cell.tint == TINT_NONE ? "" : "\033[0m");
    if (ends_line)
        putchar('\n');
    else
        printf("%*s  ", right_aligned ? 0 : padding, "");
}

/* Returns true if the column is optional, and nothing in it is known. */
static bool is_left_out(const struct print_table *table, size_t column)
{
    if (!(table->optional & (1U << column)))
        return false;
    for (size_t i = table->columns + column; i < table->cells.n; i += table->columns)
        if (strcmp(table->cells.at[i].text, "-") != 0)
            return false;
    return true;
}

void print_table(struct print_table *table)
{
    const size_t columns = table->columns;

    if (columns == 0) {
        arena_free(&table->arena);
        return;
    }

    size_t *widths = ARENA_NEW(&table->arena, size_t, columns);
    bool *left_out = ARENA_NEW(&table->arena, bool, columns);
    size_t aligned_columns = 0; /* The columns up to the last one that is shown in a row. */

    for (size_t column = 0; column < columns; column++) {
        bool is_note = table->last_is_note && column + 1 == columns;

        left_out[column] = is_left_out(table, column);
        if (!left_out[column] && !is_note)
            aligned_columns = column + 1;
    }
    for (size_t i = 0; i < table->cells.n; i++) {
        size_t column = i % columns;

        widths[column] = MAX(widths[column], utf8_count(table->cells.at[i].text));
    }
    for (size_t i = 0; i < table->cells.n; i++) {
        size_t column = i % columns;

        if (left_out[column])
            continue;
        if (column < aligned_columns)
            print_aligned(table->cells.at[i], widths[column], table->right_aligned & (1U << column),
                          column + 1 == aligned_columns);
        else
            print_note(table->cells.at[i].text);
    }
    VEC_FREE(table->cells);
    arena_free(&table->arena);
}

void print_remainder(const json_t *list, const char *name)
{
    size_t shown = json_array_size(member(list, name));

    if ((double)shown < member_number(list, "total"))
        printf("(%zu of %.0f %s)\n", shown, member_number(list, "total"), name);
}

struct number_text print_fixed(double value, int decimals, const char *unit)
{
    struct number_text out = { "-" };

    if (!isnan(value))
        snprintf(out.text, sizeof out.text, "%.*f%s%s", decimals, value, *unit ? " " : "", unit);
    return out;
}

struct number_text print_brief(double value, const char *unit)
{
    struct number_text out = { "-" };

    if (!isnan(value))
        snprintf(out.text, sizeof out.text, "%.10g%s%s", number_round(value, 5), *unit ? " " : "",
                 unit);
    return out;
}

struct number_text print_hours(double hours)
{
    struct number_text out = { "-" };

    if (!isnan(hours))
        snprintf(out.text, sizeof out.text, "%s", duration_format(hours).text);
    return out;
}

struct number_text print_percent(double fraction, int decimals)
{
    return print_fixed(100 * fraction, decimals, "%");
}

struct number_text print_money(double amount)
{
    int decimals = fabs(amount) < 1000 && amount != 0 ? 2 : 0;
    /* Adding 0.0 turns a negative zero into a positive zero. */
    struct number_text plain = print_fixed(amount + 0.0, decimals, "");
    struct number_text out = { "" };
    size_t first_digit = amount < 0 ? 1 : 0;
    size_t point = strcspn(plain.text, ".");
    size_t n = 0;

    for (size_t i = 0; plain.text[i] && n + 2 < sizeof out.text; i++) {
        if (i > first_digit && i < point && (point - i) % 3 == 0)
            out.text[n++] = ',';
        out.text[n++] = plain.text[i];
    }
    return out;
}

const char *print_joined(struct print_table *table, const json_t *items)
{
    struct buf text = { 0 };
    const char *name;
    json_t *item;
    size_t i;

    json_array_foreach (items, i, item)
        buf_join(&text, ", ", json_is_string(item) ? json_string_value(item) : "-");
    json_object_foreach ((json_t *)items, name, item) {
        if (json_is_string(item))
            buf_join(&text, ", ",
                     arena_printf(&table->arena, "%s: %s", name, json_string_value(item)));
        else if (json_integer_value(item))
            buf_join(&text, ", ",
                     arena_printf(&table->arena, "%lld %s", json_integer_value(item), name));
    }

    const char *joined = text.length ? arena_strdup(&table->arena, text.data) : "-";

    buf_free(&text);
    return joined;
}
