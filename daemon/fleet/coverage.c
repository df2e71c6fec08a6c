#include "fleet/coverage.h"

#include <string.h>

#include "fleet/lasers.h"

static bool has_stated_limit(const struct fleet *fleet, const struct device *device,
                             const struct laser *laser)
{
    struct limits limits = lasers_stated_limits(fleet, device, laser);

    return !isnan(limits.value[LIMIT_THRESHOLD]) || !isnan(limits.value[LIMIT_MAX]);
}

bool coverage_add(struct device_coverage *coverage, const struct fleet *fleet,
                  const struct device *device)
{
    bool current = false;
    bool stated_limit = false;
    bool forecast = false;

    UNIT_EACH_LASER (laser, device->unit) {
        current = current || !isnan(laser->current);
        stated_limit = stated_limit || has_stated_limit(fleet, device, laser);
        forecast = forecast || !isnan(laser->forecast.level);
    }
    coverage->with_current += current;
    coverage->with_stated_limit += stated_limit;
    coverage->without_stated_limit += current && !stated_limit;
    coverage->with_forecast += forecast;
    coverage->shut_down += current && device->shut_down;
    return current && !stated_limit;
}

void part_counts_add(struct part_counts *counts, const struct device *device)
{
    const char *part = device_part(device);
    struct part_count *count = counts->latest;

    if (!part)
        return;
    if (!count || count->part != part)
        count = table_get(&counts->by_part, part);
    if (!count) {
        count = ARENA_NEW(&counts->arena, struct part_count, 1);
        count->part = part;
        VEC_PUSH(counts->all, count);
        table_put(&counts->by_part, part, count);
    }
    count->devices++;
    counts->latest = count;
}

static int compare_counts(const void *left, const void *right)
{
    const struct part_count *a = *(struct part_count *const *)left;
    const struct part_count *b = *(struct part_count *const *)right;

    if (a->devices != b->devices)
        return a->devices > b->devices ? -1 : 1;
    return strcmp(a->part, b->part);
}

void part_counts_sort(struct part_counts *counts)
{
    VEC_SORT(counts->all, compare_counts);
}

void part_counts_free(struct part_counts *counts)
{
    VEC_FREE(counts->all);
    table_free(&counts->by_part);
    arena_free(&counts->arena);
}
