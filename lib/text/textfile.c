#include "text/textfile.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "text/utf8.h"

enum { CHUNK = 32768, LONGEST_CHAR = 4 };

/* No Western word has so many accented letters in a row, and few Cyrillic or Asian ones fewer. */
enum { FOREIGN_RUN = 4 };

struct textfile {
    FILE *stream;
    const char *name;
    iconv_t converter; /* from UTF-16 if `wide`, else from Windows-1252 */
    bool started, wide;
    bool after_return; /* the last character was "\r" */
    unsigned run;      /* bytes in a row that were not UTF-8 */
    size_t held;       /* bytes in `raw` that are not yet decoded */
    char raw[CHUNK];
    char decoded[3 * CHUNK];
};

struct textfile *textfile_from(FILE *stream, const char *name)
{
    struct textfile *file = xcalloc(1, sizeof *file);

    file->stream = stream;
    file->name = name;
    return file;
}

struct textfile *textfile_open(const char *path, struct diag *err)
{
    FILE *stream = fopen(path, "rbe");

    if (stream)
        return textfile_from(stream, path);
    diag_fail(err, (struct place){ path, 0 },
              "cannot be read: %s; check the path and who may read it", strerror(errno));
    return NULL;
}

const char *textfile_name(const struct textfile *file)
{
    return file->name;
}

void textfile_close(struct textfile *file)
{
    if (!file)
        return;
    if (file->started)
        iconv_close(file->converter);
    fclose(file->stream);
    free(file);
}

static int fail(const struct textfile *file, const char *cause, struct diag *err)
{
    return diag_fail(err, (struct place){ file->name, 0 }, "%s; save it as plain text in UTF-8",
                     cause);
}

/* Picks the encoding by the first bytes, and steps over a byte order mark. */
static int start(struct textfile *file, char **in, struct diag *err)
{
    static const struct {
        const char *mark, *encoding;
    } marks[] = { { "\xef\xbb\xbf", NULL },
                  { "\xff\xfe", "UTF-16LE" },
                  { "\xfe\xff", "UTF-16BE" } };
    const char *encoding = NULL;

    if (file->held >= 2 && !file->raw[0] != !file->raw[1])
        encoding = file->raw[0] ? "UTF-16LE" : "UTF-16BE";
    for (size_t i = 0; i < COUNT(marks); i++) {
        size_t length = strlen(marks[i].mark);

        if (file->held >= length && !memcmp(file->raw, marks[i].mark, length)) {
            encoding = marks[i].encoding;
            *in += length;
            file->held -= length;
            break;
        }
    }
    file->wide = encoding != NULL;
    file->converter = iconv_open("UTF-8", encoding ? encoding : "WINDOWS-1252");
    file->started = (intptr_t)file->converter != -1;
    return file->started ? 0 : fail(file, "this system cannot convert its encoding", err);
}

/* Both decoders leave a character that the chunk cuts in two for the next round. */
static bool decode_wide(struct textfile *file, char **in, char **out, bool last)
{
    size_t room = sizeof file->decoded;

    return iconv(file->converter, in, &file->held, out, &room) != (size_t)-1 ||
           (errno == EINVAL && !last);
}

static bool decode_narrow(struct textfile *file, char **in, char **out, bool last)
{
    while (file->held >= (last ? 1 : LONGEST_CHAR)) {
        size_t n = (unsigned char)**in < 0x80 ? 1 : utf8_char_length(*in, file->held), one = 1,
               room = LONGEST_CHAR;

        file->held -= n ? n : 1;
        file->run = !n && (unsigned char)**in > 0xa0 ? file->run + 1 : n == 1 ? 0 : file->run;
        if (file->run == FOREIGN_RUN ||
            (!n && iconv(file->converter, in, &one, out, &room) == (size_t)-1))
            return false;
        while (n--)
            *(*out)++ = *(*in)++;
    }
    return true;
}

static size_t unify_line_ends(struct textfile *file, size_t length)
{
    size_t kept = 0;

    for (size_t i = 0; i < length; i++) {
        char c = file->decoded[i];

        if (c == '\r')
            file->decoded[kept++] = '\n';
        else if (c != '\n' || !file->after_return)
            file->decoded[kept++] = c;
        file->after_return = c == '\r';
    }
    return kept;
}

int textfile_read(struct textfile *file, struct buf *out, struct diag *err)
{
    char *in = file->raw, *end = file->decoded;

    file->held += fread(file->raw + file->held, 1, CHUNK - file->held, file->stream);
    if (ferror(file->stream))
        return diag_fail(err, (struct place){ file->name, 0 },
                         "cannot be read: %s; name a text file", strerror(errno));
    if (!file->held)
        return 0;
    if (!file->started && start(file, &in, err) < 0)
        return -1;
    if (!(file->wide ? decode_wide : decode_narrow)(file, &in, &end, feof(file->stream)) ||
        memchr(file->decoded, '\0', (size_t)(end - file->decoded)))
        return fail(file, "this is not text in UTF-8, UTF-16 or Windows-1252", err);
    memmove(file->raw, in, file->held);
    buf_add(out, file->decoded, unify_line_ends(file, (size_t)(end - file->decoded)));
    return 1;
}

int textfile_load(const char *path, size_t most, struct buf *out, struct diag *err)
{
    struct textfile *file = textfile_open(path, err);
    int status = file ? 1 : -1;

    while (status > 0) {
        status = textfile_read(file, out, err);
        if (out->length > most)
            status =
                diag_fail(err, (struct place){ path, 0 },
                          "is larger than %zu bytes; check that it is the file you meant", most);
    }
    textfile_close(file);
    return status;
}
