#include "text/words.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>

#include "base/buf.h"

enum {
    MAX_COMPARED = 63, /* The edit distance ignores any further characters. */
    MAX_LISTED = 12,   /* An error message does not spell out a longer list. */
};

int words_find(const char *const *words, const char *word)
{
    for (int i = 0; words[i]; i++)
        if (!strcmp(words[i], word))
            return i;
    return -1;
}

static bool loosely_equal(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, "-_ ");
        b += strspn(b, "-_ ");
        if (tolower((unsigned char)*a) != tolower((unsigned char)*b))
            return false;
        if (!*a)
            return true;
    }
}

int words_find_loosely(const char *const *words, const char *word)
{
    for (int i = 0; words[i]; i++)
        if (loosely_equal(words[i], word))
            return i;
    return -1;
}

/* Returns the Levenshtein distance, in thousandths of the words' combined length. A substitution
 * costs a deletion plus an insertion. This puts a shortened word, such as "interval", nearer to its
 * full form than to an unrelated word of the same length. */
static size_t distance(const char *a, const char *b)
{
    size_t row[MAX_COMPARED + 1];
    size_t n = strnlen(a, MAX_COMPARED);
    size_t m = strnlen(b, MAX_COMPARED);

    for (size_t j = 0; j < COUNT(row); j++)
        row[j] = j;
    for (size_t i = 0; i < n; i++) {
        size_t diagonal = row[0]++;

        for (size_t j = 1; j <= m; j++) {
            bool same = tolower((unsigned char)a[i]) == tolower((unsigned char)b[j - 1]);
            size_t best = same ? diagonal : MIN(row[j], row[j - 1]) + 1;

            diagonal = row[j];
            row[j] = best;
        }
    }
    return row[m] * 1000 / (n + m + 1);
}

const char *words_nearest(const char *const *words, const char *word)
{
    const char *nearest = NULL;

    for (size_t min_edits = SIZE_MAX; *words; words++) {
        size_t edits = distance(*words, word);

        if (edits < min_edits) {
            min_edits = edits;
            nearest = *words;
        }
    }
    return nearest;
}

int words_fail(struct diag *err, struct place place, const char *what, const char *word,
               const char *const *words)
{
    struct buf known = { 0 };
    size_t n = 0;

    if (!words[0])
        return diag_fail(err, place, "unknown %s \"%.80s\"; none is defined", what, word);
    while (words[n])
        n++;
    if (n > 1 && n <= MAX_LISTED)
        for (size_t i = 0; i < n; i++)
            buf_printf(&known, "%s%s", i == 0 ? " Known: " : ", ", words[i]);
    diag_fail(err, place, "unknown %s \"%.80s\"; did you mean \"%s\"?%s", what, word,
              words_nearest(words, word), buf_text(&known));
    buf_free(&known);
    return -1;
}

bool words_equal(const char *a, const char *b)
{
    return a && b ? !strcmp(a, b) : a == b;
}

void words_identifier(struct buf *out, const char *word)
{
    if (!*word || isdigit((unsigned char)*word))
        buf_puts(out, "_");
    for (; *word; word++)
        buf_add(out, isascii(*word) && isalnum((unsigned char)*word) ? word : "_", 1);
}
