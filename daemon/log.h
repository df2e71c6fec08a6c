/* log.h: writes one line to stderr for each message. Only the loop's thread may call these. */
#ifndef LOG_H
#define LOG_H
#include <stdbool.h>
#include <stdint.h>

#include "base/alloc.h"

/* The numbers are syslog's severities. */
enum log_level {
    LOG_LEVEL_ERROR = 3,
    LOG_LEVEL_WARNING = 4,
    LOG_LEVEL_INFO = 6,
    LOG_LEVEL_DEBUG = 7,
};

/* Between these two calls, logging never waits for the reader of stderr. If the reader falls a
 * megabyte behind, lines are dropped and counted. log_stop writes the lines that still wait. */
void log_start(void);
void log_stop(void);
uint64_t log_dropped_lines(void);

/* Writes why the daemon ends. The line has no time, so that it starts with "FILE:LINE:". */
void log_last_error(const char *message);

void log_line(enum log_level level, const char *format, ...) PRINTF_LIKE(2, 3);

#define log_error(...) log_line(LOG_LEVEL_ERROR, __VA_ARGS__)
#define log_warning(...) log_line(LOG_LEVEL_WARNING, __VA_ARGS__)
#define log_info(...) log_line(LOG_LEVEL_INFO, __VA_ARGS__)

/* The parts of the daemon that `--debug AREA` can make log each of their decisions. */
enum debug_area { DEBUG_SNMP, DEBUG_FLEET, DEBUG_STORE, DEBUG_ALARM, DEBUG_NOTIFY, DEBUG_AREAS };

extern const char *const debug_area_names[DEBUG_AREAS + 1];
extern bool debug_area_enabled[DEBUG_AREAS];

void log_debug_line(enum debug_area area, const char *format, ...) PRINTF_LIKE(2, 3);

/* The arguments are evaluated only if the area is enabled. Never log a secret. */
#define log_debug(area, ...)                                                                       \
    do {                                                                                           \
        if (debug_area_enabled[area])                                                              \
            log_debug_line(area, __VA_ARGS__);                                                     \
    } while (0)

#endif
