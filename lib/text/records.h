/* records.h: writes rows of named values to a file, as CSV or as JSON Lines. */
#ifndef RECORDS_H
#define RECORDS_H
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/buf.h"

/* The caller sets `file`, `jsonl` and `names`, and zeroes the other members. */
struct records {
    FILE *file;
    bool jsonl;
    const char *const *names; /* of the columns; NULL-terminated */
    size_t column;            /* the next column to fill */
    struct buf line;          /* the current row */
    bool non_ascii;           /* A character beyond ASCII has been written. */
};

/* Writes a byte order mark and the header for CSV, and nothing for JSON Lines. */
void records_begin(struct records *records);

/* These fill the next column. Filling the last column writes the row. NULL, NAN and NEVER mean
 * unknown, and give an empty cell or null. */
void records_text(struct records *records, const char *text);
void records_number(struct records *records, double value);
void records_flag(struct records *records, bool flag);
void records_time(struct records *records, int64_t time);

/* Frees the row buffer. Returns the number of bytes to skip at the start of the file, because a
 * CSV file that is pure ASCII does not need its byte order mark. */
long records_end(struct records *records);

#endif
