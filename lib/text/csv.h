/* csv.h: tables as spreadsheets and other programs save them.
 *
 * Finds the header below any title, and from it whether commas, semicolons, tabs or bars separate
 * the fields. Trims the fields, and passes over empty rows and a repeated header. */
#ifndef TEXT_CSV_H
#define TEXT_CSV_H
#include <stdbool.h>
#include <stddef.h>

#include "text/diag.h"
#include "text/textfile.h"

struct csv_row {
    const char *const *fields; /* ends with NULL; valid during the call only */
    size_t n;
    struct place place;
    char separator;
};

struct csv_handler {
    /* Says whether a row is the header. */
    bool (*is_header)(const struct csv_row *row);
    const char *header_hint; /* the columns that is_header looks for, for the error */

    /* These return 0, or -1 with a fault recorded. Every row has as many fields as the header. */
    int (*header)(void *context, const struct csv_row *row, struct diag *err);
    int (*row)(void *context, const struct csv_row *row, struct diag *err);
};

int csv_read(struct textfile *file, const struct csv_handler *handler, void *context,
             struct diag *err);

#endif
