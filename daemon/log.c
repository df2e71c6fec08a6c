#include "log.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/units.h"
#include "text/timestamp.h"
#include "text/utf8.h"

void log_line(enum log_level level, const char *format, ...)
{
    const char *word = level == LOG_LEVEL_ERROR     ? "error: "
                       : level == LOG_LEVEL_WARNING ? "warning: "
                                                    : "";
    char raw[1024], line[1024];
    va_list args;

    va_start(args, format);
    vsnprintf(raw, sizeof raw, format, args);
    va_end(args);
    utf8_printable(line, sizeof line, raw, strlen(raw));

    /* The journal adds the time itself, and takes the level from a prefix. */
    if (getenv("JOURNAL_STREAM"))
        fprintf(stderr, "<%d>%s%s\n", (int)level, word, line);
    else
        fprintf(stderr, "%s %s%s\n", timestamp_format(time(NULL) * SECOND).text, word, line);
}
