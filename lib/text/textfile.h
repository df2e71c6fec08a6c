/* textfile.h: reads text as people save it, and gives UTF-8.
 *
 * Takes UTF-8 and UTF-16, with or without a byte order mark. A byte that is not UTF-8 is read as
 * Windows-1252. Every kind of line end becomes "\n". Memory use does not grow with the file. */
#ifndef TEXTFILE_H
#define TEXTFILE_H
#include <stdio.h>

#include "base/buf.h"
#include "text/diag.h"

struct textfile;

/* Takes over the stream. The name is for messages, and must outlive the reader. */
struct textfile *textfile_from(FILE *stream, const char *name);
struct textfile *textfile_open(const char *path, struct diag *err);

/* Appends the next part to `out`. Returns 1, 0 at the end, or -1. */
int textfile_read(struct textfile *file, struct buf *out, struct diag *err);
const char *textfile_name(const struct textfile *file);
void textfile_close(struct textfile *file);

/* Appends a whole file of at most `most` bytes. Returns 0 or -1. */
int textfile_load(const char *path, size_t most, struct buf *out, struct diag *err);

#endif
