/* log_queue.h: writes lines to stderr without ever making the caller wait for a reader.
 *
 * A pipe, a socket or a terminal blocks the writer when nobody reads it. O_NONBLOCK is no remedy,
 * because other processes share that flag. So a thread does the writing, from a bounded queue.
 * A regular file has no reader to wait for, and is written at once. */
#ifndef LOG_QUEUE_H
#define LOG_QUEUE_H
#include <stddef.h>
#include <stdint.h>

enum { LOG_QUEUE_MAX_LINE = 1200 }; /* bytes, with the newline and a NUL */

/* Writes the line that reports a number of dropped lines. The queue's thread calls this. */
typedef void log_queue_notice(char line[LOG_QUEUE_MAX_LINE], uint64_t dropped);

/* Until this is called, and after log_queue_stop, lines are written at once. */
void log_queue_start(log_queue_notice *notice);

/* Adds a line that ends with a newline, or drops the line if the queue is full. */
void log_queue_add(const char *line);

/* Returns how many lines were dropped or could not be written. */
uint64_t log_queue_dropped(void);

/* Waits until the queue is written, but gives up if the reader takes nothing for two seconds. */
void log_queue_stop(void);

#endif
