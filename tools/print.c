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

enum { NOTE_WIDTH = 76 };

struct print_table print_table_new(const char *const *headings)
{
    struct print_table table = { 0 };

    for (; headings[table.columns]; table.columns++) {
        bool right = *headings[table.columns] == '>';

        table.right |= (unsigned)right << table.columns;
        VEC_PUSH(table.cells, (struct print_cell){ headings[table.columns] + right, TINT_NONE });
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
    const char *refusal = getenv("NO_COLOR"), *terminal = getenv("TERM");

    return isatty(STDOUT_FILENO) && !(refusal && *refusal) && terminal && *terminal &&
           strcmp(terminal, "dumb") != 0;
}

void print_tint(struct print_table *table, enum tint tint)
{
    if (tint != TINT_NONE && colour_is_wanted())
        table->cells.at[table->cells.n - 1].tint = tint;
}

enum tint print_severity_tint(const char *severity)
{
    if (words_equal(severity, "critical"))
        return TINT_GRAVE;
    if (words_equal(severity, "major"))
        return TINT_BAD;
    return words_equal(severity, "cleared") ? TINT_GOOD : TINT_DOUBTFUL;
}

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

void print_table(struct print_table *table)
{
    static const char *const escapes[] = {
        [TINT_NONE] = "",        [TINT_GOOD] = "\033[32m",    [TINT_DOUBTFUL] = "\033[33m",
        [TINT_BAD] = "\033[31m", [TINT_GRAVE] = "\033[1;31m",
    };
    size_t *widths = ARENA_NEW(&table->arena, size_t, table->columns);

    for (size_t i = 0; i < table->cells.n; i++)
        widths[i % table->columns] =
            MAX(widths[i % table->columns], utf8_count(table->cells.at[i].text));
    for (size_t i = 0; i < table->cells.n; i++) {
        struct print_cell cell = table->cells.at[i];
        size_t column = i % table->columns;
        int padding = (int)(widths[column] - utf8_count(cell.text));
        bool right = table->right >> column & 1, last = column + 1 + table->note == table->columns;

        if (table->note && column + 1 == table->columns)
            print_note(cell.text);
        else
            printf("%*s%s%s%s%*s%s", right ? padding : 0, "", escapes[cell.tint], cell.text,
                   cell.tint ? "\033[0m" : "", right || last ? 0 : padding, "", last ? "\n" : "  ");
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

struct figure_text print_fixed(double value, int decimals, const char *unit)
{
    struct figure_text out = { "-" };

    if (!isnan(value))
        snprintf(out.text, sizeof out.text, "%.*f%s%s", decimals, value, *unit ? " " : "", unit);
    return out;
}

struct figure_text print_brief(double value, const char *unit)
{
    struct figure_text out = { "-" };

    if (!isnan(value))
        snprintf(out.text, sizeof out.text, "%.10g%s%s", number_round(value, 5), *unit ? " " : "",
                 unit);
    return out;
}

struct figure_text print_hours(double hours)
{
    struct figure_text out = { "-" };

    if (!isnan(hours))
        snprintf(out.text, sizeof out.text, "%s", duration_format(hours).text);
    return out;
}

struct figure_text print_percent(double fraction, int decimals)
{
    return print_fixed(100 * fraction, decimals, "%");
}

struct figure_text print_money(double amount)
{
    struct figure_text plain = print_fixed(amount + 0.0, fabs(amount) < 1000 && amount != 0 ? 2 : 0,
                                           ""),
                       out = { "" };
    size_t digits = strcspn(plain.text, "."), n = 0;

    for (size_t i = 0; plain.text[i] && n + 2 < sizeof out.text; i++) {
        if (i > (amount < 0) && i < digits && (digits - i) % 3 == 0)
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
