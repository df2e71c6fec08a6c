#include "text/utf8.h"

#include <stdio.h>
#include <string.h>

size_t utf8_char_length(const char *text, size_t length)
{
    static const unsigned smallest[] = { 0, 0, 0x80, 0x800, 0x10000 };
    const unsigned char *bytes = (const unsigned char *)text;

    if (!length || bytes[0] < 0x80)
        return length ? 1 : 0;

    size_t n = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    unsigned code = bytes[0] & (0x7fU >> n);

    if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || n > length)
        return 0;
    for (size_t i = 1; i < n; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    return code < smallest[n] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ? 0 : n;
}

bool utf8_valid(const char *text, size_t length)
{
    for (size_t n; length; text += n, length -= n)
        if (!(n = utf8_char_length(text, length)))
            return false;
    return true;
}

size_t utf8_count(const char *text)
{
    size_t count = 0;

    for (; *text; text++)
        count += (*text & 0xc0) != 0x80;
    return count;
}

static bool is_control(const char *text, size_t n)
{
    unsigned char first = (unsigned char)text[0];

    if (n == 1)
        return first < 0x20 || first == 0x7f;
    return first == 0xc2 && (unsigned char)text[1] < 0xa0;
}

char *utf8_printable(char *out, size_t size, const char *text, size_t length)
{
    size_t used = 0;

    for (size_t n; length; text += n, length -= n) {
        n = utf8_char_length(text, length);

        bool escape = !n || is_control(text, n);

        if (used + (escape ? 4 : n) >= size)
            break;
        if (escape) {
            used += (size_t)snprintf(out + used, 5, "\\x%02x", (unsigned char)*text);
            n = 1;
        } else {
            memcpy(out + used, text, n);
            used += n;
        }
    }
    out[used] = '\0';
    return out;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\0' || (c >= '\t' && c <= '\r');
}

void utf8_trim(const char **text, size_t *length)
{
    static const char no_break[] = "\xc2\xa0";
    const char *start = *text, *end = start + *length;

    while (start < end) {
        if (is_blank(*start))
            start++;
        else if (is_blank(end[-1]))
            end--;
        else if (end - start >= 2 && !memcmp(start, no_break, 2))
            start += 2;
        else if (end - start >= 2 && !memcmp(end - 2, no_break, 2))
            end -= 2;
        else
            break;
    }
    *text = start;
    *length = (size_t)(end - start);
}
