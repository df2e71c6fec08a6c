/* cells.h: writes CSV (RFC 4180) that a spreadsheet shows as it is, and that
 * reads back unchanged. */
#ifndef CELLS_H
#define CELLS_H
#include <stdbool.h>

#include "base/buf.h"

#define CELLS_BOM "\xef\xbb\xbf" /* without it, Excel takes UTF-8 for a local code page */

/* Each adds a cell and a comma. NULL and NAN are empty. Text that a spreadsheet would take for a
 * formula gets an apostrophe in front. */
void cells_text(struct buf *out, const char *text);
void cells_number(struct buf *out, double value);

/* Ends the row, in place of its last comma. */
void cells_end_row(struct buf *out);

/* Undoes that apostrophe. */
const char *cells_unguard(const char *text);

#endif
