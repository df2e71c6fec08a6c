#include "text/diag.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "text/utf8.h"

int diag_fail(struct diag *err, struct place place, const char *format, ...)
{
    char raw[sizeof err->text] = "";
    va_list args;

    if (diag_failed(err))
        return -1;
    err->file = place.file;
    if (place.file && place.line)
        snprintf(raw, sizeof raw, "%s:%u: ", place.file, place.line);
    else if (place.file)
        snprintf(raw, sizeof raw, "%s: ", place.file);

    size_t used = strlen(raw);

    va_start(args, format);
    vsnprintf(raw + used, sizeof raw - used, format, args);
    va_end(args);
    utf8_printable(err->text, sizeof err->text, raw, strlen(raw));
    return -1;
}
