#include "log_queue.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/alloc.h"

enum {
    QUEUE_BYTES = 1 << 20,
    STOP_STEP_MS = 10,
    MAX_IDLE_STEPS = 200,  /* A stop waits this long for a reader that takes nothing. */
    MAX_STOP_STEPS = 1000, /* And this long for a slow reader. */
};

static char ring[QUEUE_BYTES];

/* The lock guards the ring, and all but `thread` and `running`, which belong to the caller's
 * thread. */
static struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    pthread_t thread;
    bool running, stopping, finished;
    log_queue_notice *notice;

    size_t first, length; /* The lines that wait, including those being written. */
    uint64_t writes;
    uint64_t dropped, reported;
} queue = { .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER };

/* Returns how many lines were not written in full. */
static uint64_t write_lines(const char *text, size_t length)
{
    uint64_t lost = 0;

    while (length > 0) {
        ssize_t written = write(STDERR_FILENO, text, length);

        if (written > 0) {
            text += written;
            length -= (size_t)written;
        } else if (written < 0 && errno == EAGAIN) { /* Another process has set O_NONBLOCK. */
            poll(&(struct pollfd){ .fd = STDERR_FILENO, .events = POLLOUT }, 1, -1);
        } else if (written == 0 || errno != EINTR) {
            break;
        }
    }
    for (size_t i = 0; i < length; i++)
        lost += text[i] == '\n';
    return lost;
}

/* Copies as many whole lines as a pipe takes in one piece, so that the lines of other processes
 * cannot land inside them. Returns their length. */
static size_t copy_lines(char chunk[PIPE_BUF])
{
    size_t whole = 0;

    for (size_t i = 0; i < MIN(queue.length, PIPE_BUF); i++) {
        chunk[i] = ring[(queue.first + i) % QUEUE_BYTES];
        if (chunk[i] == '\n')
            whole = i + 1;
    }
    return whole;
}

/* These two are called with the lock held, and release it while they write. */

static void report_dropped(void)
{
    char line[LOG_QUEUE_MAX_LINE];
    uint64_t dropped = queue.dropped;

    queue.notice(line, dropped - queue.reported);
    pthread_mutex_unlock(&queue.lock);

    bool written = write_lines(line, strlen(line)) == 0;

    pthread_mutex_lock(&queue.lock);
    if (written)
        queue.reported = dropped;
}

static void write_chunk(void)
{
    char chunk[PIPE_BUF];
    size_t length = copy_lines(chunk);

    pthread_mutex_unlock(&queue.lock);

    uint64_t lost = write_lines(chunk, length);

    pthread_mutex_lock(&queue.lock);
    queue.dropped += lost;
    queue.writes++;
    queue.length -= length;

    /* Starting over at the front leaves most of the ring untouched, and so out of memory. */
    queue.first = queue.length ? (queue.first + length) % QUEUE_BYTES : 0;
    if (!queue.length && !lost && queue.dropped > queue.reported)
        report_dropped();
}

static void *run(void *unused)
{
    pthread_mutex_lock(&queue.lock);
    while (queue.length || !queue.stopping) {
        if (queue.length)
            write_chunk();
        else
            pthread_cond_wait(&queue.changed, &queue.lock);
    }
    queue.finished = true;
    pthread_mutex_unlock(&queue.lock);
    return unused;
}

void log_queue_start(log_queue_notice *notice)
{
    struct stat status;
    sigset_t all, before;

    if (fstat(STDERR_FILENO, &status) < 0 || S_ISREG(status.st_mode))
        return;
    queue.notice = notice;

    /* Signals are for the loop's thread. */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    queue.running = pthread_create(&queue.thread, NULL, run, NULL) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

void log_queue_add(const char *line)
{
    size_t length = strlen(line);

    pthread_mutex_lock(&queue.lock);
    if (!queue.running) {
        queue.dropped += write_lines(line, length);
    } else if (queue.length + length > QUEUE_BYTES) {
        queue.dropped++;
    } else {
        for (size_t i = 0; i < length; i++)
            ring[(queue.first + queue.length + i) % QUEUE_BYTES] = line[i];
        queue.length += length;
        pthread_cond_signal(&queue.changed);
    }
    pthread_mutex_unlock(&queue.lock);
}

uint64_t log_queue_dropped(void)
{
    pthread_mutex_lock(&queue.lock);

    uint64_t dropped = queue.dropped;

    pthread_mutex_unlock(&queue.lock);
    return dropped;
}

void log_queue_stop(void)
{
    if (!queue.running)
        return;
    pthread_mutex_lock(&queue.lock);
    queue.stopping = true;
    pthread_cond_signal(&queue.changed);
    for (int steps = 0, idle = 0;
         !queue.finished && idle < MAX_IDLE_STEPS && steps < MAX_STOP_STEPS; steps++) {
        uint64_t writes = queue.writes;

        pthread_mutex_unlock(&queue.lock);
        poll(NULL, 0, STOP_STEP_MS);
        pthread_mutex_lock(&queue.lock);
        idle = queue.writes == writes ? idle + 1 : 0;
    }

    bool finished = queue.finished;

    pthread_mutex_unlock(&queue.lock);

    /* A thread that is stuck in write() ends with the process. */
    if (finished) {
        pthread_join(queue.thread, NULL);
        queue.running = false;
    } else {
        pthread_detach(queue.thread);
    }
}
