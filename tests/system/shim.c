/* Preloaded into the daemon, so that a test can set its clock and make its writes fail. The knobs
 * are three 64-bit numbers in the file that $LIFETIMED_KNOBS names, which the test maps too. */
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
    atomic_llong seconds; /* added to the system's clock */
    atomic_llong granted; /* so many more writes succeed, */
    atomic_llong refused; /* and then so many fail */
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
    return status;
}

static bool refuses(int error)
{
    if (knobs->refused <= 0 || knobs->granted-- > 0)
        return false;
    knobs->refused--;
    errno = error;
    return true;
}

/* Only SQLite writes with these two. */
ssize_t shim_pwrite(int fd, const void *bytes, size_t n, off_t at) __asm__("pwrite64");
ssize_t shim_pwrite(int fd, const void *bytes, size_t n, off_t at)
{
    return refuses(ENOSPC) ? -1 : syscall(SYS_pwrite64, fd, bytes, n, at);
}

int shim_fdatasync(int fd) __asm__("fdatasync");
int shim_fdatasync(int fd)
{
    return refuses(EIO) ? -1 : (int)syscall(SYS_fdatasync, fd);
}
