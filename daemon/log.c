#include "log.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/units.h"
#include "text/timestamp.h"
#include "text/utf8.h"

enum { MAX_LINE = 1024 };

const char *const debug_area_names[DEBUG_AREAS + 1] = { "snmp",  "fleet",  "store",
                                                        "alarm", "notify", NULL };

bool debug_area_enabled[DEBUG_AREAS];

static PRINTF_LIKE(3, 0) void write_line(enum log_level level, const char *prefix,
                                         const char *format, va_list args)
{
    char raw[MAX_LINE];
    char line[MAX_LINE];

    /* A device's text may hold control characters, which must not forge a line of the log. */
    vsnprintf(raw, sizeof raw, format, args);
    utf8_printable(line, sizeof line, raw, strlen(raw));

    /* systemd's journal adds the time itself, and takes the level from the start of the line. */
    if (getenv("JOURNAL_STREAM"))
        fprintf(stderr, "<%d>%s%s\n", (int)level, prefix, line);
    else
        fprintf(stderr, "%s %s%s\n", timestamp_format(time(NULL) * SECOND).text, prefix, line);
}

void log_line(enum log_level level, const char *format, ...)
{
    const char *prefix = "";
    va_list args;

    if (level == LOG_LEVEL_ERROR)
        prefix = "error: ";
    else if (level == LOG_LEVEL_WARNING)
        prefix = "warning: ";
    va_start(args, format);
    write_line(level, prefix, format, args);
    va_end(args);
}

void log_debug_line(enum debug_area area, const char *format, ...)
{
    char prefix[32];
    va_list args;

    snprintf(prefix, sizeof prefix, "debug %s: ", debug_area_names[area]);
    va_start(args, format);
    write_line(LOG_LEVEL_DEBUG, prefix, format, args);
    va_end(args);
}
