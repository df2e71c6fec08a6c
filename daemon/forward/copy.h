/* copy.h: builds rows in the text format of PostgreSQL's COPY.
 *
 * Each function appends a tab and then one value. The tab comes first because every row starts with
 * the poller's id, which the sender adds. */
#ifndef COPY_H
#define COPY_H
#include <stdint.h>

#include "base/buf.h"

/* Appends escaped text, or SQL's null if `text` is NULL. A byte that is not valid UTF-8 is stored
 * as the four characters \xNN. */
void copy_text(struct buf *row, const char *text);

/* Appends a number, or null if the number is NAN or infinite. */
void copy_number(struct buf *row, double number);

/* Appends a timestamp, or null if the time is NEVER. */
void copy_time(struct buf *row, int64_t time);

#endif
