#include "text/textfile.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "text/utf8.h"

enum { CHUNK_BYTES = 32768, MAX_CHAR_BYTES = 4 };

/* This many Windows-1252 letters in a row mean that the file is in another code page. No Western
 * word has so many consecutive accented letters, but most Cyrillic and Asian words have. */
enum { OTHER_CODE_PAGE_RUN = 4 };

struct textfile {
    FILE *stream;
    const char *name;
    iconv_t converter; /* from UTF-16 if is_utf16, and otherwise from Windows-1252 */
    bool started;      /* The encoding is known, and the converter is open. */
    bool is_utf16;
    bool after_return;   /* The last character was "\r". */
    unsigned legacy_run; /* Windows-1252 letters since the last ASCII character */
    size_t n_raw;        /* bytes in `raw` that are not yet decoded */
    char raw[CHUNK_BYTES];
    char decoded[3 * CHUNK_BYTES]; /* One input byte gives at most three bytes of UTF-8. */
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

/* Detects the encoding from the first bytes, and advances *in past any byte order mark. */
static int detect_encoding(struct textfile *file, char **in, struct diag *err)
{
    static const struct {
        const char *mark, *encoding;
    } marks[] = { { "\xef\xbb\xbf", NULL },
                  { "\xff\xfe", "UTF-16LE" },
                  { "\xfe\xff", "UTF-16BE" } };
    const char *encoding = NULL;

    /* Without a mark, UTF-16 shows itself by the zero byte in its first character. */
    if (file->n_raw >= 2 && !file->raw[0] != !file->raw[1])
        encoding = file->raw[0] ? "UTF-16LE" : "UTF-16BE";
    for (size_t i = 0; i < COUNT(marks); i++) {
        size_t length = strlen(marks[i].mark);

        if (file->n_raw >= length && !memcmp(file->raw, marks[i].mark, length)) {
            encoding = marks[i].encoding;
            *in += length;
            file->n_raw -= length;
            break;
        }
    }
    file->is_utf16 = encoding != NULL;
    file->converter = iconv_open("UTF-8", encoding ? encoding : "WINDOWS-1252");
    file->started = (intptr_t)file->converter != -1;
    return file->started ? 0 : fail(file, "this system cannot convert its encoding", err);
}

/* Both decoders return false for invalid input. If the end of the chunk splits a character, they
 * leave its bytes for the next call, unless this chunk is the last. */
static bool decode_utf16(struct textfile *file, char **in, char **out, bool last)
{
    size_t capacity = sizeof file->decoded;

    return iconv(file->converter, in, &file->n_raw, out, &capacity) != (size_t)-1 ||
           (errno == EINVAL && !last);
}

static bool decode_windows_1252_byte(struct textfile *file, char **in, char **out)
{
    const unsigned char no_break_space = 0xa0; /* The accented letters come after this. */
    size_t length = 1;
    size_t capacity = MAX_CHAR_BYTES;

    file->n_raw--;
    if ((unsigned char)**in > no_break_space)
        file->legacy_run++;
    if (file->legacy_run == OTHER_CODE_PAGE_RUN)
        return false;
    return iconv(file->converter, in, &length, out, &capacity) != (size_t)-1;
}

static bool decode_8bit(struct textfile *file, char **in, char **out, bool last)
{
    size_t min_bytes = last ? 1 : MAX_CHAR_BYTES;

    while (file->n_raw >= min_bytes) {
        size_t n = (unsigned char)**in < 0x80 ? 1 : utf8_char_length(*in, file->n_raw);

        if (n == 0) {
            if (!decode_windows_1252_byte(file, in, out))
                return false;
            continue;
        }
        if (n == 1)
            file->legacy_run = 0;
        file->n_raw -= n;
        while (n--)
            *(*out)++ = *(*in)++;
    }
    return true;
}

/* Replaces CR and CRLF with LF in the decoded chunk, and returns its new length. */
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
    char *in = file->raw;
    char *end = file->decoded;

    file->n_raw += fread(file->raw + file->n_raw, 1, CHUNK_BYTES - file->n_raw, file->stream);
    if (ferror(file->stream))
        return diag_fail(err, (struct place){ file->name, 0 },
                         "cannot be read: %s; name a text file", strerror(errno));
    if (!file->n_raw)
        return 0;
    if (!file->started && detect_encoding(file, &in, err) < 0)
        return -1;

    bool last = feof(file->stream);
    bool valid =
        file->is_utf16 ? decode_utf16(file, &in, &end, last) : decode_8bit(file, &in, &end, last);

    if (!valid || memchr(file->decoded, '\0', (size_t)(end - file->decoded)))
        return fail(file, "this is not text in UTF-8, UTF-16 or Windows-1252", err);
    memmove(file->raw, in, file->n_raw);
    buf_add(out, file->decoded, unify_line_ends(file, (size_t)(end - file->decoded)));
    return 1;
}

int textfile_load(const char *path, size_t max_bytes, struct buf *out, struct diag *err)
{
    struct textfile *file = textfile_open(path, err);
    int status = file ? 1 : -1;

    while (status > 0) {
        status = textfile_read(file, out, err);
        if (out->length > max_bytes)
            status = diag_fail(err, (struct place){ path, 0 },
                               "is larger than %zu bytes; check that it is the file you meant",
                               max_bytes);
    }
    textfile_close(file);
    return status;
}
