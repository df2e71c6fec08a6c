/* coverage.h: counts how many devices have what the wear rules need.
 *
 * The counts need no device_status, so they are cheap enough for every request for the status. */
#ifndef COVERAGE_H
#define COVERAGE_H
#include "fleet/fleet.h"

/* Each member is a number of devices. A device counts if any of its lasers does. */
struct device_coverage {
    size_t with_current;
    size_t with_stated_limit;    /* A threshold or a maximum that was not learned. */
    size_t without_stated_limit; /* These have a current, but no stated limit. */
    size_t with_forecast;        /* Provisional forecasts are included. */
    size_t shut_down; /* These have a current, but are judged only while they are enabled. */
};

/* Returns true if the device has a current but no stated limit. */
bool coverage_add(struct device_coverage *coverage, const struct fleet *fleet,
                  const struct device *device);

struct part_count {
    const char *part;
    size_t devices;
};

/* Counts devices by their part number. A zeroed struct is empty. */
struct part_counts {
    VEC(struct part_count *) all;
    struct table by_part;
    struct part_count *latest; /* Neighbours often have the same part, which saves a look-up. */
    struct arena arena;
};

/* Does nothing if the device's part is not known. */
void part_counts_add(struct part_counts *counts, const struct device *device);

/* Sorts `all` so that the part with the most devices comes first. */
void part_counts_sort(struct part_counts *counts);
void part_counts_free(struct part_counts *counts);

#endif
