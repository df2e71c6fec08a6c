/* textfile.h: reads a text file in any common encoding, and converts it to UTF-8.
 *
 * The file may be UTF-8 or UTF-16, with or without a byte order mark. A byte that is not valid
 * UTF-8 is read as Windows-1252. CR and CRLF become "\n". Memory use is constant. */
#ifndef TEXTFILE_H
#define TEXTFILE_H
#include <stdio.h>

#include "base/buf.h"
#include "text/diag.h"

struct textfile;

/* Takes ownership of the stream. The name is for error messages, and must outlive the reader. */
struct textfile *textfile_from(FILE *stream, const char *name);

/* Opens a file, or records an error and returns NULL. The path must outlive the reader. */
struct textfile *textfile_open(const char *path, struct diag *err);

/* Appends the next chunk to `out`. Returns 1, or 0 at the end of the file, or -1 on an error. */
int textfile_read(struct textfile *file, struct buf *out, struct diag *err);

/* Returns the name or path with which the reader was created. */
const char *textfile_name(const struct textfile *file);

/* Closes the stream and frees the reader, which may be NULL. */
void textfile_close(struct textfile *file);

/* Appends a whole file to `out`. Returns 0, or -1 if it is unreadable or exceeds max_bytes. */
int textfile_load(const char *path, size_t max_bytes, struct buf *out, struct diag *err);

#endif
