/* An LD_PRELOAD library that lets a test shift the daemon's clock and make its disk writes fail
 * or wait. The test controls it through 64-bit integers in the file named by $LIFETIMED_KNOBS. Both
 * processes map that file, so a change takes effect at once. */
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static struct knobs {
    atomic_llong seconds; /* The offset that is added to CLOCK_REALTIME. */
    atomic_llong granted; /* How many more writes or syncs succeed before the failures begin. */
    atomic_llong refused; /* How many writes or syncs then fail. With 0, none fails. */

    /* These seconds are added to CLOCK_BOOTTIME as well as to CLOCK_REALTIME, as a suspend does.
     * A running daemon takes them for time that has passed, and not for a step of the clock. */
    atomic_llong skipped;

    /* These milliseconds are added to every clock, so timers also fire as if they had passed. A
     * waiting daemon notices that only when something wakes it. */
    atomic_llong hurried;

    atomic_llong write_error; /* The errno of a write that fails. 0 stands for ENOSPC. */

    atomic_llong syncs;     /* How many syncs have begun. */
    atomic_llong held_sync; /* The syncs from this number on wait. With 0, none waits. */
} * knobs;

__attribute__((constructor)) static void map_knobs(void)
{
    const char *path = getenv("LIFETIMED_KNOBS");
    int fd = path ? open(path, O_RDWR) : -1;

    knobs = mmap(NULL, sizeof *knobs, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (knobs == MAP_FAILED)
        abort();
    close(fd);
}

int shim_clock_gettime(clockid_t which, struct timespec *now) __asm__("clock_gettime");
int shim_clock_gettime(clockid_t which, struct timespec *now)
{
    int status = (int)syscall(SYS_clock_gettime, which, now);

    if (knobs && which == CLOCK_REALTIME)
        now->tv_sec += knobs->seconds;
    if (knobs && (which == CLOCK_REALTIME || which == CLOCK_BOOTTIME))
        now->tv_sec += knobs->skipped;
    if (knobs && which != CLOCK_PROCESS_CPUTIME_ID && which != CLOCK_THREAD_CPUTIME_ID) {
        long long nanoseconds = now->tv_nsec + knobs->hurried * 1000000;

        now->tv_sec += nanoseconds / 1000000000;
        now->tv_nsec = nanoseconds % 1000000000;
    }
    return status;
}

/* Returns true, and sets errno to `error`, if the current write or sync must fail. */
static bool refuses(int error)
{
    if (knobs->refused <= 0 || knobs->granted-- > 0)
        return false;
    knobs->refused--;
    errno = error;
    return true;
}

/* In the daemon, only SQLite calls pwrite64() and fdatasync(), so other output is not affected. */
ssize_t shim_pwrite(int fd, const void *bytes, size_t n, off_t at) __asm__("pwrite64");
ssize_t shim_pwrite(int fd, const void *bytes, size_t n, off_t at)
{
    return refuses(knobs->write_error ? (int)knobs->write_error : ENOSPC)
               ? -1
               : syscall(SYS_pwrite64, fd, bytes, n, at);
}

int shim_fdatasync(int fd) __asm__("fdatasync");
int shim_fdatasync(int fd)
{
    long long number = ++knobs->syncs;

    while (knobs->held_sync > 0 && number >= knobs->held_sync)
        usleep(1000);
    return refuses(EIO) ? -1 : (int)syscall(SYS_fdatasync, fd);
}
