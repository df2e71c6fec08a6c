/* copy.h: rows in the text format of PostgreSQL's COPY. Each function adds a tab and one value,
 * since a row begins with its poller's number. */
#ifndef COPY_H
#define COPY_H
#include <stdint.h>

#include "base/buf.h"

void copy_text(struct buf *row, const char *text); /* NULL is null */
void copy_number(struct buf *row, double number);  /* so is what is not finite */
void copy_time(struct buf *row, int64_t time);     /* and NEVER */

#endif
