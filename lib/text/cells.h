/* cells.h: writes CSV (RFC 4180) that a spreadsheet displays literally, and that can be imported
 * again without change. */
#ifndef CELLS_H
#define CELLS_H
#include <stdbool.h>

#include "base/buf.h"

/* Without this byte order mark, Excel reads UTF-8 as the local code page. */
#define CELLS_BOM "\xef\xbb\xbf"

/* These append a cell and a comma. NULL and NAN give an empty cell. Text that a spreadsheet would
 * run as a formula is guarded with a leading apostrophe: =1+1 becomes '=1+1. */
void cells_text(struct buf *out, const char *text);
void cells_number(struct buf *out, double value);

/* Replaces the last comma with a line end. The row must have at least one cell. */
void cells_end_row(struct buf *out);

/* Returns the text without the apostrophe that cells_text added, if it added any. */
const char *cells_unguard(const char *text);

#endif
