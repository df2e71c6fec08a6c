/* records.h: writes rows of named values to a file, as CSV or as JSON Lines. */
#ifndef RECORDS_H
#define RECORDS_H
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/buf.h"

/* Set the first three, and zero the rest. */
struct records {
    FILE *file;
    bool jsonl;
    const char *const *names; /* ends with NULL */
    size_t column;
    struct buf line;
    bool foreign; /* there has been a character beyond ASCII */
};

/* A CSV file starts with a byte order mark, which records_end says whether to keep. */
void records_begin(struct records *records);

/* Each fills the next column, and the last ends the row. NULL, NAN and NEVER are not known. */
void records_text(struct records *records, const char *text);
void records_number(struct records *records, double value);
void records_flag(struct records *records, bool flag);
void records_time(struct records *records, int64_t time);

/* Gives how many bytes at the file's start to leave out. */
long records_end(struct records *records);

#endif
