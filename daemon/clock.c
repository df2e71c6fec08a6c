#include "clock.h"

#include <event2/event.h>
#include <time.h>

#include "base/alloc.h"
#include "base/units.h"

static struct steady steady;

static int64_t read_clock(clockid_t which)
{
    struct timespec now;

    clock_gettime(which, &now);
    return now.tv_sec * SECOND + now.tv_nsec / 1000000;
}

int64_t clock_monotonic(void)
{
    return read_clock(CLOCK_BOOTTIME);
}

void clock_start(int64_t not_before)
{
    steady = steady_start(clock_monotonic(), read_clock(CLOCK_REALTIME), not_before);
}

int64_t clock_now(void)
{
    return steady_read(&steady, clock_monotonic(), read_clock(CLOCK_REALTIME));
}

struct steady_offset clock_system_offset(void)
{
    return steady.system;
}

static struct timeval to_timeval(int64_t duration)
{
    return (struct timeval){ .tv_sec = duration / SECOND, .tv_usec = duration % SECOND * 1000 };
}

void clock_arm(struct event *timer, int64_t delay)
{
    struct timeval length = to_timeval(MAX(delay, 0));

    event_add(timer, &length);
}

void clock_arm_common(struct event *timer, int64_t delay)
{
    struct timeval length = to_timeval(delay);
    const struct timeval *common = event_base_init_common_timeout(event_get_base(timer), &length);

    event_add(timer, common ? common : &length);
}
