#include "log.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/units.h"
#include "log_queue.h"
#include "text/timestamp.h"
#include "text/utf8.h"

enum { MAX_LINE = 1024 };

const char *const debug_area_names[DEBUG_AREAS + 1] = { "snmp",  "fleet",  "store",
                                                        "alarm", "notify", NULL };

bool debug_area_enabled[DEBUG_AREAS];

/* systemd's journal adds the time itself, and takes the level from the start of the line. */
static void format_line(char line[LOG_QUEUE_MAX_LINE], enum log_level level, const char *prefix,
                        const char *message)
{
    if (getenv("JOURNAL_STREAM"))
        snprintf(line, LOG_QUEUE_MAX_LINE, "<%d>%s%s\n", (int)level, prefix, message);
    else
        snprintf(line, LOG_QUEUE_MAX_LINE, "%s %s%s\n", timestamp_format(time(NULL) * SECOND).text,
                 prefix, message);
}

static void format_notice(char line[LOG_QUEUE_MAX_LINE], uint64_t dropped)
{
    char message[MAX_LINE];

    snprintf(message, sizeof message,
             "%llu lines of this log were dropped, because stderr was not being read",
             (unsigned long long)dropped);
    format_line(line, LOG_LEVEL_WARNING, "warning: ", message);
}

void log_start(void)
{
    log_queue_start(format_notice);
}

void log_stop(void)
{
    log_queue_stop();
}

uint64_t log_dropped_lines(void)
{
    return log_queue_dropped();
}

void log_last_error(const char *message)
{
    char line[LOG_QUEUE_MAX_LINE];

    /* The prefix gives the line the level "error" in systemd's journal. */
    snprintf(line, sizeof line, "%s%.*s\n", getenv("JOURNAL_STREAM") ? "<3>" : "", MAX_LINE,
             message);
    log_queue_add(line);
}

static PRINTF_LIKE(3, 0) void write_line(enum log_level level, const char *prefix,
                                         const char *format, va_list args)
{
    char raw[MAX_LINE];
    char message[MAX_LINE];
    char line[LOG_QUEUE_MAX_LINE];

    /* A device's text may hold control characters, which must not forge a line of the log. */
    vsnprintf(raw, sizeof raw, format, args);
    utf8_printable(message, sizeof message, raw, strlen(raw));
    format_line(line, level, prefix, message);
    log_queue_add(line);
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
