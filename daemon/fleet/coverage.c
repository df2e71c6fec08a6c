#include "fleet/coverage.h"

#include "fleet/lasers.h"

static bool has_stated_limit(const struct fleet *fleet, const struct device *device,
                             const struct laser *laser)
{
    struct limits limits = lasers_stated_limits(fleet, device, laser);

    return !isnan(limits.value[LIMIT_THRESHOLD]) || !isnan(limits.value[LIMIT_MAX]);
}

void coverage_add(struct device_coverage *coverage, const struct fleet *fleet,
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
    coverage->with_forecast += forecast;
}
