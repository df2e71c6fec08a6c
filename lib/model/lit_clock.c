#include "model/lit_clock.h"

/* A laser that is read is lit at times, whatever the ledger says. So the clock never stands. */
#define MAX_REST 0.99

enum { RECENT_DAYS = 30 };

static double rest_share(const struct ledger *ledger)
{
    return ledger_observed(ledger) > 0 ? fmin(fmax(ledger_tau_sleep(ledger), 0), MAX_REST) : 0;
}

void lit_clock_set(struct lit_clock *clock, double start, const struct ledger *days, size_t n)
{
    struct ledger all = { 0 };
    struct ledger recent = { 0 };
    double rest = 0;

    while (n > 0 && ledger_observed(&days[n - 1]) <= 0)
        n--;
    for (size_t i = n; i-- > 0;) {
        all = ledger_plus(all, days[i]);
        if (ledger_observed(&recent) < RECENT_DAYS * DAY)
            recent = all;
    }
    clock->start = start;
    clock->mean_rest = rest_share(&all);
    clock->recent_rest = rest_share(&recent);
    clock->rest.n = 0;
    for (size_t i = 0; i < n; i++) {
        double observed = fmin(fmax(in_hours(ledger_observed(&days[i])), 0), 24);

        rest += observed * rest_share(&days[i]) + (24 - observed) * clock->mean_rest;
        VEC_PUSH(clock->rest, rest);
    }
}

static double rest_before_day(const struct lit_clock *clock, size_t day)
{
    return day > 0 ? clock->rest.at[day - 1] : 0;
}

double lit_clock_read(const struct lit_clock *clock, double hours)
{
    double elapsed = hours - clock->start;

    if (elapsed < 0)
        return elapsed * (1 - clock->mean_rest);

    size_t day = (size_t)fmin(elapsed / 24, (double)clock->rest.n);
    double before = rest_before_day(clock, day);
    double share = day < clock->rest.n ? (clock->rest.at[day] - before) / 24 : clock->recent_rest;

    return elapsed - before - share * (elapsed - 24 * (double)day);
}

double lit_clock_when(const struct lit_clock *clock, double reading)
{
    size_t day = clock->rest.n;

    if (reading < 0)
        return clock->start + reading / (1 - clock->mean_rest);
    while (day > 0 && 24 * (double)day - rest_before_day(clock, day) > reading)
        day--;

    double midnight = clock->start + 24 * (double)day;
    double at_midnight = lit_clock_read(clock, midnight);
    double lit_share = (lit_clock_read(clock, midnight + 24) - at_midnight) / 24;

    return midnight + (reading - at_midnight) / lit_share;
}
