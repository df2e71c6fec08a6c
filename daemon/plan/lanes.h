/* lanes.h: some equipment lists each lane of a module as a device, named like "Ethernet1/5 lane 2".
 * A crew swaps the whole module, so a plan must count it once. */
#ifndef PLAN_LANES_H
#define PLAN_LANES_H
#include "fleet/fleet.h"

struct device_list {
    const struct device **at;
    size_t n;
};

/* Returns the devices in their order, with only the lane that is due first of each module. The
 * caller frees `at`. */
struct device_list lanes_one_for_each_module(const struct fleet *fleet,
                                             const struct device *const *devices, size_t count,
                                             int64_t now);

#endif
